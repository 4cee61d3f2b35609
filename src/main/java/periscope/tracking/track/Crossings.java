package periscope.tracking.track;

import static periscope.tracking.track.Kinematics.POSITION;
import static periscope.tracking.track.Kinematics.VELOCITY;
import static periscope.tracking.track.Measurement.square;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import periscope.site.Frame;
import periscope.site.Pose;
import periscope.site.Vec3;

/**
 * Finds new targets where the ellipsoids of masts that measure no bearing cross.
 *
 * <p>Each such mast's own tracker gives a range and a range rate for each body. Any three of them
 * cross somewhere, and a fourth fits a false crossing for a moment only. So every choice of tracks
 * gathers a score from scan to scan, and becomes a target once it leads all that share a track with
 * it.
 */
final class Crossings {
  /** A crossing, and the log of its odds against its best rival. */
  record Found(Kinematics kinematics, double logOdds) {}

  private static final int FEWEST_LINKS = 3;

  /** Further links add little, and multiply the choices. */
  private static final int MOST_LINKS = 5;

  /** This bounds a scan's time; eight new bodies at once on four links need about so many fits. */
  private static final int MOST_FITS = 8192;

  /** A true crossing's chi-square is 1 for each spare measurement, and this much is even odds. */
  private static final double EVEN_MISFIT = 3;

  /** Three links leave nothing spare, so they must stay without a rival for twenty scans. */
  private static final double LASTING = 0.5;

  private static final double LEAD = 10;

  // What the survey and a body's size add to a track's errors.
  private static final double SLACK_M = 0.5;
  private static final double SLACK_MPS = 0.2;

  /** The fit of a true crossing ends within about six. */
  private static final int MOST_STEPS = 12;

  /** One mast's track. */
  private record Shell(
      int mast,
      long id,
      Pose pose,
      long timeNs,
      double rangeM,
      double rateMps,
      double rangeVariance,
      double rateVariance) {}

  private record Choice(Set<List<Long>> tracks, Kinematics kinematics, double score) {
    /** A part of a choice is no rival to the whole, but the whole is one to its parts. */
    boolean rivals(Choice other) {
      return !other.tracks.containsAll(tracks) && !Collections.disjoint(tracks, other.tracks);
    }
  }

  private final Network network;
  private final Map<Integer, List<Shell>> shells = new HashMap<>();
  private final Path path = new Path();
  private final double[] row = new double[Kinematics.SIZE];

  /** The scores of the last round, by the mast that led it. */
  private final Map<Integer, Map<Set<List<Long>>, Double>> scores = new HashMap<>();

  private int fits;

  Crossings(Network network) {
    this.network = network;
  }

  /** Takes the tracks of a mast, in its site's coordinates, and returns the new targets. */
  List<Found> take(int mast, Pose pose, long timeNs, List<Track> tracks, List<Target> known) {
    Mast own = network.masts().get(mast);
    shells.put(
        mast,
        tracks.stream()
            .filter(track -> !track.coasting())
            .map(track -> shell(mast, own.site.pose(), pose, timeNs, track))
            .toList());
    List<List<Shell>> links =
        Arrays.stream(network.neighbours(mast))
            .mapToObj(
                other ->
                    shells.getOrDefault(other, List.of()).stream()
                        .filter(
                            shell ->
                                Math.abs(timeNs - shell.timeNs) < network.windowNs
                                    && known.stream().noneMatch(target -> explains(target, shell)))
                        .toList())
            .filter(link -> !link.isEmpty())
            .limit(MOST_LINKS)
            .toList();
    Map<Set<List<Long>>, Double> before = scores.remove(mast);
    // One mast leads, so that a scan counts once.
    if (links.size() < FEWEST_LINKS || links.get(0).get(0).mast != mast) {
      return List.of();
    }
    var choices = new ArrayList<Choice>();
    fits = 0;
    choose(links, List.of(), timeNs, before == null ? Map.of() : before, choices);
    scores.put(mast, choices.stream().collect(Collectors.toMap(Choice::tracks, Choice::score)));
    var found = new ArrayList<Found>();
    for (Choice choice : choices) {
      double lead =
          choice.score < LEAD
              ? 0
              : choice.score
                  - choices.stream()
                      .filter(other -> other.rivals(choice))
                      .mapToDouble(Choice::score)
                      .reduce(0, Math::max);
      if (lead >= LEAD) {
        found.add(new Found(choice.kinematics, lead));
      }
    }
    return found;
  }

