package periscope.config;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import periscope.detection.DetectorSettings;
import periscope.detection.MapGrid;
import periscope.dsp.Taper;
import periscope.formats.Figures;
import periscope.site.Axis;
import periscope.site.Site;
import periscope.site.Vec3;
import periscope.tracking.track.TrackerSettings;
import periscope.tracking.track.Zone;

/** Reads the detector's, the tracker's and the ring's settings. */
final class ProcessingReader {
  private static final double ADAPTIVE_THRESHOLD = 4;
  private static final double PAPER_THRESHOLD = 5;

  /** Over twenty training cells, noise passes this in one cell of 12,000. */
  private static final double MTI_THRESHOLD = 12;

  private static final long MOST_CELLS = 1 << 24;

  /** About 1 g, which is what a small drone can pull. */
  private static final double MOST_ACCELERATION_MPS2 = 10;

  /** A slower target, such as a walker, takes about this long from rest to its top speed. */
  private static final double TO_TOP_SPEED_S = 1;

  /** The last tenth of the power would add under 0.5 dB of echo, and leave the users nothing. */
  private static final double MOST_SHARE = 0.9;

  /**
   * Longer than a collection, a retransmission or a redesign, and short against a drone's crossing.
   */
  private static final double LEAST_SILENCE_S = 2;

  private static final int SILENT_SCANS = 5;

  private static final int MOST_ZONES = 256;
  private static final int MOST_CORNERS = 1024;
  private static final double FARTHEST_M = 1e7;

  private enum Waiting {
    BLOCKING,
    SPINNING
  }

  private ProcessingReader() {}

  static DetectorSettings detector(Setting root, Site site) {
    Setting section =
        root.get("detector")
            .allow(
                "method",
                "plot_threshold",
                "max_plots",
                "remove_clutter",
                "correct_radio",
                "taper");
    DetectorSettings.Method method = section.get("method").choice(DetectorSettings.Method.class);
    Setting threshold = section.get("plot_threshold");
    Setting offset = root.get("radio").get("range_offset_m");
    var settings =
        new DetectorSettings(
            method,
            !threshold.is("auto")
                ? threshold.number(0.1, 1e12)
                : switch (method) {
                  case ADAPTIVE -> ADAPTIVE_THRESHOLD;
                  case MTI -> MTI_THRESHOLD;
                  case PAPER -> PAPER_THRESHOLD;
                },
            section.get("max_plots").integer(1, 4096),
            section.get("remove_clutter").flag(),
            section.get("correct_radio").flag(),
            section.get("taper").choice(Taper.class),
            offset.is("auto")
                ? OptionalDouble.empty()
                : OptionalDouble.of(offset.number(-1e6, 1e6)),
            root.get("radio").get("leak_range_m").number(0, 1e6),
            tracker(root.get("tracker")).maxSpeedMps());
    MapGrid grid = MapGrid.of(site, settings);
    long ranges = grid.rangeM().steps();
    long rates = grid.rateMps().steps();
    if (Math.max(ranges, rates) * Math.max(site.radio().subcarriers(), site.radio().symbols())
            > MOST_CELLS
        || ranges * rates * site.scan().beams() > MOST_CELLS) {
      throw root.get("scan")
          .conflict(
              "needs "
                  + ranges
                  + " ranges by "
                  + rates
                  + " range rates, which is too many: that times the beams, and either times the"
                  + " subcarriers or symbols, may be "
                  + MOST_CELLS
                  + " at most; narrow the scan",
              root.get("radio"));
    }
    return settings;
  }

  static TrackerSettings tracker(Setting section) {
    section.allow(
        "method", "scans", "false_alarm_rate", "max_speed_mps", "max_acceleration_mps2", "ignore");
    TrackerSettings.Method method = section.get("method").choice(TrackerSettings.Method.class);
    double maxSpeedMps = section.get("max_speed_mps").number(0.001, 1e4);
    Setting acceleration = section.get("max_acceleration_mps2");
    return new TrackerSettings(
        method,
        section.get("scans").integer(1, 256),
        section.get("false_alarm_rate").number(1e-12, 0.5),
        maxSpeedMps,
        !acceleration.is("auto")
            ? acceleration.number(0.001, 1e3)
            : method == TrackerSettings.Method.PAPER
                ? MOST_ACCELERATION_MPS2
                : Math.min(MOST_ACCELERATION_MPS2, maxSpeedMps / TO_TOP_SPEED_S),
        section.get("ignore").list(0, MOST_ZONES).stream().map(ProcessingReader::zone).toList());
  }

  private static Zone zone(Setting section) {
    section.allow("corners_m", "height_m");
    Optional<Setting> corners = section.find("corners_m");
    Optional<Setting> heights = section.find("height_m");
    if (corners.isEmpty() && heights.isEmpty()) {
      throw section.error("would ignore everything; give it corners_m, height_m or both");
    }
    List<Double> span =
        heights.map(ProcessingReader::pair).orElse(List.of(-FARTHEST_M, FARTHEST_M));
    if (span.get(0) > span.get(1)) {
      throw heights.orElseThrow().error("must give the lower height first");
    }
    return new Zone(
        corners.stream()
            .flatMap(outline -> outline.list(3, MOST_CORNERS).stream())
            .map(ProcessingReader::pair)
            .map(corner -> new Vec3(corner.get(0), corner.get(1), 0))
            .toList(),
        span.get(0),
        span.get(1));
  }

  private static List<Double> pair(Setting setting) {
    return setting.list(2, 2).stream().map(part -> part.number(-FARTHEST_M, FARTHEST_M)).toList();
  }

  static Optional<Goal> goal(Setting root, Site site) {
    Setting section = root.get("goal");
    if (section.isNone()) {
      return Optional.empty();
    }
    section.allow("rcs_m2", "range_m", "pd", "most_share");
    if (site.plain()) {
      throw section.conflict(
          "sets the radar's share of a station's power, which needs a surface",
          root.get("ris").get("enabled"));
    }
    Axis scanned = site.scan().rangeM();
    double rangeM = section.get("range_m").number(1e-3, 1e6);
    if (rangeM > scanned.to()) {
      throw section
          .get("range_m")
          .conflict(
              "is "
                  + Figures.of(rangeM)
                  + " m, but the scan ends at "
                  + Figures.of(scanned.to())
                  + " m; raise scan.range_m.to",
              root.get("scan").get("range_m"));
    }
    return Optional.of(
        new Goal(
            section.get("rcs_m2").number(1e-12, 1e9),
            rangeM,
            section.get("pd").number(0.1, 0.99),
            section.find("most_share").map(found -> found.number(0, 0.999)).orElse(MOST_SHARE)));
  }

  static RingSettings ring(Setting service) {
    Setting slots = service.get("ring_slots");
    int count = slots.is("auto") ? 0 : slots.integer(2, 4096);
    if (Integer.bitCount(count) > 1) {
      throw slots.error("must be a power of two, such as " + Integer.highestOneBit(count));
    }
    return new RingSettings(
        count,
        service.get("wait_strategy").choice(Waiting.class) == Waiting.SPINNING,
        service.get("cores_per_sensor").is("auto")
            ? 0
            : service.get("cores_per_sensor").integer(1, 64));
  }

  static Duration silence(Setting service, Site site) {
    Setting silence = service.get("silence_s");
    return Duration.ofMillis(
        Math.round(
            1000
                * (silence.is("auto")
                    ? Math.max(LEAST_SILENCE_S, SILENT_SCANS * site.scanS())
                    : silence.number(0.1, 1e6))));
  }
}
