package periscope.lab.study;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import periscope.formats.chart.Table;
import periscope.service.pipeline.Processing;
import periscope.site.UserChannels;
import periscope.site.beam.BeamDesigner;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.BeamShape;
import periscope.tracking.track.TrackerSettings;

/**
 * Measures what sensing costs the users, over a sweep of cases, and writes the files and the
 * report.
 */
public final class Study {
  /**
   * The paper's point that the SNR can be fitted to: one scan, three users, this Pd at this rate.
   */
  private static final double FIT_PD = 0.5;

  private static final double FIT_BITS = 225;
  private static final int FIT_USERS = 3;
  private static final int FIT_TRIALS = 10_000;

  private static final double[] SIGNAL_ONLY_STEPS_DB = {-4, 0, 4, 8};

  private record Case(int users, double share, boolean protect) {}

  private final Experiment experiment;
  private final Sweep sweep;
  private final java.util.function.DoubleConsumer progress;
  private final AtomicInteger done = new AtomicInteger();

  /** Progress runs from 0 to 1, and is told from any thread. */
  public Study(Experiment experiment, Sweep sweep, java.util.function.DoubleConsumer progress) {
    this.experiment = experiment;
    this.sweep = sweep;
    this.progress = progress;
    sweep
        .users()
        .forEach(
            users ->
                sweep
                    .protect()
                    .forEach(
                        protect -> experiment.userBeams(experiment.channels(users), 0.5, protect)));
  }

  /** Writes the files, and returns the planner's answer. */
  public Table run(Path folder) throws IOException {
    Files.createDirectories(folder);
    BeamPlan reference = experiment.plan(0, 1, false);
    List<Processing> rivals =
        sweep.trackers().stream()
            .flatMap(method -> sweep.scans().stream().map(scans -> Map.entry(method, scans)))
            .toList()
            .parallelStream()
            .map(rival -> experiment.processing(rival.getKey(), rival.getValue()))
            .toList();
    List<Processing> longest =
        rivals.stream().filter(rival -> rival.tracker().scans() == sweep.longest()).toList();
    double snrDb = sweep.snrDb().orElseGet(() -> fitSnrDb(reference));
    var results =
        new Results(
            sweep,
            snrDb,
            cases().parallelStream()
                .flatMap(one -> measure(one, reference, rivals, snrDb))
                .toList(),
            signalOnly(reference, longest, snrDb),
            sweep.users().parallelStream()
                .flatMap(users -> ChannelErrors.measure(experiment, users))
                .toList(),
            CellReach.measure(experiment, sweep, reference, longest.get(longest.size() - 1)));
    for (Map.Entry<String, Table> file : results.csvFiles().entrySet()) {
      Files.writeString(folder.resolve(file.getKey()), file.getValue().csv());
    }
    BeamPlan shown =
        experiment.plan(
            sweep.users().get(0),
            experiment.configuration.users().radarShare(),
            sweep.protect().get(0));
    Flights flights =
        experiment.flights(shown, reference, List.of(longest.get(longest.size() - 1)), 0);
    var report =
        new StudyReport(
            results,
            experiment.model,
            shown,
            Stream.generate(() -> flights.fly(snrDb, 0).get(0)).limit(20).toList());
    Files.writeString(folder.resolve("report.html"), report.html());
    Files.write(folder.resolve("trade-off.png"), report.headline().png());
    return Answers.forPlanner(results);
  }

  private List<Case> cases() {
    return sweep.users().stream()
        .flatMap(
            users ->
                sweep.protect().stream()
                    .flatMap(
                        protect ->
                            sweep.shares().stream().map(share -> new Case(users, share, protect))))
        .toList();
  }

  private Stream<Results.Row> measure(
      Case one, BeamPlan reference, List<Processing> rivals, double snrDb) {
    BeamPlan plan = experiment.plan(one.users(), one.share(), one.protect());
    List<Outcome> outcomes = experiment.score(plan, reference, rivals, sweep.trials(), snrDb, 0);
    stepDone();
    return IntStream.range(0, rivals.size())
        .mapToObj(
            i ->
                new Results.Row(
                    one.users(),
                    rivals.get(i).tracker().scans(),
                    one.share(),
                    one.protect(),
                    rivals.get(i).tracker().method(),
                    plan.sumRateBits(),
                    outcomes.get(i)));
  }

  private List<Results.SignalOnly> signalOnly(
      BeamPlan reference, List<Processing> rivals, double snrDb) {
    int users = sweep.users().get(0);
    BeamPlan plan = experiment.plan(users, 0, true);
    return Arrays.stream(SIGNAL_ONLY_STEPS_DB)
        .parallel()
        .mapToObj(
            stepDb -> {
              List<Outcome> outcomes =
                  experiment.score(plan, reference, rivals, sweep.trials(), snrDb + stepDb, 0);
              stepDone();
              return IntStream.range(0, rivals.size())
                  .mapToObj(
                      i ->
                          new Results.SignalOnly(
                              users,
                              snrDb + stepDb,
                              rivals.get(i).tracker().method(),
                              sweep.longest(),
                              outcomes.get(i)))
                  .toList();
            })
        .flatMap(List::stream)
        .toList();
  }

  private double fitSnrDb(BeamPlan reference) {
    var designer = new BeamDesigner(experiment.model);
    UserChannels channels = experiment.channels(FIT_USERS);
    List<BeamShape> shapes = designer.initial(experiment.userBeams(channels, 0.5, true));
    double share =
        bisect(
            0,
            1,
            20,
            tried ->
                designer.plan(shapes, experiment.userBeams(channels, tried, true)).sumRateBits()
                    < FIT_BITS);
    BeamPlan plan = experiment.plan(FIT_USERS, share, true);
    List<Processing> oneScan = List.of(experiment.processing(TrackerSettings.Method.PAPER, 1));
    return Math.rint(
            10
                * bisect(
                    5,
                    37,
                    9,
                    snrDb ->
                        experiment.score(plan, reference, oneScan, FIT_TRIALS, snrDb, 0).get(0).pd()
                            > FIT_PD))
        / 10;
  }

  static double bisect(
      double low, double high, int steps, java.util.function.DoublePredicate tooHigh) {
    double middle = (low + high) / 2;
    return steps == 0
        ? middle
        : tooHigh.test(middle)
            ? bisect(low, middle, steps - 1, tooHigh)
            : bisect(middle, high, steps - 1, tooHigh);
  }

  private void stepDone() {
    progress.accept(
        (double) done.incrementAndGet() / (cases().size() + SIGNAL_ONLY_STEPS_DB.length));
  }
}
