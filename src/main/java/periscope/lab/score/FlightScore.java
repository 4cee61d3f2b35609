package periscope.lab.score;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import periscope.formats.Figures;
import periscope.formats.arrays.UnreadableFileException;
import periscope.formats.chart.Table;
import periscope.site.Vec3;
import periscope.tracking.track.Track;

/**
 * A run's {@link Score} against flight logs, with what only whole flights show: id changes, errors,
 * and both against range.
 */
public final class FlightScore {
  private static final int RANGE_BINS = 10;

  /**
   * One flight at one report's time.
   *
   * @param track the one that was paired with it
   * @param errorM how far off that lay, or NaN
   */
  record Moment(
      int flight,
      double timeS,
      double rangeM,
      Vec3 positionM,
      Vec3 velocityMps,
      Optional<Track> track,
      double errorM) {}

  /** The moments between two ranges. */
  record Bin(double fromM, double toM, long moments, double held, double rmseM) {}

  final Run run;
  final List<Truth> flights;
  final Distance distance;
  final List<Moment> moments = new ArrayList<>();
  private final Score score;
  private int reports;
  private int idChanges;

  /** Counts the reports that lie within the time of any log. */
  public FlightScore(Run run, List<Truth> flights, Distance distance)
      throws UnreadableFileException {
    this.run = run;
    this.flights = flights;
    this.distance = distance;
    score = new Score(Score.GATE_M, (track, body) -> distance.between(run.pose(), track, body));
    var lastIds = new HashMap<Integer, Long>();
    for (Run.Scan scan : run.scans()) {
      List<Integer> flying =
          IntStream.range(0, flights.size())
              .filter(i -> flights.get(i).course().knownAt(scan.timeS()))
              .boxed()
              .toList();
      List<Vec3> bodies =
          flying.stream().map(i -> flights.get(i).course().positionAt(scan.timeS())).toList();
      int[] trackOf = flying.isEmpty() ? new int[0] : score.add(scan.tracks(), bodies);
      reports += flying.isEmpty() ? 0 : 1;
      for (int i = 0; i < trackOf.length; i++) {
        Vec3 body = bodies.get(i);
        Optional<Track> track =
            trackOf[i] < 0 ? Optional.empty() : Optional.of(scan.tracks().get(trackOf[i]));
        Long before = track.isEmpty() ? null : lastIds.put(flying.get(i), track.get().id());
        idChanges += before != null && before != track.orElseThrow().id() ? 1 : 0;
        moments.add(
            new Moment(
                flying.get(i),
                scan.timeS(),
                run.pose().rangeM(body),
                body,
                flights.get(flying.get(i)).course().velocityAt(scan.timeS()),
                track,
                track
                    .map(one -> distance.between(run.pose(), one.positionM(), body))
                    .orElse(Double.NaN)));
      }
    }
    if (reports == 0) {
      throw new UnreadableFileException(
          flights.get(0).name(),
          "has no fixes within 5 s of each other around any report of " + run.name());
    }
  }

  /** Returns a row for each run. */
  public static Table table(List<FlightScore> scores) {
    var table =
        new Table(
            "Run",
            "Reports",
            "Held",
            "False tracks",
            "Id changes",
            "RMSE (m)",
            "Velocity (m/s)",
            "GOSPA (m)");
    scores.forEach(
        one ->
            table.add(
                one.run.name(),
                one.reports,
                percent(one.score.held()),
                fixed(one.score.otherTracks()),
                one.idChanges,
                fixed(rms(one.moments, Moment::errorM)),
                fixed(one.velocityRmseMps()),
                fixed(one.score.gospaM())));
    return table;
  }

  /** Returns a row for each log, with its offsets. */
  public Table offsets() {
    var table =
        new Table("Log", "The reports' clock is ahead by (s)", "The tracks lie higher by (m)");
    flights.forEach(
        flight ->
            table.add(
                flight.name(),
                estimate(flight.timeOffsetS(), flight.timeSigmaS()),
                distance == Distance.SPACE
                    ? estimate(flight.heightOffsetM(), flight.heightSigmaM())
                    : "not scored"));
    return table;
  }

  public Table againstRange() {
    var table = new Table("Range (m)", "Reports", "Held", "RMSE (m)");
    bins()
        .forEach(
            bin ->
                table.add(
                    Figures.of(bin.fromM) + " to " + Figures.of(bin.toM),
                    bin.moments,
                    percent(bin.held),
                    fixed(bin.rmseM)));
    return table;
  }

