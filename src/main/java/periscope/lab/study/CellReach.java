package periscope.lab.study;

import java.util.List;
import java.util.Optional;
import periscope.formats.chart.Table;
import periscope.lab.sim.Cell;
import periscope.lab.sim.Fluctuation;
import periscope.lab.sim.Scene;
import periscope.lab.sim.Sky;
import periscope.service.pipeline.Processing;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.LinkBudget;

/** How far a small drone is found on a TDD cell's own signal, with no power for the radar. */
final class CellReach {
  private static final String PATTERN = "DDDSU";
  private static final List<Double> LOADS = List.of(0.1, 0.3, 0.6, 1.0);

  // The search narrows 48 dB to 0.4 dB, which is 2% of the range.
  private static final double MOST_SNR_DB = 48;
  private static final int HALVINGS = 7;
  private static final int MOST_TRIALS = 150;

  private CellReach() {}

  /**
   * Returns, for each load, the nominal SNR that gives the sweep's Pd, and the range that has it.
   */
  static Table measure(
      Experiment experiment, Sweep sweep, BeamPlan reference, Processing processing) {
    BeamPlan plan = experiment.plan(Math.max(1, sweep.users().get(0)), 0, true);
    var table = new Table("load", "snr_db", "range_m");
    LOADS.parallelStream()
        .map(
            load -> {
              var sky =
                  new Sky(
                      experiment.configuration.site(),
                      experiment.model.link(),
                      Scene.empty(0)
                          .with(experiment.seed, List.of(), Optional.of(new Cell(PATTERN, load))),
                      reference,
                      true);
              Flights flights =
                  new Flights(sky, plan, List.of(processing), experiment.seed)
                      .of(Fluctuation.LOG_NORMAL);
              double snrDb =
                  Study.bisect(
                      0,
                      MOST_SNR_DB,
                      HALVINGS,
                      tried ->
                          flights.score(Math.min(MOST_TRIALS, sweep.trials()), tried, 0).get(0).pd()
                              >= sweep.wantedPd());
              return new Object[] {
                load,
                Math.rint(10 * snrDb) / 10,
                Math.round(sky.rangeM(LinkBudget.SMALL_DRONE_M2, snrDb))
              };
            })
        .forEachOrdered(table::add);
    return table;
  }
}
