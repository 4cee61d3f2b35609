package periscope.tracking.fusion;

import static periscope.tracking.fusion.BiasFilter.HEADING_RAD;
import static periscope.tracking.fusion.BiasFilter.RANGE_M;
import static periscope.tracking.fusion.BiasFilter.X_M;
import static periscope.tracking.fusion.BiasFilter.Y_M;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.simple.SimpleMatrix;
import org.jspecify.annotations.Nullable;
import periscope.site.Pose;
import periscope.site.Vec3;
import periscope.tracking.track.Gates;
import periscope.tracking.track.Mast;
import periscope.tracking.track.Network;
import periscope.tracking.track.Track;

/**
 * Estimates each mast's errors of heading, place and range from the targets that masts share
 * (sensor registration).
 *
 * <p>Two masts' own tracks of one target should lie in one place. Their difference is linear in
 * small biases, so one {@link BiasFilter} holds them all. It rests on the masts' own tracks since a
 * badly biased mast would never join a fused one. What all masts have in common cannot be seen, and
 * stays as surveyed.
 *
 * <p>An estimate has noise of its own, which would spoil a good survey. So the biases are taken out
 * only while the differences are far likelier with them than without. Gross errors are left to a
 * {@link BlunderSearch}.
 */
public final class Registration {
  /** Odds of a thousand to one apply the biases. */
  private static final double PROOF = 7;

  /**
   * A neighbour in the same cell can pull one track's bearing far off, so a bias has to show again
   * and again.
   */
  private static final double MOST_FROM_ONE_SAMPLE = 1;

  /** However much has spoken for one side, this is all that the other has to overcome. */
  private static final double MOST_EVIDENCE = 30;

  /** Two good surveys leave a larger chi-square between their tracks once in twenty. */
  private static final double SUSPECT = 7.8;

  /**
   * A track's errors last until its target has moved about this far, so no new sample is taken
   * before.
   */
  private static final double FRESH_M = 5;

  /** Where and when two masts last shared a target. */
  private record Sample(long timeNs, SimpleMatrix positionM) {}

  private record Pair(int mast, int other, long trackId) {}

  /**
   * All that was learned.
   *
   * @param sensors in the order of the rest
   * @param covariance its lower triangle, row by row
   */
  public record Estimate(
      List<String> sensors,
      List<Double> mean,
      List<Double> covariance,
      List<Long> samples,
      double evidence) {}

  private final Network network;
  private final BiasFilter filter;
  private final long[] samples;
  private final List<List<PlacedTrack>> newest;
  private final List<Map<Long, Long>> bornNs;
  private final Map<Pair, Sample> sampled = new HashMap<>();
  private final List<BlunderSearch> blunders;

  /** Where the first track of each mast was, when the mast was last searched for a blunder. */
  private final Map<Integer, Sample> strayed = new HashMap<>();

  /** The time of the newest scan that was in step. */
  private long latestNs;

  private double evidence;

  private List<Bias> biases = List.of();

  Registration(Network network) {
    this.network = network;
    int masts = network.masts().size();
    filter = new BiasFilter(masts);
    samples = new long[masts];
    blunders = network.masts().stream().map(BlunderSearch::new).toList();
    newest = new ArrayList<>(Collections.nCopies(masts, List.of()));
    bornNs = Stream.<Map<Long, Long>>generate(HashMap::new).limit(masts).toList();
    summarise();
  }

  /** Returns each mast's bias. The list is the same object until something is learned. */
  public List<Bias> biases() {
    return biases;
  }

  public Estimate estimate() {
    return new Estimate(
        names(),
        filter.means(),
        filter.triangle(),
        Arrays.stream(samples).boxed().toList(),
        evidence);
  }

