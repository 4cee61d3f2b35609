package periscope.service;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import periscope.proto.RadioProto;
import periscope.service.pipeline.Report;
import periscope.service.wire.ReportCodec;
import periscope.tracking.fusion.FusionSettings;

/**
 * The connections that are no radios, and only want a sensor's reports or the joint picture.
 * Thread-safe.
 */
final class Watchers implements Tap.Source {
  private record Watcher(String sensor, Replies replies) {}

  private final List<Watcher> watchers = new CopyOnWriteArrayList<>();

  /** Sends reports until the socket closes. */
  void add(String sensor, Replies replies) {
    var watcher = new Watcher(sensor, replies);
    watchers.add(watcher);
    replies.whenClosed(() -> watchers.remove(watcher));
  }

  @Override
  public Tap attach(Sensor sensor) {
    return tap(sensor.name());
  }

  @Override
  public Tap attachFused(FusionSettings fusion, boolean simulated) {
    return tap(FusionSettings.NAME);
  }

  private Tap tap(String sensor) {
    return new Tap() {
      private boolean reported;
      private long lastNs;

      @Override
      public void onReport(Report report) {
        reported = true;
        lastNs = report.timeNs();
        if (!watchers.isEmpty()) {
          send(sensor, () -> ReportCodec.encode(report));
        }
      }

      @Override
      public void onBlind() {
        if (reported) {
          send(sensor, () -> ReportCodec.ended(sensor, lastNs));
        }
        reported = false;
      }

      @Override
      public void onEnd() {
        onBlind();
      }
    };
  }

  private void send(String sensor, Supplier<RadioProto.ScanReport> report) {
    RadioProto.Downlink.Builder message = null;
    for (Watcher watcher : watchers) {
      if (watcher.sensor().equals(sensor)) {
        message =
            message == null ? RadioProto.Downlink.newBuilder().setReport(report.get()) : message;
        watcher.replies().send(message);
      }
    }
  }
}
