package periscope.tracking.track;

import org.jspecify.annotations.Nullable;
import periscope.signal.detect.Plot;

/** A trajectory that has passed the threshold, and is followed from scan to scan. */
final class Target {
  /** The track ends once this much evidence has gathered against it: about ten misses in a row. */
  private static final double MOST_EVIDENCE_AGAINST = 6;

  // One that is firm on fewer plots is so by its strength, and so strong an echo is seldom
  // missed.
  private static final int FEWEST_PLOTS_TO_FADE = 4;
  private static final double MISS_WEIGHT_BEFORE = 3.5;

  /** The means of its plots are taken over about five. */
  private static final double MEAN_GAIN = 0.2;

  // A plot this far below the recent peak may be anything. The peak is forgotten over twenty plots.
  private static final double DEEP_FADE = 5;
  private static final double PEAK_DECAY = 0.05;

  /** A Swerling I echo falls this far below its recent peak in about one scan of twenty. */
  private static final double NO_ECHO = 50;

  // Flicker is at its cell's level on average, and fades every few scans. A simulated tree's plots
  // average 17 times that
  // level, in under half of the scans. An echo that stays further above it without a break is
  // something else.
  private static final double PAST_FLICKER = 25;
  private static final int UNBROKEN_SCANS = 10;

  /** 0 until it is first reported. */
  long id;

  /** As of its last plot. */
  final Motion motion = new Motion();

  /** The motion, carried to the newest scan's time. */
  final Motion now = new Motion();

  /** Where its trajectory began. */
  final Motion first = new Motion();

  /** Whether it has been seen to travel or to have rotors, unlike any tree or mast. */
  boolean moved;

  /** When its score was last more than noise gives a track that is led along. */
  long evidentNs;

  /** Whether it was ever far above the threshold; it is then reported until it ends. */
  boolean firm;

  /**
   * Whether the scene is restless, so that a run of faint plots proves less than it would in noise.
   */
  boolean amongSpikes;

  /** Bit n says whether it had a plot n scans ago. */
  long hits;

  /** Whether it began in the connection's first window, before any clutter was known. */
  final boolean fromTheStart;

  /** The scans since its first plot, with that one's. */
  long age;

  double meanStatistic;
  double meanPower;

  /** That of its last plot. */
  double lastPower;

  /** The share of its plots that may be a fixed object's flicker. */
  private double clutterShare;

  private double peakPower;

  /**
   * Counts scans: up while no other target explains it, and down while one does. See {@link
   * Ghosts}.
   */
  int independence;

  /** For how many scans in a row it has been indistinguishable from an older target. */
  int scansMerged;

  /** Counts down from the last scan in which two other beams had a plot at its range and rate. */
  int scansAsOneOfThree;

  /** Kept once it has been listened to for rotors. */
  @Nullable BladeRate blades;

  /** Its echo in the newest scan, if it was listened to. */
  @Nullable DopplerSpectrum spectrum;

  /** The last plot that it took. */
  @Nullable Plot plot;

  /** Whether the last scan found it to be a ghost, a sidelobe or perhaps clutter. */
  boolean withheld;

  private final double[] evidence;
  private double evidenceAgainst;

  /** Starts with a trajectory from the search. */
  Target(Hypothesis end, ScanWindow window) {
    evidence = new double[window.length()];
    motion.set(end.motion);
    evidentNs = end.motion.timeNs;
    lastPower = end.power;
    plot = end.plot;
    int plots = 0;
    for (Hypothesis step = end; step != null; step = step.previous(window.oldest())) {
      age = window.newest() - step.scan + 1;
      hits |= age <= Long.SIZE ? 1L << (age - 1) : 0;
      // The search may have put a plot of noise before those of a strong echo.
      if (step.statistic > end.statistic / 10) {
        first.set(step.motion);
      }
      average(step.statistic, step.power, step.overClutter, 1.0 / ++plots);
    }
    fromTheStart = window.newest() - age < window.length();
  }

  void setEvidence(double[] bySlot) {
    System.arraycopy(bySlot, 0, evidence, 0, evidence.length);
  }

  /** Goes on along another trajectory of the same body. */
  void takeOver(Target other) {
    motion.set(other.motion);
    now.set(other.now);
    first.set(other.first);
    setEvidence(other.evidence);
    plot = other.seen() ? other.plot : plot;
    hits |= other.hits;
    meanStatistic = other.meanStatistic;
    meanPower = other.meanPower;
    evidenceAgainst = other.evidenceAgainst;
  }

  /** Records the newest scan's plot, and its evidence. */
  void hit(ScanWindow window, Plot plot, double gained, double lossShare) {
    average(plot.statistic(), plot.power(), plot.overClutter(), MEAN_GAIN);
    lastPower = plot.power();
    this.plot = plot;
    double against = evidenceAgainst;
    weigh(window, gained, lossShare);
    // A strong echo that has gone leaves a widening gate, and the noise that falls into it is no
    // sign of life.
    evidenceAgainst =
        plot.power() < peakPower / NO_ECHO ? Math.max(against, evidenceAgainst) : evidenceAgainst;
    hits |= 1;
  }

  /** Records the newest scan's evidence; of any against it, only a share counts towards its end. */
  void weigh(ScanWindow window, double gained, double lossShare) {
    age++;
    hits <<= 1;
    evidence[window.slot(window.newest())] = gained;
    double weight =
        (firm || amongSpikes) && !moved && Long.bitCount(hits) < FEWEST_PLOTS_TO_FADE
            ? MISS_WEIGHT_BEFORE
            : lossShare;
    evidenceAgainst = Math.max(0, evidenceAgainst - (gained < 0 ? weight * gained : gained));
  }

  /**
   * Records a scan without a plot. Its score is the faintest target's, but it ends as one of its
   * own strength would.
   */
  void miss(ScanWindow window, double forScore, double forEnd, double lossShare) {
    weigh(window, forEnd, lossShare);
    evidence[window.slot(window.newest())] = forScore;
  }

  double bladeRateHz() {
    return blades == null ? 0 : blades.hertz();
  }

  boolean overClutter() {
    return clutterShare > 0.5
        && !(!fromTheStart
            && !amongSpikes
            && meanStatistic > PAST_FLICKER
            && Long.numberOfTrailingZeros(~hits) >= UNBROKEN_SCANS);
  }

  /** A flash that coasts will pick up a plot of noise somewhere, which proves nothing. */
  boolean lastPlotIsItsOwn() {
    return Long.bitCount(hits) >= FEWEST_PLOTS_TO_FADE && lastPower > peakPower / DEEP_FADE;
  }

  boolean seen() {
    return (hits & 1) != 0;
  }

  int scansUnseen() {
    return Long.numberOfTrailingZeros(hits);
  }

  boolean refuted() {
    return evidenceAgainst > MOST_EVIDENCE_AGAINST;
  }

  double score(ScanWindow window) {
    double sum = 0;
    for (long scan = window.oldest(); scan <= window.newest(); scan++) {
      sum += evidence[window.slot(scan)];
    }
    return sum;
  }

  private void average(double statistic, double power, boolean overClutter, double gain) {
    meanStatistic += gain * (statistic - meanStatistic);
    peakPower = Math.max(power, peakPower * (1 - PEAK_DECAY));
    meanPower += gain * (power - meanPower);
    clutterShare += gain * ((overClutter ? 1 : 0) - clutterShare);
  }
}