  /** Goes on from an earlier estimate, for the masts that are still there. */
  public void recall(Estimate earlier) {
    int[] was = names().stream().mapToInt(earlier.sensors()::indexOf).toArray();
    filter.recall(earlier.mean(), earlier.covariance(), was);
    Arrays.setAll(
        samples, mast -> was[mast] < 0 ? samples[mast] : earlier.samples().get(was[mast]));
    evidence = earlier.evidence();
    summarise();
  }

  /** Returns where a mast stands, by all that is proven. */
  Pose pose(int mast) {
    Bias bias = biases.get(mast);
    Blunder gross = blunders.get(mast).found();
    Mast surveyed = network.masts().get(mast);
    return evidence > PROOF
        ? surveyed.pose(bias.shiftM(), bias.headingDeg(), bias.rangeOffsetM())
        : gross.equals(Blunder.NONE)
            ? surveyed.pose()
            : surveyed.pose(gross.shiftM(), gross.headingDeg(), gross.rangeM());
  }

  /** Returns how far a mast's clock has been found to be ahead. */
  long clockNs(int mast) {
    return blunders.get(mast).found().clockNs();
  }

  /**
   * Compares a scan's tracks with the newest of the neighbouring masts. One that is out of step can
   * only show a blunder.
   */
  void take(int mast, Look look, boolean inStep) {
    latestNs = inStep ? look.timeNs() - clockNs(mast) : latestNs;
    if (network.masts().get(mast).site.rangeOnly()) {
      return;
    }
    Map<Long, Long> born = bornNs.get(mast);
    born.keySet().retainAll(look.tracks().stream().map(Track::id).toList());
    look.tracks().forEach(track -> born.putIfAbsent(track.id(), look.timeNs()));
    // A young track may be noise, and its bearing is still that of a few plots.
    List<Track> firm =
        look.tracks().stream()
            .filter(
                track ->
                    !track.coasting()
                        && Math.abs(look.timeNs() - born.getOrDefault(track.id(), 0L))
                            > network.windowNs / 2)
            .toList();
    List<PlacedTrack> own =
        firm.stream()
            .map(
                track ->
                    PlacedTrack.of(
                        network.masts().get(mast),
                        blunders.get(mast).found(),
                        track,
                        look.timeNs()))
            .toList();
    newest.set(mast, inStep ? own : List.of());
    if (!own.isEmpty() && fresh(strayed.get(mast), own.get(0))) {
      strayed.put(mast, new Sample(own.get(0).timeNs(), own.get(0).positionM()));
      suspect(mast, firm, own, look.timeNs(), inStep);
    }
    for (PlacedTrack one : newest.get(mast)) {
      for (int other : network.neighbours(mast)) {
        // Each pair of masts is compared from one side only.
        if (other < mast) {
          compare(mast, one, other);
        }
      }
    }
  }

  /**
   * Where none of a mast's tracks is shared, each may be one of the neighbours', if either should
   * have seen the other's.
   */
  private void suspect(
      int mast, List<Track> tracks, List<PlacedTrack> own, long stampNs, boolean inStep) {
    BlunderSearch search = blunders.get(mast);
    String before = search.doubt();
    var pairs = new ArrayList<BlunderSearch.Pair>();
    boolean shared = false;
    for (int other : network.neighbours(mast)) {
      for (PlacedTrack theirs : other == mast ? List.<PlacedTrack>of() : newest.get(other)) {
        for (int i = 0;
            i < own.size()
                && Math.abs(latestNs - theirs.timeNs()) <= 2 * network.masts().get(other).scanNs;
            i++) {
          shared |= inStep && withinTheSurvey(own.get(i), theirs);
          if (covers(mast, theirs) || covers(other, own.get(i))) {
            pairs.add(new BlunderSearch.Pair(tracks.get(i), stampNs, theirs));
          }
        }
      }
    }
    if (shared) {
      search.agree();
    } else if (!pairs.isEmpty() && search.take(pairs, inStep)) {
      // A blunder drags the small biases of all around it.
      Arrays.stream(network.neighbours(mast)).forEach(filter::forget);
      newest.set(mast, List.of());
      evidence = 0;
    }
    if (!search.doubt().equals(before)) {
      summarise();
    }
  }

