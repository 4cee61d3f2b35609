package periscope.service.monitor;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;
import periscope.proto.RadioProto;
import periscope.service.DopplerHistory;
import periscope.service.Running;
import periscope.service.Sensor;
import periscope.service.pipeline.SensorMetrics;
import periscope.service.pipeline.SensorState;
import periscope.service.pipeline.Stage;
import periscope.service.wire.PlanCodec;
import periscope.service.wire.ReportCodec;
import periscope.site.Axis;
import periscope.site.ScanGrid;
import periscope.site.Sector;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.Guard;
import periscope.site.beam.PatternMap;

/** What the API says of a sensor, as JSON. */
final class Views {
  private Views() {}

  static ObjectNode service(Running service) {
    ObjectNode json =
        object()
            .put("port", service.port())
            .put("fusion", service.fusion().isPresent())
            .put("ready", ready(service));
    ObjectNode states = json.putObject("states");
    service.states().forEach((name, state) -> states.put(name, state.label()));
    return json;
  }

  /**
   * Says whether the whole sky is watched: there is a sensor, and all that are connected or
   * configured are scanning.
   */
  static boolean ready(Running service) {
    return Set.copyOf(service.states().values()).equals(Set.of(SensorState.SCANNING));
  }

  static ObjectNode site(Sensor sensor) {
    Site site = sensor.configuration().site();
    ScanGrid scan = site.scan();
    ObjectNode json =
        object()
            .put("name", sensor.name())
            .put("surface", !site.plain())
            .put("replay", sensor.replayed())
            .put("adjustable", sensor.planner().isPresent())
            .put("scan_s", site.scanS())
            .put("guard_s", site.radio().guardS())
            .put("scans", sensor.configuration().tracker().scans())
            .put(
                "radar_share",
                sensor
                    .planner()
                    .map(planner -> planner.live().users())
                    .orElse(sensor.configuration().users())
                    .radarShare());
    json.put("goal", sensor.configuration().goal().isPresent());
    sensor
        .configuration()
        .location()
        .ifPresent(place -> json.put("heading_deg", place.headingDeg()));
    site.originM().toList().forEach(json.putArray("origin_m")::add);
    site.pose().transmitterM().toList().forEach(json.putArray("transmitter_m")::add);
    json.put("turn_deg", site.mount().turnDeg())
        .put("tilt_deg", site.mount().tiltDeg())
        .put("range_only", site.rangeOnly());
    json.putArray("elements").add(site.aperture().columns()).add(site.aperture().rows());
    json.set("range_m", axis(scan.rangeM()));
    ArrayNode beams = json.putArray("beams");
    IntStream.range(0, scan.beams()).forEach(beam -> beams.add(sector(scan.subvolume(beam))));
    ArrayNode regions = json.putArray("regions");
    for (Guard guard :
        sensor.designModel().map(model -> model.settings().guards()).orElse(List.of())) {
      regions.add(
          sector(guard.sector())
              .put("kind", guard.kind().name().toLowerCase(Locale.ROOT))
              .put("name", guard.name())
              .put("limit_db", guard.limitDb()));
    }
    return json;
  }

