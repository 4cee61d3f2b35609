package periscope.tracking.track;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import periscope.detection.Plot;
import periscope.detection.Scan;
import periscope.site.ScanGrid;
import periscope.site.Site;

/**
 * The dynamic programme of Grossi, Lops and Venturino.
 *
 * <p>score(plot) = statistic(plot) + max score(p) over earlier plots p that can reach it within the
 * top speed, and without passing the top acceleration after p's own best predecessor. The best
 * trajectory that ends in the newest scan is a track if it passes the threshold; its plots are then
 * removed and the search repeats.
 */
final class PaperTracker implements Tracker {
  /** Bounding the gap is what makes the search linear in the window's length. */
  private static final int MOST_MISSED_SCANS = 4;

  private static final class Node {
    final Plot plot;
    final long scan;

    /** The earlier plots within the top speed; found once, when the plot arrives. */
    final List<Node> reachedFrom = new ArrayList<>();

    @Nullable Node predecessor;
    double score;
    boolean removed;
    long trackId;

    Node(Plot plot, long scan) {
      this.plot = plot;
      this.scan = scan;
    }
  }

  private final Site site;
  private final TrackerSettings settings;
  private final double threshold;
  private final ScanWindow window;
  private final Deque<Node> nodes = new ArrayDeque<>();
  private final double rangeCellM;
  private final double azimuthCellDeg;
  private final double elevationCellDeg;
  private long lastId;
  private int turnedAway;
  private double bestScore;

  PaperTracker(Site site, TrackerSettings settings, double threshold) {
    this.site = site;
    this.settings = settings;
    this.threshold = threshold;
    ScanGrid scan = site.scan();
    window = new ScanWindow(settings.scans(), site.scanS());
    rangeCellM = Math.max(scan.rangeM().step(), site.radio().rangeResolutionM() / 2) * 1.001;
    azimuthCellDeg = scan.azimuthSpacingDeg() * 1.001;
    elevationCellDeg = scan.elevationSpacingDeg() * 1.001;
  }

  @Override
  public List<Track> update(Scan scan) {
    window.advance(scan.timeNs());
    while (!nodes.isEmpty() && nodes.getFirst().scan < window.oldest()) {
      // Cut the links, or every plot would keep the whole past alive.
      Node forgotten = nodes.removeFirst();
      forgotten.reachedFrom.clear();
      forgotten.predecessor = null;
    }
    nodes.forEach(node -> node.removed = false);
    addNodes(scan);

    var tracks = new ArrayList<Track>();
    Node best = search();
    bestScore = best == null ? Double.NEGATIVE_INFINITY : best.score;
    for (int found = 0;
        best != null && best.score > threshold && found < MOST_TARGETS;
        found++, best = search()) {
      tracks.add(remove(best, tracks));
    }
    turnedAway = best != null && best.score > threshold ? 1 : 0;
    tracks.sort(Comparator.comparingLong(Track::id));
    return tracks;
  }

  @Override
  public int turnedAway() {
    return turnedAway;
  }

  @Override
  public double bestScore() {
    return bestScore;
  }

  @Override
  public Optional<Track> bestGuess() {
    return Optional.ofNullable(search()).map(end -> trackOf(end, 0));
  }

  private void addNodes(Scan scan) {
    List<Node> fresh = scan.plots().stream().map(plot -> new Node(plot, window.newest())).toList();
    for (Iterator<Node> back = nodes.descendingIterator(); back.hasNext(); ) {
      Node earlier = back.next();
      if (window.newest() - earlier.scan > MOST_MISSED_SCANS + 1) {
        break;
      }
      for (int i = 0; i < fresh.size(); i++) {
        if (withinSpeed(earlier.plot, fresh.get(i).plot)) {
          fresh.get(i).reachedFrom.add(earlier);
        }
      }
    }
    nodes.addAll(fresh);
  }

  private @Nullable Node search() {
    Node best = null;
    for (Node node : nodes) {
      if (node.removed) {
        continue;
      }
      Node predecessor = null;
      for (int i = 0; i < node.reachedFrom.size(); i++) {
        Node earlier = node.reachedFrom.get(i);
        if (earlier.scan >= window.oldest()
            && !earlier.removed
            && (predecessor == null || earlier.score > predecessor.score)
            && (earlier.predecessor == null
                || withinAcceleration(earlier.predecessor.plot, earlier.plot, node.plot))) {
          predecessor = earlier;
        }
      }
      node.predecessor = predecessor;
      node.score = node.plot.statistic() + (predecessor == null ? 0 : predecessor.score);
      if (node.scan == window.newest() && (best == null || node.score > best.score)) {
        best = node;
      }
    }
    return best;
  }

  /** Removes a trajectory's plots. It keeps the id that its newest known plot last had. */
  private Track remove(Node end, List<Track> others) {
    long id = 0;
    for (Node node = end; node != null; node = node.predecessor) {
      long known = node.trackId;
      id = id == 0 && others.stream().noneMatch(track -> track.id() == known) ? known : id;
    }
    id = id == 0 ? ++lastId : id;
    for (Node node = end; node != null; node = node.predecessor) {
      node.removed = true;
      node.trackId = id;
    }
    return trackOf(end, id);
  }

  private Track trackOf(Node end, long id) {
    var plots = new ArrayList<Plot>();
    for (Node node = end; node != null; node = node.predecessor) {
      plots.add(node.plot);
    }
    return Regression.smooth(plots, window.newestTimeNs(), settings)
        .toTrack(site.pose(), id, end.score, false);
  }

  private boolean withinSpeed(Plot from, Plot to) {
    double reachM = settings.maxSpeedMps() * seconds(from, to);
    return Math.abs(to.rangeM() - from.rangeM()) <= reachM + rangeCellM
        && within(
            reachM,
            to.rangeM() - from.rangeM(),
            to.azimuthDeg() - from.azimuthDeg(),
            to.elevationDeg() - from.elevationDeg(),
            to.rangeM(),
            1);
  }

  private boolean withinAcceleration(Plot first, Plot second, Plot third) {
    double onward = seconds(second, third) / seconds(first, second);
    // A straight flight past the radar bends in polar coordinates, by up to v²/r.
    double acceleration =
        settings.maxAccelerationMps2()
            + settings.maxSpeedMps()
                * settings.maxSpeedMps()
                / Math.max(second.rangeM(), rangeCellM);
    return within(
        acceleration / 2 * seconds(second, third) * seconds(first, third),
        third.rangeM() - second.rangeM() - onward * (second.rangeM() - first.rangeM()),
        third.azimuthDeg()
            - second.azimuthDeg()
            - onward * (second.azimuthDeg() - first.azimuthDeg()),
        third.elevationDeg()
            - second.elevationDeg()
            - onward * (second.elevationDeg() - first.elevationDeg()),
        third.rangeM(),
        1 + onward);
  }

  /**
   * Says whether a displacement is within a distance, after allowing so many cells on each axis.
   */
  private boolean within(
      double limitM,
      double alongM,
      double azimuthDeg,
      double elevationDeg,
      double rangeM,
      double cells) {
    double along = beyond(alongM, cells * rangeCellM);
    double across = Math.toRadians(rangeM) * beyond(azimuthDeg, cells * azimuthCellDeg);
    double up = Math.toRadians(rangeM) * beyond(elevationDeg, cells * elevationCellDeg);
    return along * along + across * across + up * up <= limitM * limitM;
  }

  private static double beyond(double difference, double allowance) {
    return Math.max(0, Math.abs(difference) - allowance);
  }

  private static double seconds(Plot from, Plot to) {
    return (to.timeNs() - from.timeNs()) * 1e-9;
  }
}
