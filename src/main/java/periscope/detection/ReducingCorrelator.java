package periscope.detection;

import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import periscope.detection.condition.BeamWeights;
import periscope.detection.condition.Nuller;
import periscope.detection.condition.RadioHealth;
import periscope.detection.condition.Snapshots;
import periscope.detection.condition.UnusableSamplesException;
import periscope.detection.reduce.Prediction;
import periscope.detection.reduce.Reducer;
import periscope.detection.reduce.Reduction;
import periscope.detection.reduce.StoredSymbols;
import periscope.dsp.Kernels;
import periscope.dsp.Samples;
import periscope.dsp.Team;
import periscope.site.Site;
import periscope.site.beam.Beam;
import periscope.site.beam.BeamPlan;

/**
 * Reduces each CPI, and has the adaptive chain correlate the small one. With a surface the antennas
 * are combined first, so other transmitters are nulled here too.
 */
final class ReducingCorrelator implements Correlator {
  private final Reduction reduction;
  private final Site site;
  private final StoredSymbols symbols;
  private final Reducer reducer;
  private final AdaptiveCorrelator chain;
  private final RadioHealth health;
  private final Cpi small;
  private final Look[] looks;

  /** The plan of the small CPIs. With a surface, each beam is one antenna and one stream. */
  private final BeamPlan smallPlan;

  /** What is learned of one beam of a surface, or of all CPIs without one. */
  private final class Look {
    final Nuller nuller;
    Prediction prediction = new Prediction(reduction, 1);
    @Nullable BeamWeights weights;

    Look(Snapshots snapshots) {
      nuller = new Nuller(snapshots);
    }
  }

  ReducingCorrelator(
      Kernels kernels,
      Team team,
      Reduction reduction,
      AdaptiveCorrelator chain,
      RadioHealth health) {
    this.reduction = reduction;
    this.chain = chain;
    this.health = health;
    site = reduction.site();
    symbols = new StoredSymbols(kernels, team, site);
    reducer = new Reducer(kernels, team, reduction);
    small = reducer.newCpi();
    var snapshots = new Snapshots(site.radio(), reducer, site.plain() ? 0 : site.antennas());
    looks =
        Stream.generate(() -> new Look(snapshots)).limit(site.cpisPerScan()).toArray(Look[]::new);
    smallPlan =
        site.plain()
            ? BeamPlan.plain(reduction.smallSite())
            : new BeamPlan(
                0,
                Collections.nCopies(looks.length, Beam.element(reduction.small())),
                List.of(1.0),
                0,
                0,
                true);
  }

  @Override
  public void correlate(Cpi cpi, Samples streams, BeamPlan plan, double rangeOffsetM)
      throws UnusableSamplesException {
    Look look = looks[site.plain() ? 0 : cpi.beam];
    small.timeNs = cpi.timeNs;
    small.beam = cpi.beam;
    if (site.plain()) {
      symbols.load(cpi.received, streams);
      reducer.reduce(symbols, look.prediction, rangeOffsetM, small);
      chain.correlate(small, small.streams, smallPlan, rangeOffsetM);
      return;
    }
    Beam beam = plan.beams().get(cpi.beam);
    BeamWeights weights =
        BeamWeights.renewed(
            look.weights, site.radio(), beam, plan.shares(), look.nuller.nulls(), 0);
    symbols.load(cpi.received, weights.combining, streams);
    if (look.weights != null && !weights.seesAs(look.weights)) {
      chain.expectOtherScene(cpi.beam);
    }
    look.weights = weights;
    if (look.prediction.streams() != streams.planes()) {
      look.prediction = new Prediction(reduction, streams.planes());
    }
    reducer.reduce(symbols, weights.mixing, plan.shares(), look.prediction, rangeOffsetM, small);
    chain.correlate(small, small.streams, smallPlan, rangeOffsetM);
    look.nuller.follow(cpi.received, streams, beam, look.prediction.noise());
    int nulls = 0;
    for (Look any : looks) {
      nulls = Math.max(nulls, any.nuller.nulls().count());
    }
    health.noteNulls(nulls);
  }

  @Override
  public double noiseW(int beam, int range) {
    return chain.noiseW(beam, range);
  }

  @Override
  public Supplier<float[]> picture(int beam, MapView view) {
    return chain.picture(beam, view);
  }

  /** The chain sees a slip only up to whole turns of the small CPI's ranges. */
  @Override
  public double undoneM(int beam) {
    double slipM =
        looks[site.plain() ? 0 : beam].prediction.slipRad() / site.radio().delayStepRad(1);
    return slipM
        + Math.IEEEremainder(chain.undoneM(beam) - slipM, reduction.small().unambiguousRangeM());
  }

  @Override
  public boolean slipped(int beam) {
    return chain.slipped(beam);
  }

  @Override
  public boolean newScene(int beam) {
    return chain.newScene(beam);
  }
}