  /** Returns one line of JSON. A figure that is not known is null. */
  public String json() {
    ObjectNode json =
        new ObjectMapper()
            .createObjectNode()
            .put("name", run.name())
            .put("distance", distance.name().toLowerCase(Locale.ROOT))
            .put("reports", reports)
            .put("held", score.held())
            .put("false_tracks", score.otherTracks())
            .put("id_changes", idChanges)
            .put("rmse_m", known(rms(moments, Moment::errorM)))
            .put(
                "ground_rmse_m",
                known(distance == Distance.RANGE ? Double.NaN : errorM(Vec3::groundNorm)))
            .put("height_rmse_m", known(distance == Distance.SPACE ? errorM(Vec3::z) : Double.NaN))
            .put("velocity_rmse_mps", known(velocityRmseMps()))
            .put("gospa_m", score.gospaM());
    putOffsets(json, flights.get(0));
    ArrayNode each = json.putArray("flights");
    for (int i = 0; i < flights.size(); i++) {
      List<Moment> own = of(i);
      ObjectNode one =
          each.addObject()
              .put("name", flights.get(i).name())
              .put("held", known(held(own)))
              .put("rmse_m", known(rms(own, Moment::errorM)));
      putOffsets(one, flights.get(i));
      flights.get(i).doubts().forEach(one.putArray("doubts")::add);
    }
    ArrayNode ranges = json.putArray("by_range");
    bins()
        .forEach(
            bin ->
                ranges
                    .addObject()
                    .put("from_m", bin.fromM)
                    .put("to_m", bin.toM)
                    .put("reports", bin.moments)
                    .put("held", bin.held)
                    .put("rmse_m", known(bin.rmseM)));
    return json.toString();
  }

  List<Moment> of(int flight) {
    return moments.stream().filter(moment -> moment.flight == flight).toList();
  }

  /** Returns about ten bins of a round width, without those that no flight came to. */
  List<Bin> bins() {
    DoubleSummaryStatistics ranges =
        moments.stream().mapToDouble(Moment::rangeM).summaryStatistics();
    double roughM = Math.max(1, (ranges.getMax() - ranges.getMin()) / RANGE_BINS);
    double decade = Math.pow(10, Math.floor(Math.log10(roughM)));
    double widthM =
        DoubleStream.of(1, 2, 5, 10)
            .map(factor -> factor * decade)
            .filter(width -> width >= roughM)
            .findFirst()
            .orElse(roughM);
    return moments.stream()
        .collect(
            Collectors.groupingBy(
                moment -> Math.floor(moment.rangeM / widthM), TreeMap::new, Collectors.toList()))
        .entrySet()
        .stream()
        .map(
            bin ->
                new Bin(
                    bin.getKey() * widthM,
                    (bin.getKey() + 1) * widthM,
                    bin.getValue().size(),
                    held(bin.getValue()),
                    rms(bin.getValue(), Moment::errorM)))
        .toList();
  }

  private double errorM(ToDoubleFunction<Vec3> part) {
    return rms(
        moments,
        moment ->
            moment
                .track
                .map(track -> part.applyAsDouble(track.positionM().minus(moment.positionM)))
                .orElse(Double.NaN));
  }

  private double velocityRmseMps() {
    return rms(
        moments,
        moment ->
            moment
                .track
                .filter(unused -> distance != Distance.RANGE)
                .map(track -> distance.between(run.pose(), track.velocityMps(), moment.velocityMps))
                .orElse(Double.NaN));
  }

  private static void putOffsets(ObjectNode json, Truth flight) {
    json.put("time_offset_s", flight.timeOffsetS())
        .put("time_offset_sigma_s", known(flight.timeSigmaS()))
        .put("height_offset_m", flight.heightOffsetM())
        .put("height_offset_sigma_m", known(flight.heightSigmaM()));
  }

  private static double held(List<Moment> moments) {
    return moments.stream()
        .mapToInt(moment -> moment.track.isPresent() ? 1 : 0)
        .average()
        .orElse(Double.NaN);
  }

  private static double rms(List<Moment> moments, ToDoubleFunction<Moment> error) {
    return Math.sqrt(
        moments.stream()
            .mapToDouble(error)
            .filter(Double::isFinite)
            .map(value -> value * value)
            .average()
            .orElse(Double.NaN));
  }

  private static @Nullable Double known(double value) {
    return Double.isFinite(value) ? value : null;
  }

  private static String estimate(double value, double sigma) {
    return fixed(value)
        + (sigma == 0
            ? ", as given"
            : Double.isFinite(sigma) ? " +/- " + fixed(sigma) : ", for want of a fit");
  }

  private static String percent(double share) {
    return String.format(Locale.ROOT, "%.1f%%", 100 * share);
  }

  private static String fixed(double value) {
    return Double.isFinite(value) ? String.format(Locale.ROOT, "%.2f", value) : "-";
  }
}
