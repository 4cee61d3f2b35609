package periscope.tracking.track;

import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import periscope.detection.Plot;

/**
 * Something that may be there: a probability of existence, a {@link Motion}, and an {@link Aspect}
 * for each mast that reaches it (JIPDA; Musicki and Evans, 2004).
 *
 * <p>A scan multiplies the odds of existence by L = 1 − Pd + Σ ratio · free, over the plots in the
 * gate. {@link Association} gives the last factor.
 */
final class Target {
  /** A flight within sight lasts most of a minute, which is so many fades. */
  private static final double LIFE_IN_FADES = 150;

  /** A run of flicker lasts about a second. */
  private static final double FLICKER_IN_FADES = 4;

  /** What has made one plot is a flash this often, and that share falls with each further one. */
  private static final double FLASH_SHARE = 0.15;

  /** Below a probability of one in a thousand, a target takes no more plots. */
  static final double LOST_LOG_ODDS = -7;

  /** 0 until it is first reported. */
  long id;

  Motion motion;

  /** Of its existence. */
  double logOdds;

  /** Its log likelihood ratio against noise. What is older than a window fades. */
  double score;

  /** By the mast's place in the network. */
  final NavigableMap<Integer, Aspect> aspects = new TreeMap<>();

  final Traits traits = new Traits();

  /** With the plots in its gate, in the scan that is being taken. */
  final List<Pairing> pairings = new ArrayList<>();

  /** The share of a whole look that this scan has at it, from 0 to 1. */
  double exposure;

  /** The place in this scan of the plot that is likely its own, or −1. */
  int plotIndex = -1;

  /** The time of the last scan with such a plot, and that of the last which looked at it. */
  long seenNs;

  long lookedAtNs;

  /** Whether it was lost only because no scan looked at it for a window. */
  boolean unwatched;

  /** When a mast last said that it has rotors or wings. */
  long heardNs;

  /** The expected number of its plots so far. */
  double plots;

  /** Those of them that it made while no other target filled its cell. */
  double plotsApart;

  /** Kept once it has been listened to. */
  @Nullable MicroDoppler microDoppler;

  private final Network network;
  private double detection;

  Target(Network network, Kinematics start, double logOdds, double score) {
    this.network = network;
    this.logOdds = logOdds;
    this.score = score;
    motion = new Motion(network, start);
    seenNs = start.timeNs;
    lookedAtNs = start.timeNs;
  }

  double existence() {
    return 1 / (1 + Math.exp(-logOdds));
  }

  boolean lost() {
    return logOdds <= LOST_LOG_ODDS;
  }

  /** Carries it to a time, by which it may have ceased to be. */
  void predict(long timeNs, Mast mast) {
    double passedNs = Math.abs(timeNs - motion.mean.timeNs);
    double ending =
        passedNs * 1e-9 / network.fadeS * (1 / LIFE_IN_FADES + traits.scenery() / FLICKER_IN_FADES)
            + Math.pow(FLASH_SHARE, Math.max(1, plots)) * passedNs / network.periodNs;
    double gone = -Math.expm1(-ending);
    logOdds = Math.log((1 - gone) / (gone + Math.exp(-logOdds)) + Double.MIN_NORMAL);
    // Plots older than a window are forgotten, so nothing says any more that it is there.
    unwatched = Math.abs(timeNs - lookedAtNs) >= network.windowNs;
    logOdds = unwatched ? LOST_LOG_ODDS : logOdds;
    score *= Math.exp(-passedNs / network.windowNs);
    motion.predict(timeNs, mast);
  }

  /** Sets how much of a look a mast's scan has at it. */
  void expose(Aspect aspect, double share) {
    exposure = share;
    detection = share * aspect.detection();
  }

  /** Returns the weight of its making no plot, on the scale of its pairings' ratios. */
  double oddsOfSilence() {
    return Math.exp(-logOdds) + 1 - detection;
  }

  /** Takes a scan, once its pairings know their rivals. */
  void update(View view, Aspect aspect) {
    double likelihood = 1 - detection;
    for (Pairing pairing : pairings) {
      likelihood += pairing.ratio * pairing.free;
    }
    logOdds += Math.log(likelihood);
    score += Math.log(likelihood);
    double none = (1 - detection) / likelihood;
    double seen = 1 - none;
    plots += seen;
    plotsApart += seen * exposure;
    for (Pairing pairing : pairings) {
      pairing.probability = pairing.ratio * pairing.free / likelihood;
      pairing.plot.taken += existence() * pairing.probability;
      plotIndex = pairing.probability > 0.5 ? pairing.index : plotIndex;
    }
    seenNs = seen > 0.5 ? view.timeNs : seenNs;
    motion.update(pairings, none);
    aspect.update(pairings, none, exposure);
    for (Pairing pairing : pairings) {
      traits.weigh(pairing, aspect, view.mast, motion.hovering());
    }
  }

  /** Returns how a view's mast sees it. */
  Aspect aspect(View view) {
    Aspect aspect = aspects.get(view.index);
    if (aspect == null) {
      aspect = new Aspect(view.mast);
      aspects.put(view.index, aspect);
    }
    return aspect;
  }

  /** Starts with one of a trajectory's plots, which come newest first. */
  void recall(Trajectory.Mark mark, View view) {
    Aspect aspect = aspect(view);
    aspect.recall(mark.plot, view.firstExtent);
    aspect.inReachNs = Math.max(aspect.inReachNs, mark.scanNs);
    traits.recall(mark, ++plots, view.scans <= view.mast.tracker.scans());
  }

  /** Says whether some mast sees both targets at once, so that they are two. */
  boolean resolvedFrom(Target other, long sinceNs) {
    return aspects.entrySet().stream()
        .anyMatch(
            entry -> {
              Aspect theirs = other.aspects.get(entry.getKey());
              return entry.getValue().shows(sinceNs) && theirs != null && theirs.shows(sinceNs);
            });
  }

  /** Returns how many masts have shown it since a time, and still do. */
  long showing(long sinceNs) {
    return aspects.values().stream().filter(aspect -> aspect.shows(sinceNs)).count();
  }

  /** Returns the plot that it should have made in the last scan of a network's only mast. */
  @Nullable Plot expected() {
    Aspect aspect = aspects.get(0);
    return aspect == null ? null : aspect.expected;
  }
}
