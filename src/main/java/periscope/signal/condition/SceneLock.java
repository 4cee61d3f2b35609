package periscope.signal.condition;

import java.util.Arrays;
import java.util.stream.Stream;
import periscope.signal.dsp.ComplexMatrix;

/**
 * Locks each CPI to the fixed scene, which is a reference far stronger than any target.
 *
 * <p>This undoes the common phase error of each symbol, carrier offset, gain steps, timing jitter
 * and slipped samples. For each beam it remembers which faults the radio has shown, and how sure it
 * is that they were the radio's. Without a scene it does nothing. Owned by the sensor's thread.
 */
public final class SceneLock {

  /** Gauss-Newton converges quadratically, so from within a third of a cell it needs fewer. */
  private static final int MOST_STEPS = 4;

  /** A delay step below this many cells leaves a second-order error 70 dB under the scene. */
  private static final double SETTLED_CELLS = 0.01;

  /**
   * Gauss-Newton steps reach this far; a scene that is further off explains less than the share.
   */
  private static final double SLIP_CELLS = 0.3;

  private static final double SLIPPED_SHARE = 0.6;

  /** The log odds for the radio that earlier CPIs may lend to this one, and those that it needs. */
  private static final double MOST_BELIEF = 6;

  private static final double LEAST_ODDS = 1;

  /**
   * With few symbols a second verdict is no better than the first; with one, it lost the measured
   * yard's mover.
   */
  private static final int SYMBOLS_TO_OVERTURN = 16;

  private final Dwell dwell;
  private final SceneProjection seen;
  private final Derotator derotator;
  private final SlipSearch slips;
  private final Witness witness;
  private final RadioError wanted;
  private final ErrorEstimator[] estimators;
  private final double[] belief;
  private final double[] slipRad;
  private final double cellRad;

  private int beam;
  private boolean measured;
  private boolean corrected;
  private boolean radioToBlame;
  private boolean disputed;
  private double logOdds;

  public SceneLock(Dwell dwell, int beams) {
    this.dwell = dwell;
    seen = new SceneProjection(dwell);
    derotator = new Derotator(dwell);
    slips = new SlipSearch(dwell);
    witness = new Witness(dwell);
    wanted = new RadioError(dwell.symbols);
    var tone = new ToneFit(dwell.symbols);
    estimators =
        Stream.generate(() -> new ErrorEstimator(seen, tone))
            .limit(beams)
            .toArray(ErrorEstimator[]::new);
    belief = new double[beams];
    slipRad = new double[beams];
    cellRad = 2 * Math.PI / dwell.subcarriers;
  }

  /** Starts on a dwell that was just loaded. */
  public void begin(int beamIndex) {
    beam = beamIndex;
    derotator.undone.clear();
    measured = false;
    corrected = false;
    radioToBlame = false;
    disputed = false;
    logOdds = 0;
  }

  /**
   * Estimates the radio's error from the residual as it now is, and undoes it. Call it again once
   * interference or strong echoes are out of the way. Says whether the residual changed.
   */
  public boolean lock(ExpectedScene scene) {
    if (!scene.standsOut()) {
      return false;
    }

    // A strong echo beside the scene can sway the verdict, so each call judges anew until the radio
    // is known to be at fault.
    if (radioToBlame && (belief[beam] >= MOST_BELIEF || dwell.symbols < SYMBOLS_TO_OVERTURN)) {
      converge();
      return true;
    }
    boolean before = corrected;
    release();
    measured = true;
    seen.measure(derotator.undone);
    boolean slipped =
        seen.explainedEnergy
            < SLIPPED_SHARE * Math.min(seen.sceneEnergy, dwell.energyOf(dwell.echo));
    if (!estimators[beam].estimate(derotator.undone, wanted) && !slipped) {
      disputed = radioToBlame = false;
      logOdds = 0;
      return before;
    }
    witness.prepare(scene);
    double misfit = witness.misfit(derotator.undone);
    if (slipped) {
      findSlip();
    }
    undo();
    converge();
    judge(scene, misfit);
    return corrected || before;
  }

