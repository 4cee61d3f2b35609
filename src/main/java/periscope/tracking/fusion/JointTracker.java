package periscope.tracking.fusion;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import periscope.signal.detect.Evidence;
import periscope.tracking.track.Matching;
import periscope.tracking.track.Sighting;

/**
 * Fuses the plots of all masts before detection, and gives one track for each target.
 *
 * <p>It takes scans in about the order of their time. Known targets choose their plots first, and
 * {@link JointSearch} looks for new ones in the rest. It belongs to one thread.
 */
public final class JointTracker {
  /** Twins are sought among all pairs, so the cost is its square. */
  public static final int MOST_TARGETS = 1024;

  /** A target ends once this much evidence has gathered against it. */
  private static final double MOST_EVIDENCE_AGAINST = 6;

  /**
   * A real echo fades for tenths of a second, so the misses of quicker scans are not independent.
   */
  private static final double FADE_S = 0.15;

  /** Past this a plot is surely some target's, and only its fit says whose. */
  private static final double SURE_EVIDENCE = 10;

  /** Masts that scan in step differ by their clocks' jitter, which must not skip a picture. */
  static final double LEAST_PERIOD_SHARE = 0.9;

  /**
   * A target seldom lies in the middle of every mast's beam, so a miss is weighed for a fainter one
   * than at a single mast.
   */
  private static final double MISS_SNR_SHARE = 0.75;

  /**
   * A miss counts so much more against a reported track. At 1 false tracks linger, and at 3 faint
   * ones break.
   */
  private static final double CONFIRMED_MISS = 2;

  private final Network network;
  private final double threshold;
  private final List<Projection> projections;
  private final double[] missEvidence;
  private final JointSearch search;
  private final Roster roster;
  private final Registration registration;
  private OptionalLong picturedNs = OptionalLong.empty();
  private long turnedAway;

  /** Starts with no history. The threshold is from {@link JointCalibration}. */
  public JointTracker(Network network, double threshold) {
    this.network = network;
    this.threshold = threshold;
    projections = network.masts().stream().map(Projection::new).toList();
    search = new JointSearch(network);
    roster = new Roster(network, threshold);
    registration = new Registration(network);
    missEvidence =
        network.masts().stream()
            .mapToDouble(
                mast ->
                    Evidence.ofMiss(
                        mast.detector.plotThreshold(),
                        MISS_SNR_SHARE
                            * Evidence.faintestSnr(
                                mast.tracker.scans()
                                    * Math.min(
                                        3, network.neighbours(network.indexOf(mast.name)).length))))
            .toArray();
  }

  /** Takes a scan of one of the network's masts, and returns the picture if one is due. */
  public Optional<JointPicture> update(Look look) {
    int mast = network.indexOf(look.sensor());
    Projection projection = projections.get(mast);
    registration.take(mast, look);
    projection.correct(registration.bias(mast));
    var seen = new ArrayList<JointTarget>();
    List<Sighting> free = follow(mast, look, seen);
    for (JointSearch.Trajectory end :
        search.extend(mast, projection, look, free, missEvidence[mast], threshold)) {
      if (search.claim(end)) {
        confirm(end, seen);
      }
    }
    for (JointTarget one : seen) {
      seen.forEach(other -> one.resolvedNs.put(other, look.timeNs()));
    }
    long sinceNs = picturedNs.isEmpty() ? network.periodNs : look.timeNs() - picturedNs.getAsLong();
    // Only a clock that was set back goes so far behind.
    boolean due = sinceNs >= LEAST_PERIOD_SHARE * network.periodNs || sinceNs < -network.windowNs;
    return due ? Optional.of(picture(look.timeNs(), Math.abs(sinceNs))) : Optional.empty();
  }

  /** Returns how many trajectories have passed the threshold, but found no room as targets. */
  public long turnedAway() {
    return turnedAway;
  }

  /** Returns what must outlast this tracker for ids and biases to go on. */
  public Memory memory() {
    return new Memory(
        roster.lastId,
        Stream.concat(roster.targets.stream(), roster.lost.stream())
            .filter(target -> target.id != 0)
            .map(
                target ->
                    new Memory.Target(
                        target.id,
                        target.kinematics.timeNs,
                        Arrays.stream(target.kinematics.state).boxed().toList(),
                        Arrays.stream(target.kinematics.covariance).boxed().toList(),
                        target.score,
                        target.firm))
            .toList());
  }

  /** Returns the estimate of all biases, which changes seldom and is large. */
  public Registration registration() {
    return registration;
  }

