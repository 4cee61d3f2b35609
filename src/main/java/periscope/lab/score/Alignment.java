package periscope.lab.score;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import periscope.config.ConfigurationException;
import periscope.formats.arrays.UnreadableFileException;
import periscope.formats.flight.FlightLog;
import periscope.site.Course;
import periscope.site.Vec3;
import periscope.tracking.track.Track;

/**
 * Finds the offsets of a log's clock and height that lay its path best on the tracks. It goes by
 * the ground plane, which the height does not touch.
 */
public final class Alignment {
  /**
   * Two clocks that both claim UTC differ by less. Further off, the log is another flight's, maybe
   * of the same route.
   */
  private static final double MOST_OFFSET_S = 120;

  /** The zones reach from 12 hours behind UTC to 14 ahead. */
  private static final double MOST_ZONE_S = 14 * 3600 + MOST_OFFSET_S;

  /** At 20 m/s, the nearest step is off by a quarter of the gate. */
  private static final double STEP_S = 0.25;

  private static final int MOST_STEPS = 60_000;
  private static final int COARSE_SCANS = 200;
  private static final int FINE_SCANS = 4000;
  private static final int CANDIDATES = 6;

  /** A track's error lasts about this long, so that reports within it count as one. */
  private static final double ERROR_LASTS_S = 2;

  /** With fewer reports on the path, a fit may be chance. */
  private static final int FEWEST_PAIRS = 5;

  /** No sensor of this kind sees so far. */
  private static final double FURTHEST_M = 20_000;

  private final Run run;
  private final FlightLog log;
  private final Distance distance;
  private final Course course;
  private final List<String> doubts = new ArrayList<>();

  private record Pair(double timeS, Vec3 errorM, double squareM2, double speedMps) {}

  private Alignment(Run run, FlightLog log, Distance distance) throws UnreadableFileException {
    this.run = run;
    this.log = log;
    this.distance = distance == Distance.RANGE ? distance : Distance.GROUND;
    if (run.location().isEmpty() && !log.inSite()) {
      throw new ConfigurationException(
          "a flight log is placed by the site's location; give --config with location: {latitude_deg, longitude_deg, altitude_m, heading_deg}");
    }
    Course own = log.seenFrom(run.location().orElse(log.start()));
    boolean undated =
        log.clock() == FlightLog.Clock.TIME_OF_DAY && run.fromS() > FlightLog.FIRST_DATE_S;
    course =
        own.moved(
            undated
                ? FlightLog.DAY_S * Math.rint((run.fromS() - own.fromS()) / FlightLog.DAY_S)
                : 0,
            place -> place);
    double nearestM =
        course.placesM().stream()
            .mapToDouble(place -> place.minus(run.pose().receiver().originM()).norm())
            .min()
            .orElseThrow();
    if (nearestM > FURTHEST_M) {
      throw new UnreadableFileException(
          log.name(),
          "never comes nearer to the site than "
              + Math.round(nearestM / 1000)
              + " km; check location, and the signs and the order of latitude and longitude");
    }
  }

  /** Places a log. An offset that is not given is estimated. */
  public static Truth of(
      Run run,
      FlightLog log,
      Distance distance,
      OptionalDouble timeOffsetS,
      OptionalDouble heightOffsetM)
      throws UnreadableFileException {
    return new Alignment(run, log, distance)
        .truth(
            timeOffsetS,
            distance == Distance.SPACE
                ? heightOffsetM
                : OptionalDouble.of(heightOffsetM.orElse(0)));
  }

