package periscope.service.replay;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.concurrent.Callable;
import periscope.Fixtures;
import periscope.proto.RadioProto;
import periscope.service.wire.ReportCodec;

/** Runs takes through the stages, for tests. */
public final class Replays {
  private Replays() {}

  public static List<RadioProto.ScanReport> reports(Take take) throws IOException {
    return reports(take, Player.Options.WHOLE);
  }

  public static List<RadioProto.ScanReport> reports(Take take, Player.Options options)
      throws IOException {
    var reports = new ArrayList<RadioProto.ScanReport>();
    var player = new Player(options);
    Take calibrated =
        take.threshold().isPresent()
            ? take
            : new Take(
                take.sensor(),
                take.configuration(),
                OptionalDouble.of(Fixtures.processing(take.configuration()).threshold()),
                take.opener());
    try (var sink =
        new LocalSink(
            calibrated,
            report -> {
              reports.add(ReportCodec.encode(report));
              if (options.loop() && reports.size() == 25) {
                player.stop();
              }
            })) {
      player.play(calibrated, sink, share -> {});
      sink.finish();
    }
    return reports;
  }

  /**
   * Returns what is logged while something runs, by its thread and those that it starts. Other
   * tests run meanwhile.
   */
  public static String logOf(Callable<?> action) throws Exception {
    var log = new ByteArrayOutputStream();
    Capture.LOG.set(log);
    try {
      action.call();
    } finally {
      Capture.LOG.remove();
    }
    return log.toString(UTF_8);
  }

  private static final class Capture {
    static final ThreadLocal<OutputStream> LOG = new InheritableThreadLocal<>();

    static {
      PrintStream usual = System.err;
      System.setErr(
          new PrintStream(
              new OutputStream() {
                @Override
                public void write(int next) throws IOException {
                  Objects.requireNonNullElse(LOG.get(), usual).write(next);
                }

                @Override
                public void write(byte[] bytes, int from, int count) throws IOException {
                  Objects.requireNonNullElse(LOG.get(), usual).write(bytes, from, count);
                }
              },
              true,
              UTF_8));
    }
  }
}
