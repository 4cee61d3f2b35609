package periscope.cli;

import java.io.IOException;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import periscope.io.bridge.Bridge;
import periscope.io.bridge.GnuRadioStream;
import periscope.io.bridge.OpenIsacReader;
import periscope.io.replay.CpiReader;
import periscope.io.replay.RemoteSink;
import periscope.io.wire.Endpoint;
import periscope.signal.waveform.TimeDomain;
import periscope.site.Site;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Feeds a service from another program's radio. */
@Command(
    name = "bridge",
    description = "Feed a service from GNU Radio's ZeroMQ PUB sink (time domain) or from OpenISAC.",
    footer = {
      "  periscope bridge gnuradio --fft 256 --prefix 64 --config config/gnuradio.yaml",
      "  periscope bridge openisac --config config/openisac.yaml"
    })
final class BridgeCommand extends Action {
  private enum Kind {
    GNURADIO,
    OPENISAC
  }

  @Parameters(paramLabel = "SOURCE", description = "gnuradio or openisac.")
  private Kind kind;

  @Option(
      names = "--from",
      paramLabel = "HOST:PORT",
      description = "The publisher. Without it, port 5555 or, for OpenISAC, 8888 of this machine.")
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
        "tcp://"
            + (from != null
                ? from.replaceFirst("^tcp://", "")
                : kind == Kind.GNURADIO ? "127.0.0.1:5555" : "127.0.0.1:8888");
    require(
        address.matches("tcp://.+:\\d{1,5}") && (stride == null || stride >= 1),
        "--from must be HOST:PORT, and --stride 1 or more");
    require(
        kind == Kind.OPENISAC || signal.ofdm().isPresent(),
        "gnuradio needs --nr, or --fft and --prefix");
    require(signal.referenceFile().isEmpty(), "a bridge's --reference is the number of a channel");
    Site site = configuration().forSensor(sensor).site();
    Endpoint service = send.endpoint();
    var stopped = new AtomicBoolean();
    var printer = new ReportPrinter(out(), json);
    try (Stop unused = Stop.onSignal(() -> stopped.set(true));
        CpiReader source = open(address, site, stopped::get)) {
      Bridge.Totals totals =
          Bridge.run(
              source,
              () -> new RemoteSink(service, send.hello(sensor), site, printer),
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

  private CpiReader open(String address, Site site, BooleanSupplier stopped) {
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
        site,
        signal.conventions(),
        new GnuRadioStream(address, waveform.sampleRateHz(site), stopped),
        address);
  }
}
