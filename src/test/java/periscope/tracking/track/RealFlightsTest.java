package periscope.tracking.track;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.simple.SimpleMatrix;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.detection.Plot;
import periscope.detection.Scan;
import periscope.site.Direction;
import periscope.site.Radio;
import periscope.site.Vec3;

/** Flights before a panel of 4 × 2 antennas, as plots with the errors that they state. */
class RealFlightsTest {
  private static final String YARD =
      """
      radio: {subcarriers: 256, subcarrier_spacing_hz: 360e3, symbols: 64, symbol_s: 2.5e-4, guard_symbols: 336}
      base_station: {position_m: [0, 0, 0], rx_elements: [4, 2]}
      ris: {enabled: false}
      scan: {azimuths_deg: [-45, -30, -15, 0, 15, 30, 45], elevations_deg: [0, 20, 40], subvolume_deg: [15, 20],
             range_m: {from: 10, to: 250, steps: 150}, range_rate_mps: {from: -30, to: 30, steps: 25}}
      tracker: {max_speed_mps: 30}
      """;

  /** About what that site's calibration gives. */
  private static final double THRESHOLD = 18;

  /** A path gives null while its body is not there. */
  private record Body(DoubleFunction<@Nullable Vec3> path, double snr) {}

  private record Seen(double timeS, List<Track> tracks) {}

  private final SplittableRandom random = new SplittableRandom(26);

  @Test
  void aSortieIsOneTrackWhoseCovarianceIsHonest() {
    Body drone =
        new Body(
            legs(
                new double[][] {
                  {0, -20, 80, 0}, {6, -20, 80, 25}, {16, -20, 80, 25}, {22, 25, 80, 25},
                  {24, 25, 80, 25}, {30, 25, 130, 25}, {36, -20, 130, 35}, {40, -20, 130, 35}
                }),
            300);
    List<Seen> seen = fly(40, List.of(drone)).subList(5, 400);

    assertThat(seen)
        .allSatisfy(scan -> assertThat(scan.tracks()).extracting(Track::id).containsExactly(1L));
    double[] errors =
        seen.stream().mapToDouble(scan -> normalisedError(scan, drone)).sorted().toArray();
    // Chi-square of three degrees has a mean of 3, and passes 7.8 once in twenty.
    assertThat(Arrays.stream(errors).average().orElseThrow()).isBetween(1.0, 4.0);
    assertThat(errors[errors.length * 95 / 100]).isLessThan(7.8);
    assertThat(seen.get(150).tracks().get(0).kind())
        .as("it hovers aloft")
        .isEqualTo(Kind.ROTORCRAFT);
  }

  @Test
  void anOrbitWithNoRangeRateIsOneTrack() {
    Body drone = new Body(t -> new Direction(3.4 * t - 35, 15).unit().times(95), 300);

    assertFollowed(fly(20, List.of(drone)).subList(20, 200), List.of(drone), 4);
  }

  @Test
  void aWeakerDroneJustBehindAnotherIsASecondTrack() {
    Vec3 way = new Direction(9, 18).unit();
    List<Body> pair =
        List.of(
            new Body(t -> way.times(64 + 6 * t), 1000),
            new Body(t -> way.times(67.5 + 6 * t), 300));

    assertFollowed(fly(10, pair).subList(30, 100), pair, 3.4);
  }

  @Test
  void anIdDoesNotPassToAnotherBodyNearby() {
    Body first = new Body(t -> t < 5 ? new Vec3(0, 100 + 5 * t, 20) : null, 300);
    Body second = new Body(t -> t > 5.5 ? new Vec3(40, 160 - 8 * t, 20) : null, 300);
    List<Seen> seen = fly(10, List.of(first, second));

    assertThat(seen.get(40).tracks()).extracting(Track::id).containsExactly(1L);
    assertThat(seen.get(90).tracks()).extracting(Track::id).containsExactly(2L);
  }

  @Test
  void aDroneGetsItsIdBackAfterTwoSecondsOutOfSight() {
    Body drone = new Body(t -> t > 4 && t < 6 ? null : new Vec3(3 * t, 100 + 5 * t, 20), 300);

    assertThat(fly(8, List.of(drone)).get(79).tracks()).extracting(Track::id).containsExactly(1L);
  }

  @ParameterizedTest
  @ValueSource(doubles = {6, -12})
  void anAliasedRangeRateGivesTheTrueVelocity(double speedMps) {
    Body drone = new Body(t -> new Vec3(10, 130 + speedMps * t, 15), 600);
    List<Seen> seen =
        fly(
            6,
            List.of(drone),
            "{radio: {symbols: 20, symbol_s: 5e-3, guard_symbols: 0}, scan: {range_rate_mps: {from: -4.2, to: 4.2}}}");

    assertFollowed(seen.subList(10, 60), List.of(drone), 5);
    assertThat(seen.get(59).tracks().get(0).velocityMps().y())
        .isBetween(speedMps - 1, speedMps + 1);
  }

  @Test
  void rainMakesFewTracksAndHidesNoDroneOfAnotherSpeed() {
    Body drone = new Body(t -> t > 6 ? new Vec3(0, 40 + 10 * t, 20) : null, 100);
    Stream<Body> rain =
        Stream.generate(
            () -> {
              Vec3 start = new Direction(random.nextDouble(-45, 45), random.nextDouble(40)).unit();
              double rangeM = random.nextDouble(60, 240);
              return new Body(t -> start.times(rangeM - 4 * t), 7);
            });
    List<Seen> seen =
        fly(10, Stream.concat(Stream.of(drone), rain.limit(200)).toList()).subList(70, 100);

    assertThat(seen)
        .allMatch(scan -> nearest(scan, drone).positionM().minus(at(drone, scan)).norm() < 8);
    assertThat(seen.stream().mapToInt(scan -> scan.tracks().size() - 1).average().orElseThrow())
        .isLessThan(1);
  }

