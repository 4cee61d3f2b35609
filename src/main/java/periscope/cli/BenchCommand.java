package periscope.cli;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import periscope.config.Configuration;
import periscope.config.YamlFile;
import periscope.dsp.Kernels;
import periscope.dsp.SampleFormat;
import periscope.formats.Figures;
import periscope.lab.sim.Load;
import periscope.lab.sim.Sky;
import periscope.service.Access;
import periscope.service.Service;
import periscope.service.Sites;
import periscope.service.wire.Endpoint;
import periscope.service.wire.RadioClient;
import periscope.site.Radio;
import periscope.site.Site;
import periscope.sources.waveform.NrSignal;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Measures the whole service on this machine, and says how many sensors that is good for. */
@Command(
    name = "bench",
    description =
        "Say in a few seconds how many sensors of a configuration this machine can carry, or whether it can follow a cell.",
    footer = {
      "  periscope bench --config site.yaml --format ci16",
      "  periscope bench --nr --config config/n78.yaml --format ci16"
    })
final class BenchCommand extends Action {
  /** Latency holds up to about this load, and what is left pays for wake-ups and redesigns. */
  private static final double USABLE_LOAD = 0.5;

  private static final long POOL_BYTES = 32 << 20;

  @Option(names = "--format", description = "Of the samples: CF32 or CI16.")
  private SampleFormat format = SampleFormat.CF32;

  @Option(
      names = "--seconds",
      paramLabel = "N",
      description = "To measure for, after as long to warm up.")
  private double seconds = 2;

  @Option(
      names = "--nr",
      description =
          "Time a cell from its time samples to tracks. Without --config, it is that of config/n78.yaml.")
  private boolean nr;

  @Option(
      names = "--sample-rate",
      paramLabel = "HZ",
      description = "With --nr. Without it, the usual one for the cell's band.")
  private @Nullable Double sampleRateHz;

  @Override
  void run() throws IOException {
    require(seconds >= 0.1 && seconds <= 3600, "--seconds must be from 0.1 to 3600");
    require(nr || sampleRateHz == null, "--sample-rate needs --nr");
    Configuration configuration =
        (nr && ownSettings().isEmpty()
                ? Configuration.defaults().with(YamlFile.embedded("n78.yaml"))
                : configuration())
            .with(YamlFile.parse("bench", "{sensors: none, fusion: {enabled: false}}"));
    if (nr) {
      Radio radio = configuration.site().radio();
      double rateHz =
          sampleRateHz != null
              ? sampleRateHz
              : 2 * radio.spacingHz() * Integer.highestOneBit(radio.subcarriers());
      new CellBench(
              configuration,
              new NrSignal(OptionalDouble.of(rateHz), 0, OptionalDouble.empty()),
              format,
              seconds)
          .run(out());
    } else {
      benchService(configuration);
    }
  }

  private void benchService(Configuration configuration) throws IOException {
    Site site = configuration.site();

    try (var sites = new Sites(configuration);
        Service service = Service.rehearsal(sites, Access.local());
        var load =
            new Load(
                site,
                sites.common().quickPlan(),
                Sky.atWork(site, sites.common().quickPlan()),
                format,
                Endpoint.loopback(service.port()),
                RadioClient.hello(Service.REHEARSAL, Optional.empty()),
                POOL_BYTES)) {
      load.pour(seconds);
      long cpuNs = serviceCpuNs();
      long began = System.nanoTime();
      long cpis = load.pour(seconds);
      double rate = cpis / ((System.nanoTime() - began) * 1e-9);
      double cpuS = (serviceCpuNs() - cpuNs) * 1e-9 / cpis;
      int cores = Runtime.getRuntime().availableProcessors();
      double realTime = rate * site.radio().dwellS();
      long byCpu =
          realTime < 1
              ? 0
              : Math.max(1, (long) (USABLE_LOAD * cores * site.radio().dwellS() / cpuS));
      long byHeap = sites.common().sensorsInTheHeap();
      out()
          .println(
              format(
                  "One sensor with clutter, phase noise and three drones, flat out over loopback: %.0f CPIs a second, %.1f times real time, with %s.",
                  rate, realTime, Kernels.fastest()));
      out()
          .println(
              format(
                  "A CPI takes %s of processor time, from the socket to the report.",
                  Figures.of(cpuS, "s")));
      out()
          .println(
              format(
                  "%d cores at %.0f%% load carry %d sensors, and a heap of %d MB holds %d.",
                  cores, 100 * USABLE_LOAD, byCpu, Runtime.getRuntime().maxMemory() >> 20, byHeap));
      out()
          .println(
              format(
                  "This machine can carry %d sensors, if its network brings %s for each.",
                  Math.min(byCpu, byHeap),
                  Figures.of(8 * load.cpiBytes() / site.radio().dwellS(), "bit/s")));
    }
  }

  /** Counts the network's and the sensor's threads, and so neither the sender nor the compiler. */
  private static long serviceCpuNs() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().matches("ingest|sensor-.*"))
        .mapToLong(thread -> ManagementFactory.getThreadMXBean().getThreadCpuTime(thread.getId()))
        .sum();
  }
}
