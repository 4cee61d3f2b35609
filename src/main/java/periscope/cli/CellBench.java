package periscope.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import periscope.config.Configuration;
import periscope.detection.Cpi;
import periscope.dsp.Kernels;
import periscope.dsp.SampleFormat;
import periscope.formats.Figures;
import periscope.lab.sim.CellLoop;
import periscope.lab.sim.Flowgraph;
import periscope.service.Access;
import periscope.service.Service;
import periscope.service.Sites;
import periscope.service.replay.Conventions;
import periscope.service.replay.CpiReader;
import periscope.service.replay.RemoteSink;
import periscope.service.wire.Endpoint;
import periscope.service.wire.RadioClient;
import periscope.site.Radio;
import periscope.site.Site;
import periscope.sources.bridge.GnuRadioStream;
import periscope.sources.waveform.IqStream;
import periscope.sources.waveform.NrSignal;

/**
 * Times a cell from its time samples to a service's tracks, and says what this machine can follow.
 */
final class CellBench {
  /** What is left lets a bridge catch up after a pause. */
  private static final double USABLE_LOAD = 0.8;

  private final Configuration configuration;
  private final Site site;
  private final NrSignal signal;
  private final SampleFormat format;
  private final double rateHz;
  private final double seconds;

  CellBench(Configuration configuration, NrSignal signal, SampleFormat format, double seconds) {
    this.configuration = configuration;
    this.signal = signal;
    this.format = format;
    this.seconds = seconds;
    site = configuration.site();
    rateHz = signal.sampleRateHz(site);
  }

  void run(PrintWriter out) throws IOException {
    var loop = new CellLoop(site, signal, format);
    int channels = site.antennas() + 1;
    Radio small = configuration.reduced().site().radio();
    out.println(
        Action.format(
            "%d channels of %s at %s, with %s. The scan needs %d by %d of a CPI's %d symbols by %d subcarriers.",
            channels,
            format,
            Figures.of(rateHz, "S/s"),
            Kernels.fastest(),
            small.symbols(),
            small.subcarriers(),
            site.radio().symbols(),
            site.radio().subcarriers()));
    try (var sites = new Sites(configuration)) {
      // The first round is for the compiler.
      speed(sites, loop);
      double stored = speed(sites, loop);
      out.println(
          Action.format(
              "From memory to tracks, as a file is replayed: %.2f times real time.", stored));
      try (var flowgraph = new Flowgraph(loop.bytes())) {
        // At this rate the stream never seems late, as if samples were lost.
        double live =
            speed(sites, new GnuRadioStream(flowgraph.address(), channels, format, 1, () -> false));
        out.println(
            Action.format(
                "From a ZeroMQ sink on these %d cores to tracks: %.2f times real time.",
                Runtime.getRuntime().availableProcessors(), live));
        out.println(advice(site, format, stored, live));
      }
    }
  }

  /**
   * Runs a bridge and a service flat out, and returns the multiple of real time after a warm-up.
   */
  private double speed(Sites sites, IqStream stream) throws IOException {
    try (CpiReader reader =
        signal.read(configuration, Conventions.OURS, stream, "the simulated cell")) {
      // The search for the cell comes first, or the service would miss its radio.
      reader.next();
      return speed(sites, reader);
    }
  }

  private double speed(Sites sites, CpiReader reader) throws IOException {
    var plots = new AtomicLong();
    try (Service service = Service.rehearsal(sites, Access.local());
        var sink =
            new RemoteSink(
                Endpoint.loopback(service.port()),
                RadioClient.hello(Service.REHEARSAL, Optional.empty()),
                configuration.reduced(),
                report -> plots.addAndGet(report.getPlotsCount()))) {
      pour(reader, sink);
      long began = System.nanoTime();
      long cpis = pour(reader, sink);
      sink.finish();
      if (plots.get() == 0) {
        throw new IOException("the service made no plot of the simulated cell");
      }
      return cpis * site.radio().dwellS() / ((System.nanoTime() - began) * 1e-9);
    }
  }

  private long pour(CpiReader reader, RemoteSink sink) throws IOException {
    long cpis = 0;
    long endNs = System.nanoTime() + (long) (seconds * 1e9);
    for (Cpi cpi;
        (cpis == 0 || System.nanoTime() - endNs < 0) && (cpi = reader.next()) != null;
        cpis++) {
      sink.accept(cpi, reader.plan());
    }
    return cpis;
  }

  /**
   * The work goes with the channels and the band. A skipped symbol saves all but its way through
   * the socket.
   */
  static String advice(Site site, SampleFormat format, double stored, double live) {
    double share = USABLE_LOAD * live;
    if (share >= 1) {
      return "This machine can follow the cell live.";
    }
    Radio radio = site.radio();
    double work = 1 / Math.max(stored, live);
    double socket = 1 / live - work;
    var text =
        new StringBuilder(
            "This machine cannot follow the cell live with time to spare. By proportion, each of these would fit:");
    int antennas = (int) (share * (site.antennas() + 1)) - 1;
    if (antennas > 0) {
      text.append("\n  antennas beside the reference: ").append(antennas);
    }
    if (socket < USABLE_LOAD) {
      double period = (radio.symbols() + radio.guardSymbols()) * work / (USABLE_LOAD - socket);
      text.append(
          Action.format(
              "\n  radio.guard_symbols: %.0f, which leaves symbols out between CPIs",
              Math.ceil(period - radio.symbols())));
    }
    if (format == SampleFormat.CF32 && work + socket / 2 <= USABLE_LOAD) {
      text.append("\n  --format CI16");
    }
    return text.append(
            Action.format(
                "\n  a band of %.0f MHz, at a sample rate that is as much lower\n  %.1f times as many cores, or as fast",
                Math.floor(share * radio.subcarriers() * radio.spacingHz() / 1e6),
                Math.ceil(10 / share) / 10))
        .toString();
  }
}