  @Test
  void noTrackStartsInAnIgnoredZoneButOneMayEnterIt() {
    Body car = new Body(t -> new Vec3(-30 + 8 * t, 40, 0.5), 3000);
    Body drone = new Body(t -> new Vec3(20, 80 - 5 * t, Math.max(1, 30 - 5 * t)), 3000);
    String road =
        "tracker: {ignore: [{corners_m: [[-99, 35], [99, 35], [99, 48], [-99, 48]], height_m: [-9, 9]}]}";

    assertFollowed(fly(8, List.of(car, drone), road).subList(5, 80), List.of(drone), 4);
    assertThat(nearest(fly(4, List.of(car, drone)).get(39), car).kind()).isEqualTo(Kind.GROUND);
  }

  private List<Seen> fly(double seconds, List<Body> bodies, String... changes) {
    Configuration site =
        Fixtures.configuration(
            Stream.concat(Stream.of(YARD), Stream.of(changes)).toArray(String[]::new));
    Tracker tracker = Tracker.of(site.site(), site.detector(), site.tracker(), THRESHOLD);
    var seen = new ArrayList<Seen>();
    for (long timeNs = 0; timeNs < seconds * 1e9; timeNs += 100_000_000) {
      var plots = new ArrayList<Plot>();
      for (Body body : bodies) {
        double statistic = body.snr() * Math.exp(0.5 * random.nextGaussian());
        if (body.path().apply(timeNs * 1e-9) != null && statistic > 4) {
          plot(body, timeNs, statistic, site.site().radio(), plots);
        }
      }
      plots.sort(Comparator.comparingDouble(plot -> -plot.statistic()));
      seen.add(new Seen(timeNs * 1e-9, tracker.update(new Scan(timeNs, plots, new BitSet()))));
    }
    return seen;
  }

  private void plot(Body body, long timeNs, double statistic, Radio radio, List<Plot> into) {
    Vec3 at = body.path().apply(timeNs * 1e-9 + radio.middleS());
    Vec3 next = body.path().apply(timeNs * 1e-9 + radio.middleS() + 1e-4);
    if (at == null || next == null) {
      return;
    }
    double cells = Math.hypot(0.39 / Math.sqrt(statistic), 0.04);
    float rangeSigma = (float) (cells * radio.rangeResolutionM());
    float rateSigma = (float) (cells * radio.rateResolutionMps());
    float azimuthSigma = (float) (11.5 / Math.sqrt(statistic));
    float elevationSigma = (float) (26 / Math.sqrt(statistic));
    double rateMps = (next.norm() - at.norm()) / 1e-4 + rateSigma * random.nextGaussian();
    into.add(
        new Plot(
            statistic,
            at.norm() + rangeSigma * random.nextGaussian(),
            Direction.of(at).azimuthDeg() + azimuthSigma * random.nextGaussian(),
            Direction.of(at).elevationDeg() + elevationSigma * random.nextGaussian(),
            Math.IEEEremainder(rateMps, radio.unambiguousRateMps()),
            timeNs,
            (float) (0.8 * statistic - 1.6),
            rangeSigma,
            rateSigma,
            azimuthSigma,
            elevationSigma,
            (float) statistic,
            false));
  }

  /** Exactly these bodies are tracked in every scan, each under one id. */
  private static void assertFollowed(List<Seen> seen, List<Body> bodies, double withinM) {
    assertThat(seen).allMatch(scan -> scan.tracks().size() == bodies.size());
    for (Body body : bodies) {
      assertThat(seen)
          .allMatch(scan -> nearest(scan, body).positionM().minus(at(body, scan)).norm() < withinM);
    }
    assertThat(seen.stream().flatMap(scan -> scan.tracks().stream()).map(Track::id).distinct())
        .hasSameSizeAs(bodies);
  }

  private static Track nearest(Seen scan, Body body) {
    return scan.tracks().stream()
        .min(Comparator.comparingDouble(track -> track.positionM().minus(at(body, scan)).norm()))
        .orElseThrow();
  }

  private static Vec3 at(Body body, Seen scan) {
    return Objects.requireNonNull(body.path().apply(scan.timeS()));
  }

  private static double normalisedError(Seen scan, Body body) {
    Track track = nearest(scan, body);
    Vec3 off = track.positionM().minus(at(body, scan));
    var error = new SimpleMatrix(new double[] {off.x(), off.y(), off.z()});
    double[] covariance = track.positionCovariance().stream().mapToDouble(value -> value).toArray();
    return error.dot(new SimpleMatrix(3, 3, true, covariance).solve(error));
  }

  /** A path through (time, x, y, z), which brakes to a halt at each. */
  private static DoubleFunction<@Nullable Vec3> legs(double[][] stops) {
    return t -> {
      int leg = (int) IntStream.range(1, stops.length - 1).filter(i -> stops[i][0] < t).count();
      double[] from = stops[leg];
      double[] to = stops[leg + 1];
      double part = (1 - Math.cos(Math.PI * (t - from[0]) / (to[0] - from[0]))) / 2;
      return new Vec3(from[1], from[2], from[3])
          .times(1 - part)
          .plus(new Vec3(to[1], to[2], to[3]).times(part));
    };
  }
}