  private Truth truth(OptionalDouble givenS, OptionalDouble givenM) throws UnreadableFileException {
    double reachS =
        givenS.isPresent()
            ? 0
            : run.fromS() < FlightLog.FIRST_DATE_S || log.clock() == FlightLog.Clock.RELATIVE
                ? Double.POSITIVE_INFINITY
                : log.clock() == FlightLog.Clock.UTC ? MOST_OFFSET_S : MOST_ZONE_S;
    double lowS = Math.max(givenS.orElse(0) - reachS, run.fromS() - course.untilS());
    double highS = Math.min(givenS.orElse(0) + reachS, run.untilS() - course.fromS());
    if (lowS > highS) {
      throw apart(givenS.orElse(0));
    }
    double offsetS = givenS.isPresent() ? givenS.getAsDouble() : search(lowS, highS);
    List<Pair> pairs = pairs(run.scans(), offsetS);
    double sigmaS =
        givenS.isPresent()
            ? 0
            : sigma(pairs, Pair::squareM2)
                / Math.sqrt(
                    pairs.stream()
                            .mapToDouble(pair -> pair.speedMps * pair.speedMps)
                            .average()
                            .orElse(0)
                        * (distance == Distance.RANGE ? 1 : 2));
    if (!(sigmaS < ERROR_LASTS_S) && gapS(0) <= 0) {
      doubts.add("the tracks do not show the offset of its clock, so that is taken as 0");
      offsetS = 0;
      sigmaS = Double.POSITIVE_INFINITY;
      pairs = pairs(run.scans(), 0);
    } else if (givenS.isEmpty() && pairs.size() < FEWEST_PAIRS) {
      throw new UnreadableFileException(
          log.name(),
          "fits the tracks at no offset of its clock, and as it stands "
              + when(0)
              + ". "
              + miss()
              + "; give --time-offset");
    }
    if (pairs.size() < FEWEST_PAIRS) {
      doubts.add("no track follows it. " + miss());
    }
    double[] heightsM = pairs.stream().mapToDouble(pair -> pair.errorM.z()).sorted().toArray();
    double heightM =
        givenM.orElse(heightsM.length < FEWEST_PAIRS ? 0 : heightsM[heightsM.length / 2]);
    // The median's error is a quarter more than the mean's.
    double sigmaM =
        givenM.isPresent()
            ? 0
            : 1.25 * sigma(pairs, pair -> Math.pow(pair.errorM.z() - heightM, 2));
    return new Truth(
        log.name(),
        course.moved(offsetS, place -> place.plus(new Vec3(0, 0, heightM))),
        offsetS,
        sigmaS,
        heightM,
        sigmaM,
        List.copyOf(doubts));
  }

