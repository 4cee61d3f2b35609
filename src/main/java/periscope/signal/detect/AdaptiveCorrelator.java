package periscope.signal.detect;

import java.util.function.Supplier;
import java.util.stream.Stream;
import periscope.signal.clutter.SceneCanceller;
import periscope.signal.condition.BeamWeights;
import periscope.signal.condition.Blanker;
import periscope.signal.condition.Dwell;
import periscope.signal.condition.Nuller;
import periscope.signal.condition.Nulls;
import periscope.signal.condition.RadioHealth;
import periscope.signal.condition.SceneLock;
import periscope.signal.condition.UnusableSamplesException;
import periscope.signal.dsp.ComplexMatrix;
import periscope.signal.dsp.Kernels;
import periscope.signal.dsp.Samples;
import periscope.signal.dsp.Taper;
import periscope.signal.dsp.Team;
import periscope.site.Radio;
import periscope.site.Site;

/**
 * The matched filter for real air, as a chain of steps: condition the CPI and cancel the fixed
 * scene, correlate, take out strong echoes, measure the noise, set each cell against its level, and
 * learn.
 *
 * <p>The mean noise in a cell of the map is Σ |z|², with z = residual · conj(reference).
 */
final class AdaptiveCorrelator implements Correlator {
  /**
   * Nothing this far below the received power is believed; it may be the arithmetic's own error.
   */
  private static final double DYNAMIC_RANGE = 1e-7;

  /** A still echo that is less than this above its cell's level is clutter, and is learned. */
  private static final double STANDS_OUT = 10;

  private final MapGrid grid;
  private final Radio radio;
  private final Taper taper;
  private final boolean removeClutter;
  private final Dwell dwell;
  private final Blanker blanker;
  private final SceneLock lock;
  private final SceneCanceller canceller;
  private final RangeDopplerTransform transform;
  private final StrongEchoes strongEchoes;
  private final RangeProfile profile;
  private final RangeGate gate;
  private final RadioHealth health;
  private final BeamState[] beams;
  private final ComplexMatrix still;

  private static final class BeamState {
    final Nuller nuller = new Nuller();
    final ExpectedEchoes expected = new ExpectedEchoes();
    final BeamLevels levels;
    double undoneRad;
    boolean newScene;

    BeamState(Site site, MapGrid grid, Team team) {
      levels = new BeamLevels(site, grid, team);
    }
  }

  AdaptiveCorrelator(
      Kernels kernels,
      Team team,
      Site site,
      MapGrid grid,
      DetectorSettings settings,
      RadioHealth health) {
    radio = site.radio();
    this.grid = grid;
    this.health = health;
    removeClutter = settings.removeClutter();
    dwell = new Dwell(kernels.sharedBy(team), radio);
    taper = settings.taper();
    blanker = new Blanker(dwell);
    lock = new SceneLock(dwell, site.scan().beams());
    canceller = new SceneCanceller(dwell, blanker, lock, site, removeClutter);
    transform = new RangeDopplerTransform(kernels, team, radio, grid, settings.taper());
    strongEchoes =
        new StrongEchoes(dwell, transform, canceller::settle, radio, grid, settings.taper());
    gate = new RangeGate(dwell, Taper.NONE);
    profile = new RangeProfile(transform, radio, grid, settings.taper());
    beams =
        Stream.generate(() -> new BeamState(site, grid, team))
            .limit(site.scan().beams())
            .toArray(BeamState[]::new);
    still = new ComplexMatrix(1, grid.rangeM().steps());
  }

  @Override
  public void correlate(
      Samples received, Samples streams, int beam, BeamWeights weights, long timeNs, BeamMap map)
      throws UnusableSamplesException {
    BeamState state = beams[beam];
    dwell.load(received, streams, weights);
    blanker.dropEmptyLines();
    lock.begin(beam);
    canceller.cancel(streams, beam, weights, timeNs);

    transform.allowForSceneError(canceller.relativeError());
    double floor = DYNAMIC_RANGE * dwell.receivedLevel.energy();
    state.expected.moveTo(timeNs, radio);
    strongEchoes.clean(
        map.power,
        still,
        state.expected,
        floor,
        state.levels.noise.perSample() * canceller.noiseFactor());
    lock.end(health);
    state.undoneRad = lock.delayRad();
    state.newScene = canceller.justFitted();

    // A fit to very few symbols leaves no noise to measure, and then no map.
    float scale =
        canceller.noiseFactor() == 0
            ? 0
            : state.levels.measure(
                dwell, map, strongEchoes.energyLeft() / canceller.noiseFactor() + floor);
    for (int cell = 0; cell < map.power.length; cell++) {
      map.power[cell] *= scale;
    }
    map.floor = (float) (1 + strongEchoes.leftOnTheMap() * scale);
    for (int i = 0; i < map.probes.size() && scale > 0; i++) {
      map.slowTimes.add(gate.open(map.probes.get(i), radio, strongEchoes, scale));
    }
    state.levels.setContrast(canceller, beam, map, scale, still, profile);

    state.nuller.follow(
        dwell, lock, received, streams, weights.beam, state.levels.noise.perSample());
    health.noteInterference(blanker.share(), mostNulls());
    if (removeClutter) {
      leaveOnlyClutter(state, map, scale);
      canceller.learn(streams, state.levels.noise.perSample(), lock.slipCells(beam));
    }
  }

  @Override
  public Alignment alignment(int beam) {
    return new Alignment(
        beams[beam].undoneRad / radio.delayStepRad(1),
        lock.slipCells(beam) != 0,
        beams[beam].newScene);
  }

  @Override
  public double noiseW(int beam, int range) {
    return beams[beam].levels.noiseW(range);
  }

  @Override
  public Nulls nulls(int beam) {
    return beams[beam].nuller.nulls();
  }

  @Override
  public Supplier<float[]> fixedScene(int beam) {
    ComplexMatrix response = canceller.response(beam);
    double cellNoise = beams[beam].levels.cellNoise;
    if (response == null || cellNoise == 0) {
      return () -> new float[grid.cells()];
    }
    float[] pairs = response.toPairs();
    return () ->
        new RangeDopplerTransform(dwell.kernels, Team.ALONE, radio, grid, taper)
            .stillPower(
                ComplexMatrix.ofPairs(1, dwell.subcarriers, pairs), (float) (1 / cellNoise));
  }

  /** Makes the residual hold what the scene is to learn: all of the clutter, and no known mover. */
  private void leaveOnlyClutter(BeamState state, BeamMap map, float scale) {
    // A fit leaves nothing still but what it wrongly took from movers.
    boolean fitted = canceller.justFitted();
    strongEchoes.putBackStill(
        (range, power) ->
            fitted
                || (!map.moverRanges.get(range)
                    && power * scale < STANDS_OUT * state.levels.local.stillLevel(range)));
    for (int i = 0; i < map.movers.size(); i++) {
      if (Math.abs(map.movers.get(i).rangeRateMps()) < grid.rateResolutionMps()) {
        strongEchoes.removeStill(map.movers.get(i).rangeM());
      }
    }
  }

  private int mostNulls() {
    int most = 0;
    for (BeamState beam : beams) {
      most = Math.max(most, beam.nuller.nulls().count());
    }
    return most;
  }
}
