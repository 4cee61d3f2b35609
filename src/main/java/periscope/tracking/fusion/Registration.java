package periscope.tracking.fusion;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.simple.SimpleMatrix;
import periscope.site.Frame;
import periscope.site.ScanGrid;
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
 * small biases, so one Kalman filter holds them all. It rests on the masts' own tracks since a
 * badly biased mast would never join a fused one. What all masts have in common cannot be seen, and
 * stays as surveyed.
 *
 * <p>An estimate has noise of its own, which would spoil a good survey. So the biases are taken out
 * only while the differences are far likelier with them than without.
 */
public final class Registration {
  /** Heading in radians, x, y, and range. */
  private static final int TERMS = 4;

  /** What a compass, a phone's GPS and uncalibrated cables are good for. */
  private static final double[] PRIOR_SIGMAS = {Math.toRadians(2), 2, 2, 2};

  /**
   * A mast may settle or be knocked: this long brings back the doubt that there was at the start.
   */
  private static final double FORGETTING_S = 86_400;

  /** Odds of a thousand to one apply the biases. */
  private static final double PROOF = 7;

  /**
   * A neighbour in the same cell can pull one track's bearing far off, so a bias has to show again
   * and again.
   */
  private static final double MOST_FROM_ONE_SAMPLE = 1;

  /** However much has spoken for one side, this is all that the other has to overcome. */
  private static final double MOST_EVIDENCE = 30;

  /**
   * Bearings from neighbouring beams err by this share of their spacing in a way that depends on
   * the bearing alone, and so does not average out within a track.
   */
  private static final double BEARING_FLOOR = 0.1;

  /**
   * A track's errors last until its target has moved about this far, so no new sample is taken
   * before.
   */
  private static final double FRESH_M = 5;

  /** Stands for the error of an angle that is not measured. */
  private static final double UNKNOWN_RAD = 1;

  /** A mast's track in the fused frame, as surveyed, and how a bias would move it. */
  private record Placed(
      long trackId,
      long timeNs,
      SimpleMatrix positionM,
      SimpleMatrix velocityMps,
      SimpleMatrix covariance,
      SimpleMatrix byBias) {}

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
  private final DMatrixRMaj mean;
  private final DMatrixRMaj covariance;
  private final long[] samples;
  private final List<List<Placed>> newest;
  private final List<Map<Long, Long>> bornNs;
  private final Map<Pair, Sample> sampled = new HashMap<>();
  private double evidence;
  private OptionalLong agedNs = OptionalLong.empty();
  private List<Bias> biases = List.of();

  Registration(Network network) {
    this.network = network;
    int masts = network.masts().size();
    mean = new DMatrixRMaj(TERMS * masts, 1);
    covariance =
        CommonOps_DDRM.diag(
            IntStream.range(0, mean.numRows).mapToDouble(Registration::priorVariance).toArray());
    samples = new long[masts];
    newest = new ArrayList<>(Collections.nCopies(masts, List.of()));
    bornNs = Stream.<Map<Long, Long>>generate(HashMap::new).limit(masts).toList();
    summarise();
  }

  /** Returns each mast's bias. The list is the same object until something is learned. */
  public List<Bias> biases() {
    return biases;
  }

  public Estimate estimate() {
    var triangle = new ArrayList<Double>();
    for (int i = 0; i < mean.numRows; i++) {
      for (int j = 0; j <= i; j++) {
        triangle.add(covariance.get(i, j));
      }
    }
    return new Estimate(
        names(),
        Arrays.stream(mean.data).boxed().toList(),
        triangle,
        Arrays.stream(samples).boxed().toList(),
        evidence);
  }

  /** Goes on from an earlier estimate, for the masts that are still there. */
  public void recall(Estimate earlier) {
    int[] was = names().stream().mapToInt(earlier.sensors()::indexOf).toArray();
    for (int i = 0; i < mean.numRows; i++) {
      if (was[i / TERMS] < 0) {
        continue;
      }
      int row = was[i / TERMS] * TERMS + i % TERMS;
      mean.set(i, earlier.mean().get(row));
      samples[i / TERMS] = earlier.samples().get(was[i / TERMS]);
      for (int j = 0; j < mean.numRows; j++) {
        int column = was[j / TERMS] * TERMS + j % TERMS;
        int high = Math.max(row, column);
        covariance.set(
            i,
            j,
            column < 0
                ? 0
                : earlier.covariance().get(high * (high + 1) / 2 + Math.min(row, column)));
      }
    }
    evidence = earlier.evidence();
    summarise();
  }