  /** Goes on from an earlier tracker's memory. */
  public void recall(Memory memory) {
    roster.lastId = memory.lastId();
    for (Memory.Target kept : memory.targets()) {
      var kinematics = new Kinematics();
      kinematics.timeNs = kept.timeNs();
      Arrays.setAll(kinematics.state, kept.state()::get);
      Arrays.setAll(kinematics.covariance, kept.covariance()::get);
      var target = new JointTarget(kinematics, kept.score(), kept.timeNs());
      target.id = kept.id();
      target.firm = kept.firm();
      for (JointTarget other : roster.targets) {
        target.resolvedNs.put(other, kept.timeNs());
      }
      roster.targets.add(target);
    }
  }

  double bestScore() {
    return search.leadingScore();
  }

  private JointPicture picture(long timeNs, long sinceNs) {
    picturedNs = OptionalLong.of(timeNs);
    roster.end(timeNs, target -> target.evidenceAgainst > MOST_EVIDENCE_AGAINST);
    roster.targets.forEach(target -> target.age(timeNs, sinceNs, network.windowNs));
    return new JointPicture(timeNs, roster.report(timeNs), registration.biases());
  }

  /**
   * Gives the known targets their plots, notes those that got one, and returns the plots that are
   * left.
   */
  private List<Sighting> follow(int mast, Look look, List<JointTarget> seen) {
    Projection projection = projections.get(mast);
    List<Sighting> sightings = look.sightings();
    var inView = new ArrayList<JointTarget>();
    var fits = new ArrayList<double[]>();
    for (JointTarget target : roster.targets) {
      if (Math.abs(look.timeNs() - target.kinematics.timeNs) <= network.windowNs
          && projection.aim(target.kinematics, look.timeNs(), network.density)) {
        inView.add(target);
        fits.add(
            sightings.stream().mapToDouble(sighting -> projection.fit(sighting.plot())).toArray());
      }
    }
    if (inView.isEmpty()) {
      return sightings.stream().filter(sighting -> !sighting.suspect()).toList();
    }
    double usualMiss = Evidence.ofMiss(projection.mast().detector.plotThreshold());
    // The fit of a sharp plot is low for its sharpness alone, which must not lose it to noise.
    double[] worth =
        sightings.stream()
            .map(Sighting::plot)
            .mapToDouble(
                plot ->
                    Math.min(plot.evidence(), SURE_EVIDENCE + Math.log(plot.statistic()))
                        - usualMiss)
            .toArray();
    int[] plotOf =
        Matching.best(inView.size(), sightings.size(), (t, i) -> worth[i] + fits.get(t)[i]);
    double fadeShare = Math.min(1, projection.mast().site.scanS() / FADE_S);
    var taken = new BitSet();
    for (int t = 0; t < plotOf.length; t++) {
      JointTarget target = inView.get(t);
      projection.aim(target.kinematics, look.timeNs(), network.density);
      if (plotOf[t] >= 0) {
        Sighting sighting = sightings.get(plotOf[t]);
        double evidence = sighting.plot().evidence() + fits.get(t)[plotOf[t]];
        // The score sums both readings: the plot is the target's, or it is noise.
        evidence += Math.log1p(Math.exp(CONFIRMED_MISS * missEvidence[mast] - evidence));
        target.kinematics = projection.update(sighting.plot());
        target.straight.update(
            projection,
            sighting.plot(),
            fits.get(t)[plotOf[t]],
            target.kinematics,
            network.density);
        target.score += evidence;
        target.evidenceAgainst = Math.max(0, target.evidenceAgainst - evidence);
        target.note(mast, look.timeNs(), sighting);
        taken.set(plotOf[t]);
        seen.add(target);
      } else if (projection.lookedAt(look.lostBeams())) {
        target.score += CONFIRMED_MISS * missEvidence[mast];
        target.evidenceAgainst -= fadeShare * usualMiss;
      }
    }
    return IntStream.range(0, sightings.size())
        .filter(i -> !taken.get(i) && !sightings.get(i).suspect())
        .mapToObj(sightings::get)
        .toList();
  }

  private void confirm(JointSearch.Trajectory end, List<JointTarget> seen) {
    if (roster.targets.size() == MOST_TARGETS) {
      turnedAway++;
      return;
    }
    var target = new JointTarget(end.kinematics, end.score, end.mark.timeNs);
    for (JointSearch.Trajectory step = end; step != null; step = step.parent) {
      target.note(step.mark.mast, step.mark.timeNs, step.mark.sighting);
    }
    roster.targets.add(target);
    seen.add(target);
  }
}