  /** Ends the dwell, and adds what was found to the radio's health. */
  public void end(RadioHealth health) {
    if (!measured) {
      return;
    }
    ErrorEstimator estimator = estimators[beam];
    estimator.remember(!disputed);
    belief[beam] =
        Math.max(-MOST_BELIEF, Math.min(MOST_BELIEF, belief[beam] + Math.max(-2, logOdds)));
    slipRad[beam] =
        corrected && Math.abs(estimator.meanDelayRad) > SLIP_CELLS * cellRad
            ? estimator.meanDelayRad
            : 0;
    health.noteLock(estimator.phaseNoiseRad, estimator.offsetRad, estimator.meanDelayRad);
  }

  /** Returns the delay of a cell or so that a beam's last CPI had against its scene, or 0. */
  public double slipCells(int beamIndex) {
    return slipRad[beamIndex] / cellRad;
  }

  /** Returns the delay that is undone in the dwell, as the turn from one subcarrier to the next. */
  public double delayRad() {
    return corrected ? estimators[beam].meanDelayRad : 0;
  }

  /** Writes what a symbol's samples on a subcarrier are multiplied by, weights included. */
  void factor(int symbol, int subcarrier, ComplexMatrix into, int column) {
    RadioError undone = derotator.undone;
    into.setPolar(
        0,
        column,
        dwell.symbolWeights[symbol] * dwell.subcarrierWeights[subcarrier] / undone.gain[symbol],
        undone.delayRad[symbol] * (subcarrier - (dwell.subcarriers - 1) / 2.0)
            - undone.phaseRad[symbol]);
  }

  /** A slip usually lasts, so the last one is tried before all delays are searched. */
  private void findSlip() {
    double unslipped = seen.explainedEnergy;
    wanted.clear();
    if (slipRad[beam] != 0) {
      Arrays.fill(wanted.delayRad, slipRad[beam]);
      undo();
      seen.measure(derotator.undone);
      if (seen.explainedEnergy > SLIPPED_SHARE * seen.sceneEnergy) {
        return;
      }
      release();
    }
    if (slips.ruledOut(seen.energy, seen.noise, SLIPPED_SHARE)
        || slips.search(seen.energy, wanted) * SLIPPED_SHARE < unslipped) {
      wanted.clear();
    }
  }

  private void converge() {
    for (int step = 0; step < MOST_STEPS; step++) {
      seen.measure(derotator.undone);
      estimators[beam].estimate(derotator.undone, wanted);
      double mostRad = 0;
      for (int n = 0; n < dwell.symbols; n++) {
        mostRad = Math.max(mostRad, Math.abs(wanted.delayRad[n] - derotator.undone.delayRad[n]));
      }
      undo();
      if (mostRad < SETTLED_CELLS * cellRad) {
        return;
      }
    }
  }

  /** Keeps the correction if the witness bears it out, and else only what no echo can mimic. */
  private void judge(ExpectedScene scene, double misfitBefore) {
    double gained = misfitBefore - witness.misfit(derotator.undone);
    boolean credible = witness.credible(seen.noise, scene.ownError());
    logOdds =
        credible ? gained / (seen.noise * derotator.undone.gain[0] * derotator.undone.gain[0]) : 0;
    radioToBlame = credible && logOdds + belief[beam] > LEAST_ODDS;
    disputed = !radioToBlame;
    if (disputed) {
      boolean any = estimators[beam].keepPhaseNoise(wanted);
      undo();
      corrected = any;
    }
  }

  private void undo() {
    derotator.undo(wanted);
    corrected = true;
  }

  private void release() {
    if (corrected) {
      wanted.clear();
      derotator.undo(wanted);
      corrected = false;
    }
  }
}