  Bias bias(int mast) {
    return biases.get(mast);
  }

  /** Compares a scan's tracks with the newest of the neighbouring masts. */
  void take(int mast, Look look) {
    if (network.masts().get(mast).site.rangeOnly()) {
      return;
    }
    Map<Long, Long> born = bornNs.get(mast);
    born.keySet().retainAll(look.tracks().stream().map(Track::id).toList());
    look.tracks().forEach(track -> born.putIfAbsent(track.id(), look.timeNs()));
    // A young track may be noise, and its bearing is still that of a few plots.
    List<Placed> own =
        look.tracks().stream()
            .filter(
                track ->
                    !track.coasting()
                        && look.timeNs() - born.getOrDefault(track.id(), 0L) > network.windowNs / 2)
            .map(track -> place(network.masts().get(mast), track, look.timeNs()))
            .toList();
    newest.set(mast, own);
    for (Placed one : own) {
      for (int other : network.neighbours(mast)) {
        // Each pair of masts is compared from one side only.
        if (other < mast) {
          compare(mast, one, other);
        }
      }
    }
  }

  private void compare(int mast, Placed one, int other) {
    var pair = new Pair(mast, other, one.trackId());
    Sample last = sampled.get(pair);
    if (last != null
        && (Math.abs(one.timeNs() - last.timeNs()) < network.windowNs
            || one.positionM().minus(last.positionM()).normF() < FRESH_M)) {
      return;
    }
    List<Placed> matches =
        newest.get(other).stream().filter(theirs -> agree(mast, one, other, theirs)).toList();
    // Where two targets are close, a wrong pairing would look like a bias.
    if (matches.size() == 1
        && newest.get(mast).stream()
                .filter(ours -> agree(mast, ours, other, matches.get(0)))
                .count()
            == 1) {
      sampled.keySet().removeIf(old -> !bornNs.get(old.mast()).containsKey(old.trackId()));
      sampled.put(pair, new Sample(one.timeNs(), one.positionM()));
      learn(new Difference(mast, one, other, matches.get(0)), one.timeNs());
      samples[mast]++;
      samples[other]++;
      summarise();
    }
  }

  private boolean agree(int mast, Placed one, int other, Placed theirs) {
    double reachM =
        5 * Math.sqrt(one.covariance().trace() + theirs.covariance().trace())
            + network.masts().get(mast).reachM() / 5;
    if (Math.abs(one.timeNs() - theirs.timeNs()) > 2 * network.masts().get(other).scanNs
        || one.positionM().minus(theirs.positionM()).normF() > reachM) {
      return false;
    }
    var difference = new Difference(mast, one, other, theirs);
    return distance(difference.innovation, difference.spread) < Gates.ONE_PLACE;
  }

  /** The gap between two masts' tracks, as a measurement of their eight biases. */
  private final class Difference {
    final int[] terms;
    final SimpleMatrix gapM;
    final SimpleMatrix noise;
    final SimpleMatrix jacobian;
    final SimpleMatrix innovation;
    final SimpleMatrix spread;

    Difference(int mast, Placed one, int other, Placed theirs) {
      terms =
          IntStream.range(0, 2 * TERMS)
              .map(i -> (i < TERMS ? mast : other) * TERMS + i % TERMS)
              .toArray();
      gapM =
          theirs
              .positionM()
              .plus((one.timeNs() - theirs.timeNs()) * 1e-9, theirs.velocityMps())
              .minus(one.positionM());
      noise = one.covariance().plus(theirs.covariance());
      jacobian = one.byBias().concatColumns(theirs.byBias().negative());
      innovation =
          gapM.minus(
              jacobian.mult(
                  SimpleMatrix.wrap(
                      CommonOps_DDRM.extract(mean, terms, terms.length, new int[1], 1, null))));
      spread =
          noise.plus(
              jacobian
                  .mult(
                      SimpleMatrix.wrap(
                          CommonOps_DDRM.extract(
                              covariance, terms, terms.length, terms, terms.length, null)))
                  .mult(jacobian.transpose()));
    }
  }

