package periscope.cli;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import periscope.config.Configuration;
import periscope.config.YamlFile;
import periscope.formats.Figures;
import periscope.formats.chart.Table;
import periscope.lab.sim.Fluctuation;
import periscope.lab.sim.Scene;
import periscope.lab.study.Experiment;
import periscope.lab.study.Yardsticks;
import periscope.service.pipeline.Processing;
import periscope.site.Axis;
import periscope.site.beam.BeamPlan;
import periscope.tracking.track.TrackerSettings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Prints Pd and RMSE against SNR. */
@Command(
    name = "sensitivity",
    description =
        "Measure Pd against SNR for each tracker, or 3GPP's figures for a small drone against range.",
    footer = {
      "  periscope sensitivity --snr-db 8,10,12 --trials 500",
      "  periscope sensitivity --config config/stacked.yaml --range-m 100,150,190"
    })
final class SensitivityCommand extends Action {
  @Option(
      names = "--snr-db",
      split = ",",
      paramLabel = "DB",
      defaultValue = "6,8,10,12,16,20",
      description = "The target's mean in one scan at a beam's centre.")
  private List<Double> snrsDb;

  @Option(
      names = "--trials",
      paramLabel = "N",
      description = "Flights at each SNR or range; without it, 2000 or 200.")
  private @Nullable Integer flights;

  @Option(
      names = "--turn",
      paramLabel = "M/S2",
      description = "The targets' acceleration across their paths.")
  private double turnMps2;

  @Option(
      names = "--target",
      paramLabel = "KIND",
      description = "How the echo varies: swerling, steady or log_normal.")
  private Fluctuation target = Fluctuation.SWERLING;

  @Option(
      names = "--noise-scans",
      paramLabel = "N",
      description = "Scans of noise alone, for the false alarm rate; 0 for none.")
  private int noiseScans = 100_000;

  @Option(names = "--seed", paramLabel = "N", description = "Of the channels, flights and noise.")
  private long seed = 1;

  @Option(
      names = "--range-m",
      split = ",",
      paramLabel = "M",
      description =
          "In place of Pd against SNR: 3GPP's figures for its small drone at these ranges.")
  private @Nullable List<Double> rangesM;

  @Option(
      names = "--scene",
      paramLabel = "FILE",
      description =
          "For --range-m: the clutter and the radio's faults; without it, config/field.yaml.")
  private @Nullable Path scene;

  @Override
  void run() {
    int trials = flights != null ? flights : rangesM == null ? 2000 : 200;
    require(
        trials >= 1 && trials <= 1_000_000 && (noiseScans == 0 || noiseScans >= 100),
        "--trials must be from 1 to 1000000, and --noise-scans 0 or from 100");
    require(
        Math.abs(turnMps2) <= 1000 && snrsDb.stream().allMatch(snrDb -> Math.abs(snrDb) < 100),
        "--turn must be within 1000, and --snr-db within 100");
    Configuration configuration = configuration();
    var experiment = new Experiment(configuration, seed, target);
    require(rangesM != null || scene == null, "--scene needs --range-m");
    if (rangesM != null) {
      printYardsticks(experiment, configuration.site().scan().rangeM(), rangesM, trials);
      return;
    }
    int scans = configuration.tracker().scans();
    List<Processing> rivals =
        List.of(
            experiment.processing(TrackerSettings.Method.PAPER, 1),
            experiment.processing(TrackerSettings.Method.PAPER, scans),
            experiment.processing(TrackerSettings.Method.DOPPLER, scans));
    BeamPlan plan = experiment.configuredPlan();
    var table =
        new Table(
            "Pd (RMSE, m) at",
            "1 scan",
            "`paper`, " + scans + " scans",
            "`doppler`, " + scans + " scans");
    try (var progress = new Progress("sensitivity", err(), true)) {
      for (int i = 0; i < snrsDb.size(); i++) {
        table.add(
            row(
                Figures.of(snrsDb.get(i)) + " dB",
                experiment.score(plan, plan, rivals, trials, snrsDb.get(i), turnMps2).stream()
                    .map(outcome -> format("%.3f (%.1f)", outcome.pd(), outcome.rmseM()))));
        progress.accept((i + 1.0) / (snrsDb.size() + 1));
      }
      if (noiseScans > 0) {
        table.add(
            row(
                "false alarms",
                Arrays.stream(experiment.falseAlarms(plan, rivals, noiseScans))
                    .mapToObj(rate -> format("%.5f", rate))));
      }
      progress.accept(1);
    }
    out().println(table.markdown());
  }

  private void printYardsticks(
      Experiment experiment, Axis scanned, List<Double> ranges, int trials) {
    require(
        ranges.stream().allMatch(rangeM -> rangeM >= scanned.from() && rangeM <= scanned.to()),
        "--range-m must lie within scan.range_m");
    var yardsticks =
        new Yardsticks(
            experiment,
            Scene.of(scene == null ? YamlFile.embedded("field.yaml") : YamlFile.read(scene)));
    Table table;
    try (var progress = new Progress("sensitivity", err(), true)) {
      table = yardsticks.measure(ranges, trials, progress);
    }
    out().println(table.markdown());
  }

  private static Object[] row(String label, Stream<String> cells) {
    return Stream.concat(Stream.of(label), cells).toArray();
  }
}