  private boolean withinTheSurvey(PlacedTrack one, PlacedTrack theirs) {
    SimpleMatrix prior = BiasFilter.prior(1);
    return PlacedTrack.distance(
            one.gapTo(theirs),
            Stream.of(one, theirs)
                .map(
                    track ->
                        track
                            .covariance()
                            .plus(track.byBias().mult(prior).mult(track.byBias().transpose())))
                .reduce(SimpleMatrix::plus)
                .orElseThrow())
        < SUSPECT;
  }

  private boolean covers(int mast, PlacedTrack track) {
    return network.masts().get(mast).faces(PlacedTrack.vector(track.positionM()));
  }

  private boolean fresh(@Nullable Sample last, PlacedTrack one) {
    return last == null
        || (Math.abs(one.timeNs() - last.timeNs()) >= network.windowNs
            && one.positionM().minus(last.positionM()).normF() >= FRESH_M);
  }

  private void compare(int mast, PlacedTrack one, int other) {
    var pair = new Pair(mast, other, one.trackId());
    if (!fresh(sampled.get(pair), one)) {
      return;
    }
    List<PlacedTrack> matches =
        newest.get(other).stream().filter(theirs -> agree(mast, one, other, theirs)).toList();
    // Where two targets are close, a wrong pairing would look like a bias.
    if (matches.size() == 1
        && newest.get(mast).stream()
                .filter(ours -> agree(mast, ours, other, matches.get(0)))
                .count()
            == 1) {
      sampled.keySet().removeIf(old -> !bornNs.get(old.mast()).containsKey(old.trackId()));
      sampled.put(pair, new Sample(one.timeNs(), one.positionM()));
      BiasFilter.Difference difference = filter.difference(mast, one, other, matches.get(0));
      evidence += Math.min(MOST_FROM_ONE_SAMPLE, difference.evidence());
      evidence = Math.max(-MOST_EVIDENCE, Math.min(MOST_EVIDENCE, evidence));
      filter.learn(difference, one.timeNs());
      samples[mast]++;
      samples[other]++;
      summarise();
    }
  }

  private boolean agree(int mast, PlacedTrack one, int other, PlacedTrack theirs) {
    double reachM =
        5 * Math.sqrt(one.covariance().trace() + theirs.covariance().trace())
            + network.masts().get(mast).reachM() / 5;
    if (Math.abs(one.timeNs() - theirs.timeNs()) > 2 * network.masts().get(other).scanNs
        || one.positionM().minus(theirs.positionM()).normF() > reachM) {
      return false;
    }
    return filter.difference(mast, one, other, theirs).distance() < Gates.ONE_PLACE;
  }

  private void summarise() {
    biases = IntStream.range(0, samples.length).mapToObj(this::bias).toList();
  }

  private Bias bias(int mast) {
    BlunderSearch search = blunders.get(mast);
    Blunder gross = search.found();
    return new Bias(
        network.masts().get(mast).name,
        gross.headingDeg() + Math.toDegrees(filter.mean(mast, HEADING_RAD)),
        gross.shiftM().plus(new Vec3(filter.mean(mast, X_M), filter.mean(mast, Y_M), 0)),
        gross.rangeM() + filter.mean(mast, RANGE_M),
        Math.toDegrees(Math.sqrt(filter.variance(mast, HEADING_RAD))),
        Math.sqrt(filter.variance(mast, X_M) + filter.variance(mast, Y_M)),
        Math.sqrt(filter.variance(mast, RANGE_M)),
        samples[mast],
        evidence > PROOF || !gross.equals(Blunder.NONE),
        gross.clockNs() * 1e-9,
        search.doubt());
  }

  private List<String> names() {
    return network.masts().stream().map(mast -> mast.name).toList();
  }
}
