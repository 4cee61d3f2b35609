package periscope.lab.study;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import periscope.config.Configuration;
import periscope.config.ConfigurationException;
import periscope.config.YamlFile;
import periscope.detection.DetectorSettings;
import periscope.dsp.Decibels;
import periscope.lab.sim.Fluctuation;
import periscope.lab.sim.Scene;
import periscope.lab.sim.Sky;
import periscope.service.pipeline.Processing;
import periscope.site.UserChannels;
import periscope.site.Vec3;
import periscope.site.beam.BeamDesigner;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.DesignModel;
import periscope.site.beam.UnusableChannelsException;
import periscope.site.beam.UserBeams;
import periscope.site.beam.UserSettings;
import periscope.tracking.track.Calibration;
import periscope.tracking.track.TrackerSettings;

/** A site with its detectors and trackers calibrated, ready to fly targets through any plan. */
public final class Experiment {
  /** The model's scatter around each user's line of sight. */
  private static final double MULTIPATH = Decibels.toPower(-20);

  /**
   * Flights are split into batches of their own seeds, so that results do not depend on the cores.
   */
  private static final int BATCH = 250;

  /** More users, for cases with more than the configuration names. */
  private static final List<Vec3> MORE_USERS =
      List.of(new Vec3(-60, -380, 1.5), new Vec3(90, -240, 1.5), new Vec3(-190, -460, 1.5));

  final Configuration configuration;
  final DesignModel model;
  final long seed;
  private final Fluctuation fluctuation;
  private final Map<DetectorSettings, Calibration> calibrations = new ConcurrentHashMap<>();

  public Experiment(Configuration configuration, long seed) {
    this(configuration, seed, Fluctuation.SWERLING);
  }

  public Experiment(Configuration configuration, long seed, Fluctuation fluctuation) {
    this.fluctuation = fluctuation;
    if (configuration.site().plain()) {
      throw new ConfigurationException(
          "this command is about a surface and its users, and the configuration has ris.enabled: false");
    }
    this.configuration = configuration;
    this.seed = seed;
    model = DesignModel.of(configuration.site(), configuration.beams());
  }

  /**
   * Returns the paper's tracker behind the paper's detector, or the Doppler one behind the
   * configured.
   */
  public Processing processing(TrackerSettings.Method method, int scans) {
    boolean swap =
        method == TrackerSettings.Method.PAPER
            && configuration.detector().method() != DetectorSettings.Method.PAPER;
    DetectorSettings detector =
        (swap
                ? configuration.with(
                    YamlFile.parse("", "detector: {method: paper, plot_threshold: auto}"))
                : configuration)
            .detector();
    TrackerSettings tracker = configuration.tracker().with(method, scans);
    return new Processing(
        configuration.site(),
        detector,
        tracker,
        calibrations
            .computeIfAbsent(detector, settings -> new Calibration(configuration.site(), settings))
            .threshold(tracker));
  }

  /** Returns the channels of the first so many users. */
  UserChannels channels(int users) {
    List<Vec3> known =
        Stream.concat(configuration.users().positionsM().stream(), MORE_USERS.stream())
            .distinct()
            .toList();
    if (users > known.size()) {
      throw new ConfigurationException(
          users + " users need as many in users.positions_m; there are places for " + known.size());
    }
    return UserChannels.lineOfSight(configuration.site(), known.subList(0, users))
        .scattered(1, MULTIPATH, new SplittableRandom(seed));
  }

  UserBeams userBeams(UserChannels channels, double radarShare, boolean protect) {
    return userBeams(
        channels,
        new UserSettings(List.of(), radarShare, protect, configuration.users().precoding()));
  }

  UserBeams userBeams(UserChannels channels, UserSettings settings) {
    try {
      return new UserBeams(configuration.site(), channels, settings);
    } catch (UnusableChannelsException e) {
      throw new ConfigurationException("the study's users cannot be served: " + e.getMessage());
    }
  }

  BeamPlan plan(int users, double radarShare, boolean protect) {
    return new BeamDesigner(model).design(userBeams(channels(users), radarShare, protect));
  }

  /** Returns the plan for the users and the share that the configuration gives. */
  public BeamPlan configuredPlan() {
    return plan(
        configuration.users().positionsM().size(),
        configuration.users().radarShare(),
        configuration.users().protect());
  }

  /** Returns flights through a plan, whose SNRs hold under a reference plan. */
  Flights flights(BeamPlan plan, BeamPlan reference, List<Processing> rivals, int batch) {
    long own = new SplittableRandom(seed).nextLong() + 2L * batch;
    return new Flights(
            new Sky(configuration.site(), model.link(), Scene.empty(own), reference, true),
            plan,
            rivals,
            own + 1)
        .of(fluctuation);
  }

  /**
   * Scores the same flights under each processing, on every core. All plans meet the same flights.
   */
  public List<Outcome> score(
      BeamPlan plan,
      BeamPlan reference,
      List<Processing> rivals,
      int trials,
      double snrDb,
      double turnMps2) {
    List<Outcome> totals = Stream.generate(Outcome::new).limit(rivals.size()).toList();
    IntStream.range(0, (trials + BATCH - 1) / BATCH)
        .parallel()
        .mapToObj(
            batch ->
                flights(plan, reference, rivals, batch)
                    .score(Math.min(BATCH, trials - batch * BATCH), snrDb, turnMps2))
        .toList()
        .forEach(
            outcomes ->
                IntStream.range(0, totals.size())
                    .forEach(i -> totals.get(i).addAll(outcomes.get(i))));
    return totals;
  }

  /** Returns, for each processing, the share of scans of fresh noise that report a track. */
  public double[] falseAlarms(BeamPlan plan, List<Processing> rivals, int scans) {
    int parts = 4;
    List<double[]> shares =
        IntStream.range(0, parts)
            .parallel()
            .mapToObj(part -> flights(plan, plan, rivals, -1 - part).falseAlarms(scans / parts))
            .toList();
    return IntStream.range(0, rivals.size())
        .mapToDouble(i -> shares.stream().mapToDouble(part -> part[i]).sum() / parts)
        .toArray();
  }
}