  private double search(double lowS, double highS) {
    List<Run.Scan> few = some(COARSE_SCANS);
    List<Run.Scan> many = some(FINE_SCANS);
    double stepS = Math.max(STEP_S, (highS - lowS) / MOST_STEPS);
    double[] gains =
        IntStream.rangeClosed(0, (int) ((highS - lowS) / stepS))
            .mapToDouble(i -> gain(few, lowS + i * stepS))
            .toArray();
    var peaks = new ArrayList<double[]>();
    for (int i :
        IntStream.range(0, gains.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -gains[i]))
            .toList()) {
      double coarseS = lowS + i * stepS;
      if (peaks.size() < CANDIDATES
          && peaks.stream()
              .allMatch(peak -> Math.abs(peak[0] - coarseS) > 2 * ERROR_LASTS_S + stepS)) {
        double bestS = coarseS;
        for (double byS = stepS / 2; byS > 2e-4; byS /= 8) {
          double aroundS = bestS;
          double strideS = byS;
          bestS =
              IntStream.rangeClosed(-8, 8)
                  .mapToObj(k -> aroundS + k * strideS)
                  .max(Comparator.comparingDouble(offsetS -> gain(many, offsetS)))
                  .orElseThrow();
        }
        peaks.add(new double[] {bestS, gain(many, bestS)});
      }
    }
    peaks.sort(Comparator.comparingDouble(peak -> -peak[1]));
    if (peaks.size() > 1 && peaks.get(1)[1] > 0.9 * peaks.get(0)[1] && peaks.get(1)[1] > 0) {
      doubts.add(
          String.format(
              Locale.ROOT,
              "its path fits almost as well at a time offset of %.2f s, as one that repeats does; give --time-offset if you know it",
              peaks.get(1)[0]));
    }
    return peaks.get(0)[0];
  }

  /** What GOSPA saves by the pairs. */
  private double gain(List<Run.Scan> scans, double offsetS) {
    return pairs(scans, offsetS).stream()
        .mapToDouble(pair -> Score.GATE_M * Score.GATE_M - pair.squareM2)
        .sum();
  }

  private List<Pair> pairs(List<Run.Scan> scans, double offsetS) {
    var pairs = new ArrayList<Pair>();
    for (Run.Scan scan : scans) {
      double timeS = scan.timeS() - offsetS;
      if (course.knownAt(timeS)) {
        Vec3 body = course.positionAt(timeS);
        ToDoubleFunction<Track> off =
            track -> distance.between(run.pose(), track.positionM(), body);
        scan.tracks().stream()
            .min(Comparator.comparingDouble(off))
            .filter(track -> off.applyAsDouble(track) < Score.GATE_M)
            .ifPresent(
                track ->
                    pairs.add(
                        new Pair(
                            timeS,
                            track.positionM().minus(body),
                            Math.pow(off.applyAsDouble(track), 2),
                            distance.between(
                                run.pose(),
                                course.positionAt(timeS + 0.5),
                                course.positionAt(timeS - 0.5)))));
      }
    }
    return pairs;
  }

  /** Returns the error of a mean over the pairs, given each one's squared error. */
  private static double sigma(List<Pair> pairs, ToDoubleFunction<Pair> square) {
    long independent =
        pairs.stream().mapToLong(pair -> (long) (pair.timeS / ERROR_LASTS_S)).distinct().count();
    return pairs.size() < FEWEST_PAIRS
        ? Double.POSITIVE_INFINITY
        : Math.sqrt(pairs.stream().mapToDouble(square).average().orElseThrow() / independent);
  }

  private List<Run.Scan> some(int most) {
    List<Run.Scan> tracked = run.scans().stream().filter(scan -> !scan.tracks().isEmpty()).toList();
    int count = Math.min(most, tracked.size());
    return IntStream.range(0, count)
        .mapToObj(i -> tracked.get((int) ((long) i * tracked.size() / count)))
        .toList();
  }

  private UnreadableFileException apart(double offsetS) {
    double fitS = search(run.fromS() - course.untilS(), run.untilS() - course.fromS());
    return new UnreadableFileException(
        log.name(),
        when(offsetS)
            + (pairs(run.scans(), fitS).size() < FEWEST_PAIRS
                ? "; is it the right flight?"
                : String.format(
                    Locale.ROOT, "; its path fits the tracks best with --time-offset=%.2f", fitS)));
  }

  private double gapS(double offsetS) {
    return Math.max(
        run.fromS() - course.untilS() - offsetS, course.fromS() + offsetS - run.untilS());
  }

  private String when(double offsetS) {
    double gapS = gapS(offsetS);
    String span =
        gapS > 2 * FlightLog.DAY_S
            ? Math.round(gapS / FlightLog.DAY_S) + " days"
            : gapS > 7200
                ? String.format(Locale.ROOT, "%.1f hours", gapS / 3600)
                : Math.round(gapS) + " s";
    return run.fromS() > course.untilS() + offsetS
        ? "ends " + span + " before the reports begin"
        : "begins " + span + " after the reports end";
  }

  private String miss() {
    List<Run.Scan> scans = some(COARSE_SCANS);
    OptionalDouble nearestM =
        scans.stream()
            .flatMap(scan -> scan.tracks().stream())
            .mapToDouble(
                track ->
                    course.placesM().stream()
                        .mapToDouble(
                            place -> distance.between(run.pose(), track.positionM(), place))
                        .min()
                        .orElseThrow())
            .min();
    return nearestM.isEmpty()
        ? "The reports hold no track"
        : "At any time, the nearest track lies "
            + Math.round(nearestM.getAsDouble())
            + " m from its path; check location and its heading_deg";
  }
}