  private void learn(Difference difference, long timeNs) {
    double forgotten = Math.min(1, Math.abs(timeNs - agedNs.orElse(timeNs)) * 1e-9 / FORGETTING_S);
    agedNs = OptionalLong.of(timeNs);
    evidence +=
        Math.min(
            MOST_FROM_ONE_SAMPLE,
            logLikelihood(difference.innovation, difference.spread)
                - logLikelihood(difference.gapM, difference.noise));
    evidence = Math.max(-MOST_EVIDENCE, Math.min(MOST_EVIDENCE, evidence));
    int[] all = IntStream.range(0, mean.numRows).toArray();
    SimpleMatrix cross =
        SimpleMatrix.wrap(
                CommonOps_DDRM.extract(
                    covariance, all, all.length, difference.terms, difference.terms.length, null))
            .mult(difference.jacobian.transpose());
    SimpleMatrix gain = cross.mult(difference.spread.invert());
    CommonOps_DDRM.multAdd(gain.getDDRM(), difference.innovation.getDDRM(), mean);
    CommonOps_DDRM.multAdd(-1, gain.getDDRM(), cross.transpose().getDDRM(), covariance);
    for (int i : all) {
      covariance.add(i, i, forgotten * Math.max(0, priorVariance(i) - covariance.get(i, i)));
    }
  }

  private static Placed place(Mast mast, Track track, long timeNs) {
    Frame frame = mast.siteFrame;
    Vec3 offsetM = track.positionM().minus(mast.site.originM());
    SimpleMatrix turn = column(frame.x()).concatColumns(column(frame.y()), column(frame.z()));
    // Turning the mast clockwise moves a target this way, for each radian.
    SimpleMatrix sideways = column(frame.turn(new Vec3(offsetM.y(), -offsetM.x(), 0)));
    SimpleMatrix outward =
        column(
            frame.turn(
                offsetM.times(
                    mast.site.pose().stretch(track.positionM()) / Math.max(offsetM.norm(), 1))));
    var own =
        new SimpleMatrix(
            3, 3, true, track.positionCovariance().stream().mapToDouble(value -> value).toArray());
    SimpleMatrix covariance =
        turn.mult(own)
            .mult(turn.transpose())
            .plus(
                Math.pow(BEARING_FLOOR * Math.toRadians(mast.site.scan().azimuthSpacingDeg()), 2),
                sideways.mult(sideways.transpose()));
    // A track is held to the centre of a lone beam, which is the same error in every sample.
    SimpleMatrix upward =
        column(frame.turn(new Vec3(offsetM.y(), -offsetM.x(), 0).unit().cross(offsetM)));
    ScanGrid scan = mast.site.scan();
    if (scan.elevationsDeg().size() == 1) {
      covariance = covariance.plus(UNKNOWN_RAD * UNKNOWN_RAD, upward.mult(upward.transpose()));
    }
    if (scan.azimuthsDeg().size() == 1) {
      covariance = covariance.plus(UNKNOWN_RAD * UNKNOWN_RAD, sideways.mult(sideways.transpose()));
    }
    return new Placed(
        track.id(),
        timeNs,
        column(frame.place(track.positionM())),
        column(frame.turn(track.velocityMps())),
        covariance,
        sideways.concatColumns(
            column(new Vec3(1, 0, 0)), column(new Vec3(0, 1, 0)), outward.negative()));
  }

  private void summarise() {
    biases =
        IntStream.range(0, samples.length)
            .mapToObj(
                mast -> {
                  int at = mast * TERMS;
                  IntToDoubleFunction variance = term -> covariance.get(at + term, at + term);
                  return new Bias(
                      network.masts().get(mast).name,
                      Math.toDegrees(mean.get(at)),
                      new Vec3(mean.get(at + 1), mean.get(at + 2), 0),
                      mean.get(at + 3),
                      Math.toDegrees(Math.sqrt(variance.applyAsDouble(0))),
                      Math.sqrt(variance.applyAsDouble(1) + variance.applyAsDouble(2)),
                      Math.sqrt(variance.applyAsDouble(3)),
                      samples[mast],
                      evidence > PROOF);
                })
            .toList();
  }

  private List<String> names() {
    return network.masts().stream().map(mast -> mast.name).toList();
  }

  private static double priorVariance(int term) {
    return Math.pow(PRIOR_SIGMAS[term % TERMS], 2);
  }

  private static double distance(SimpleMatrix off, SimpleMatrix spread) {
    return off.dot(spread.invert().mult(off));
  }

  private static double logLikelihood(SimpleMatrix off, SimpleMatrix spread) {
    return -(distance(off, spread) + Math.log(spread.determinant())) / 2;
  }

  private static SimpleMatrix column(Vec3 vector) {
    return new SimpleMatrix(new double[] {vector.x(), vector.y(), vector.z()});
  }
}