  /** Extends a choice by a track of each further link, or by none, as far as they cross. */
  private void choose(
      List<List<Shell>> links,
      List<Shell> chosen,
      long timeNs,
      Map<Set<List<Long>>, Double> before,
      List<Choice> choices) {
    for (int link = 0; link < links.size(); link++) {
      for (Shell shell : links.get(link)) {
        List<Shell> more = Stream.concat(chosen.stream(), Stream.of(shell)).toList();
        if (more.size() >= FEWEST_LINKS) {
          var crossing = new Kinematics();
          double misfit = ++fits > MOST_FITS ? Double.NaN : fit(more, timeNs, crossing);
          if (!(misfit < Measurement.GATE)) {
            continue;
          }
          Set<List<Long>> tracks =
              more.stream()
                  .map(one -> List.of((long) one.mast, one.id))
                  .collect(Collectors.toSet());
          int spare = 2 * (more.size() - FEWEST_LINKS);
          double score =
              before.getOrDefault(tracks, 0.0) + LASTING + (EVEN_MISFIT * spare - misfit) / 2;
          choices.add(new Choice(tracks, crossing, Math.max(0, score)));
        }
        choose(links.subList(link + 1, links.size()), more, timeNs, before, choices);
      }
    }
  }

  /**
   * Crosses them with an iterated Kalman update, and returns the chi-square. Masts in one plane
   * cannot tell a body from its image below that, so the search starts above them.
   */
  private double fit(List<Shell> chosen, long timeNs, Kinematics crossing) {
    double sizeM =
        chosen.stream()
            .mapToDouble(shell -> shell.rangeM + shell.pose.baselineM() / 2)
            .average()
            .orElseThrow();
    Vec3 middleM =
        chosen.stream()
            .map(shell -> shell.pose.receiver().originM().plus(shell.pose.transmitterM()))
            .reduce(Vec3.ZERO, Vec3::plus)
            .times(0.5 / chosen.size());
    var guess = new Kinematics();
    guess.set(middleM.plus(new Vec3(0, 0, sizeM)), timeNs);
    for (int step = 0; step < MOST_STEPS; step++) {
      crossing.set(guess.positionM(), timeNs);
      for (Vec3 axis : List.of(Frame.SAME.x(), Frame.SAME.y(), Frame.SAME.z())) {
        // Ever shorter steps settle where the ellipsoids only come near each other.
        crossing.widen(POSITION, axis, square(sizeM / (1 + step)));
        crossing.widen(VELOCITY, axis, square(network.maxSpeedMps));
      }
      double misfit = 0;
      for (Shell shell : chosen) {
        double t = (shell.timeNs - timeNs) * 1e-9;
        path.trace(shell.pose, guess, t);
        path.rangeRow(row, t);
        misfit += absorb(crossing, guess, shell.rangeM - path.rangeM, shell.rangeVariance);
        path.rateRow(row, guess, t);
        misfit += absorb(crossing, guess, shell.rateMps - path.rateMps, shell.rateVariance);
      }
      if (crossing.positionM().minus(guess.positionM()).norm() < SLACK_M) {
        return misfit;
      }
      guess.set(crossing);
    }
    return Double.POSITIVE_INFINITY;
  }

  private double absorb(Kinematics crossing, Kinematics guess, double offGuess, double variance) {
    double innovation = offGuess;
    for (int i = 0; i < row.length; i++) {
      innovation -= row[i] * (crossing.state[i] - guess.state[i]);
    }
    double total = crossing.variance(row) + variance;
    crossing.absorb(innovation, total);
    return square(innovation) / total;
  }

  private boolean explains(Target target, Shell shell) {
    path.trace(shell.pose, target.motion.mean, (shell.timeNs - target.motion.mean.timeNs) * 1e-9);
    return target.existence() > 0.5
        && square(shell.rangeM - path.rangeM) / shell.rangeVariance
                + square(shell.rateMps - path.rateMps) / shell.rateVariance
            < Measurement.GATE;
  }

  private static Shell shell(int mast, Pose inSite, Pose pose, long timeNs, Track track) {
    Vec3 gradient = inSite.gradient(track.positionM());
    return new Shell(
        mast,
        track.id(),
        pose,
        timeNs,
        inSite.rangeM(track.positionM()),
        gradient.dot(track.velocityMps()),
        along(track.positionCovariance(), gradient) + square(SLACK_M),
        along(track.velocityCovariance(), gradient) + square(SLACK_MPS));
  }

  private static double along(List<Double> covariance, Vec3 axis) {
    return IntStream.range(0, covariance.size())
        .mapToDouble(i -> covariance.get(i) * axis.at(i / 3) * axis.at(i % 3))
        .sum();
  }
}