  static ObjectNode status(Sensor sensor) {
    SensorMetrics metrics = sensor.metrics();
    double controller = metrics.controllerUp.getAsDouble();
    ObjectNode json =
        object()
            .put("name", sensor.name())
            .put("state", metrics.state.label())
            .put("received", (long) metrics.received.count())
            .put("processed", (long) metrics.processed.count())
            .put("dropped", (long) metrics.dropped.count())
            .put("refused", metrics.faults.refusedCpis())
            .put("deadline_misses", (long) metrics.deadlineMisses.count())
            .put("ring_fill", metrics.ringFill.getAsDouble())
            .put("tracks", metrics.tracks)
            .put("site", metrics.site.label())
            .put("sum_rate_bits", metrics.sumRateBits)
            .put("plan_id", sensor.newestPlan().map(BeamPlan::id).orElse(0L))
            .put("controller", Double.isNaN(controller) ? "none" : controller > 0 ? "up" : "down");
    if (!Double.isNaN(metrics.radarShare)) {
      json.put("radar_share", metrics.radarShare);
    }
    sensor
        .configuration()
        .goal()
        .filter(unused -> !Double.isNaN(metrics.coveredM))
        .ifPresent(
            goal ->
                json.putObject("goal")
                    .put("rcs_m2", goal.rcsM2())
                    .put("range_m", goal.rangeM())
                    .put("pd", goal.pd())
                    .put("covered_m", metrics.coveredM)
                    .put("out_of_reach", metrics.goalOutOfReach));
    metrics.radio.ifPresent(
        radio ->
            json.putObject("radio")
                .put("phase_noise_deg", radio.phaseNoiseDeg())
                .put("frequency_offset_hz", radio.frequencyOffsetHz())
                .put("timing_jitter_s", radio.timingJitterS())
                .put("blanked_share", radio.blankedShare())
                .put("nulled_directions", radio.nulledDirections()));
    return json;
  }

  /** Returns each stage's latency since the last call. */
  static ObjectNode latencies(Sensor sensor) {
    ObjectNode json = object();
    for (Stage stage : Stage.values()) {
      Histogram durations = sensor.metrics().takeDurations(stage);
      if (durations.getTotalCount() > 0) {
        json.putObject(stage.label())
            .put("p50", durations.getValueAtPercentile(50) * 1e-9)
            .put("p99", durations.getValueAtPercentile(99) * 1e-9)
            .put("worst", durations.getMaxValue() * 1e-9);
      }
    }
    return json;
  }

  /** The precoders are left out: they are most of a plan, and of use only to its radio. */
  static String plan(BeamPlan plan) {
    RadioProto.BeamPlan.Builder message = PlanCodec.encode(plan, false).toBuilder();
    message.getBeamsBuilderList().forEach(RadioProto.Beam.Builder::clearPrecoder);
    return ReportCodec.json(message);
  }

  static ObjectNode doppler(List<DopplerHistory.Entry> history) {
    ObjectNode json = object();
    ArrayNode times = json.putArray("time_ns");
    ArrayNode rows = json.putArray("levels_db");
    for (DopplerHistory.Entry entry : history) {
      times.add(Long.toString(entry.timeNs()));
      ArrayNode row = rows.addArray();
      IntStream.range(0, entry.spectrum().dopplerHz().steps())
          .forEach(cell -> row.add(tenths(entry.spectrum().levelDb(cell))));
    }
    if (!history.isEmpty()) {
      json.set("doppler_hz", axis(history.get(0).spectrum().dopplerHz()));
    }
    return json;
  }

  static ObjectNode pattern(PatternMap map) {
    ObjectNode json = object();
    json.set("azimuth_deg", axis(map.azimuths()));
    json.set("elevation_deg", axis(map.elevations()));
    ArrayNode rows = json.putArray("levels_db");
    for (int e = 0; e < map.elevations().steps(); e++) {
      ArrayNode row = rows.addArray();
      for (int a = 0; a < map.azimuths().steps(); a++) {
        row.add(tenths(map.levelDb(e, a)));
      }
    }
    return json;
  }

  static ObjectNode axis(Axis axis) {
    return object().put("from", axis.from()).put("to", axis.to()).put("steps", axis.steps());
  }

  private static ObjectNode sector(Sector sector) {
    ObjectNode json = object();
    json.putArray("azimuth_deg").add(sector.azimuthFromDeg()).add(sector.azimuthToDeg());
    json.putArray("elevation_deg").add(sector.elevationFromDeg()).add(sector.elevationToDeg());
    return json;
  }

  private static double tenths(double value) {
    return Math.rint(10 * value) / 10;
  }

  static ObjectNode object() {
    return Response.JSON.createObjectNode();
  }
}
