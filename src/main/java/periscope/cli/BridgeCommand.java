package periscope.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import periscope.config.Configuration;
import periscope.dsp.SampleFormat;
import periscope.service.replay.CpiReader;
import periscope.service.replay.RemoteSink;
import periscope.service.wire.Endpoint;
import periscope.site.Site;
import periscope.sources.bridge.Bridge;
import periscope.sources.bridge.GnuRadioStream;
import periscope.sources.bridge.OpenIsacReader;
import periscope.sources.uplink.E3Agent;
import periscope.sources.uplink.OaiStation;
import periscope.sources.uplink.SoundingSource;
import periscope.sources.uplink.UplinkBridge;
import periscope.sources.waveform.TimeDomain;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Feeds a service from another program's radio. */
@Command(
    name = "bridge",
    description =
        "Feed a service from GNU Radio's ZeroMQ PUB sink (time domain), OpenISAC, NVIDIA Aerial or OpenAirInterface.",
    footer = {
      "  periscope bridge gnuradio --fft 256 --prefix 64 --config config/gnuradio.yaml",
      "  periscope bridge openisac --config config/openisac.yaml",
      "  periscope bridge e3 --config config/uplink.yaml --phone desk=0x4601"
    })
final class BridgeCommand extends Action {
  private enum Kind {
    GNURADIO(5555),
    OPENISAC(8888),
    E3(5555),
    OAI(2021);

    private final int port;

    Kind(int port) {
      this.port = port;
    }
  }

  @Parameters(
      paramLabel = "SOURCE",
      description = "gnuradio, openisac, e3 (an E3 agent, as Aerial's) or oai (the T tracer).")
  private Kind kind;

  @Option(
      names = "--from",
      paramLabel = "HOST:PORT",
      description =
          "The publisher. Without it, this machine's port 5555; 8888 for openisac, and 2021 for oai.")
  private @Nullable String from;

  @Option(
      names = "--control-port",
      paramLabel = "<port>",
      description = "OpenISAC's control port, on the same host.")
  private int controlPort = 9999;

  @Option(
      names = "--stride",
      paramLabel = "N",
      description =
          "OpenISAC is told to use every N-th symbol. Without it, what radio.symbol_s implies.")
  private @Nullable Integer stride;

  @Option(
      names = "--srs",
      split = ",",
      paramLabel = "N",
      description =
          "An E3 agent that offers only whole slots: the sounding's symbol, comb, comb offset and frequency shift.")
  private List<Integer> srs = new ArrayList<>();

  @Option(
      names = "--format",
      description = "GNU Radio's samples: CF32, or CI16, which is half the bytes.")
  private SampleFormat format = SampleFormat.CF32;

  @Mixin private PhoneOptions phones;
  @Mixin private SignalOptions signal;
  @Mixin private SendOptions send;

  @Option(names = "--sensor", paramLabel = "NAME", description = "The name to connect under.")
  private String sensor = "bridge";

  @Option(
      names = "--cpis",
      paramLabel = "N",
      description = "Stop after so many CPIs; without it, run until stopped.")
  private @Nullable Long cpis;

  @Option(names = "--json", description = "Print one ScanReport a line.")
  private boolean json;

  @Override
  void run() throws IOException {
    String address =
        "tcp://" + (from != null ? from.replaceFirst("^tcp://", "") : "127.0.0.1:" + kind.port);
    require(
        address.matches("tcp://.+:\\d{1,5}") && (stride == null || stride >= 1),
        "--from must be HOST:PORT, and --stride 1 or more");
    if (kind == Kind.E3 || kind == Kind.OAI) {
      bridgeUplink(address);
      return;
    }
    require(
        kind == Kind.OPENISAC || signal.ofdm().isPresent(),
        "gnuradio needs --nr, or --fft and --prefix");
    require(signal.referenceFile().isEmpty(), "a bridge's --reference is the number of a channel");
    signal.rehearse();
    Configuration own = configuration().forSensor(sensor);
    Configuration sent = kind == Kind.GNURADIO ? own.reduced() : own;
    Endpoint service = send.endpoint();
    var stopped = new AtomicBoolean();
    var printer = new ReportPrinter(out(), json);
    try (Stop unused = Stop.onSignal(() -> stopped.set(true));
        CpiReader source = open(address, own, stopped::get)) {
      Bridge.Totals totals =
          Bridge.run(
              source,
              () -> new RemoteSink(service, send.hello(sensor), sent, printer),
              cpis == null ? Long.MAX_VALUE : cpis);
      printer.flush();
      err()
          .println(
              totals.sent()
                  + " CPIs were sent and "
                  + totals.unsent()
                  + " could not be; the source had "
                  + source.gaps()
                  + " gaps.");
    }
  }

  private void bridgeUplink(String address) throws IOException {
    String host = address.substring("tcp://".length(), address.lastIndexOf(':'));
    int port = Integer.parseInt(address.substring(address.lastIndexOf(':') + 1));
    require(port <= 65_533, "--from must have a port up to 65533");
    Endpoint service = send.endpoint();
    var stopped = new AtomicBoolean();
    var printer = new ReportPrinter(out(), json);
    var bridge =
        new UplinkBridge(
            configuration(),
            phones.options(),
            (phone, own) -> new RemoteSink(service, send.hello(phone), own, printer));
    try (Stop unused = Stop.onSignal(() -> stopped.set(true));
        SoundingSource source =
            kind == Kind.E3
                ? new E3Agent(
                    E3Agent.Sockets.at(host, port), Path.of("/dev/shm"), srs, stopped::get)
                : new OaiStation(host, port, stopped::get)) {
      UplinkBridge.Totals totals = bridge.run(source, cpis == null ? Long.MAX_VALUE : cpis);
      printer.flush();
      err()
          .println(
              totals.sent()
                  + " CPIs were sent and "
                  + totals.unsent()
                  + " could not be; "
                  + totals.missed()
                  + " slots with a sounding were missed.");
    }
  }

  private CpiReader open(String address, Configuration own, BooleanSupplier stopped) {
    Site site = own.site();
    if (kind == Kind.OPENISAC) {
      return new OpenIsacReader(
          address,
          address.replaceFirst("\\d+$", "") + controlPort,
          site,
          stride == null ? OptionalInt.empty() : OptionalInt.of(stride),
          signal.conventions(),
          stopped);
    }
    TimeDomain waveform = signal.ofdm().orElseThrow();
    return waveform.read(
        own,
        signal.conventions(),
        new GnuRadioStream(
            address,
            site.antennas() + waveform.references(),
            format,
            waveform.sampleRateHz(site),
            stopped),
        address);
  }
}
