package periscope.service.replay;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.config.Configuration;
import periscope.config.ConfigurationException;
import periscope.detection.Cpi;
import periscope.service.PreparedSite;
import periscope.service.pipeline.Elapsed;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.Report;
import periscope.service.pipeline.SurveyDoubts;
import periscope.tracking.fusion.FusionSettings;
import periscope.tracking.fusion.JointPicture;
import periscope.tracking.fusion.JointTracker;
import periscope.tracking.fusion.Look;
import periscope.tracking.track.Calibration;

/**
 * Makes the joint picture again from several sensors' takes. It goes by their time alone, so it
 * always gives the same.
 */
public final class FusedReplay {
  private static final Logger LOG = LoggerFactory.getLogger(FusedReplay.class);

  private final Map<String, List<Take>> takes = new TreeMap<>();
  private final FusionSettings settings;
  private final double threshold;
  private volatile boolean stopped;

  /**
   * Takes what was recorded, and the user's settings. Those give the frame, and may correct any
   * sensor's location.
   *
   * @param over lays the user's settings over others
   */
  public FusedReplay(List<Take> recorded, UnaryOperator<Configuration> over) {
    Configuration given = over.apply(recorded.get(0).configuration().at(Optional.empty()));
    var located = new TreeMap<String, Configuration>();
    for (Take take : recorded) {
      Configuration own = over.apply(take.configuration()).forSensor(take.sensor());
      if (!given.locatedSensors().containsKey(take.sensor())) {
        // The user's top-level location is the frame's, and no sensor's.
        own = own.at(take.configuration().location());
      }
      if (own.location().isEmpty() || own.site().station().transmitterUnknown()) {
        LOG.warn(
            "{} is left out, since it has no location, or its transmitter no place; give them under sensors:",
            take.sensor());
      } else {
        located.putIfAbsent(take.sensor(), own);
        takes.computeIfAbsent(take.sensor(), unused -> new ArrayList<>()).add(take.under(own));
      }
    }
    if (located.isEmpty()) {
      throw new ConfigurationException(
          "no sensor of the recording has a location; give each one under sensors: in --config");
    }
    settings = given.fusionOf(located);
    located.values().forEach(PreparedSite::requireRoomToReplay);
    threshold = Calibration.threshold(settings.network(), settings.falseAlarmRate());
  }

  /**
   * A sensor whose time lies apart from all of the majority's has a wrong clock, or is of another
   * day.
   */
  private void leaveOutStrays() throws IOException {
    var spans = new TreeMap<String, LongSummaryStatistics>();
    for (Take take :
        takes.size() < 3
            ? List.<Take>of()
            : takes.values().stream().flatMap(List::stream).toList()) {
      try (CpiReader reader = take.opener().open()) {
        for (Cpi cpi; !stopped && (cpi = reader.next()) != null; ) {
          spans
              .computeIfAbsent(take.sensor(), unused -> new LongSummaryStatistics())
              .accept(cpi.timeNs);
        }
      }
    }
    for (LongSummaryStatistics one : spans.values()) {
      long atNs = one.getMin();
      List<LongSummaryStatistics> together =
          spans.values().stream()
              .filter(span -> span.getMin() <= atNs && atNs <= span.getMax())
              .toList();
      spans.forEach(
          (name, span) -> {
            if (2 * together.size() > spans.size()
                && together.stream()
                    .noneMatch(
                        other -> other.getMin() <= span.getMax() && span.getMin() <= other.getMax())
                && takes.remove(name) != null) {
              LOG.warn(
                  "{} is left out, since it starts {} s from the others and never scans with them; check its clock",
                  name,
                  Math.round((span.getMin() - atNs) * 1e-9));
            }
          });
    }
  }

  /** Makes {@link #play} return. For any thread. */
  public void stop() {
    stopped = true;
  }

  /**
   * Reports the pictures within a window, which is counted from the first scan. All before it is
   * processed too.
   */
  public void play(double fromS, double untilS, Consumer<Report> reports) throws IOException {
    leaveOutStrays();
    var tracker = new JointTracker(settings.network(), threshold);
    var doubts = new SurveyDoubts(new Faults(new SimpleMeterRegistry(), ""));
    var elapsed = new Elapsed(settings.network().periodNs * 1e-9);
    List<Looks> sensors = takes.values().stream().map(Looks::new).toList();
    try {
      for (long number = 1; !stopped; ) {
        Looks earliest = null;
        for (Looks sensor : sensors) {
          earliest =
              sensor.hasNext()
                      && (earliest == null
                          || tracker.timeOf(sensor.ready.element())
                              < tracker.timeOf(earliest.ready.element()))
                  ? sensor
                  : earliest;
        }
        if (earliest == null) {
          return;
        }
        Optional<JointPicture> picture = tracker.update(earliest.ready.remove());
        picture.ifPresent(doubts);
        double atS = picture.map(one -> elapsed.at(one.timeNs())).orElse(-1.0);
        if (atS >= untilS) {
          return;
        }
        if (atS >= fromS) {
          reports.accept(Report.of(picture.orElseThrow(), number++));
        }
      }
    } finally {
      for (Looks sensor : sensors) {
        sensor.close();
      }
    }
  }

  /** One sensor's scans, take after take. */
  private static final class Looks {
    final Deque<Look> ready = new ArrayDeque<>();
    private final Deque<Take> left;
    private @Nullable CpiReader reader;
    private @Nullable LocalSink sink;

    Looks(List<Take> takes) {
      left = new ArrayDeque<>(takes);
    }

    boolean hasNext() throws IOException {
      while (ready.isEmpty() && (reader != null || !left.isEmpty())) {
        if (reader == null || sink == null) {
          Take take = left.remove();
          sink = new LocalSink(take, report -> report.look().ifPresent(ready::add));
          reader = take.opener().open();
        }
        Cpi cpi = reader.next();
        if (cpi == null) {
          sink.finish();
          close();
        } else {
          sink.accept(cpi, reader.plan());
        }
      }
      return !ready.isEmpty();
    }

    void close() throws IOException {
      if (reader != null) {
        reader.close();
      }
      reader = null;
    }
  }
}
