package periscope.detection.condition;

import periscope.dsp.ComplexMatrix;
import periscope.site.Radio;

/**
 * Undoes the radio's faults, against the fixed scene: phase noise, phase jumps, a carrier offset,
 * gain steps, timing jitter and slipped samples. They are one complex gain and one delay for each
 * symbol, which all beams and antennas share. Without a scene that bears them out it does nothing.
 * Owned by the sensor's thread.
 */
public final class RadioCorrector implements Corrections {
  /** Gauss-Newton converges quadratically, so from within half a cell it needs fewer. */
  private static final int MOST_STEPS = 4;

  /** A delay step below this many cells leaves a second-order error 70 dB under the scene. */
  private static final double SETTLED_CELLS = 0.01;

  /**
   * Gauss-Newton steps reach this far; a scene that is further off explains less than the share.
   */
  private static final double SLIP_CELLS = 0.3;

  private static final double SLIPPED_SHARE = 0.6;

  /**
   * A symbol's gain is undone up to 6 dB from the CPI's, so that one without the scene is not
   * amplified.
   */
  private static final double MOST_GAIN_POWER = 4;

  /** Noise alone explains one sample's worth in each symbol; a scene that is there, far more. */
  private static final double THERE = 4;

  /** A gain's size varies by this share of its power at most; that of noise varies by 0.21. */
  private static final double MOST_FADING = 0.05;

  private final Dwell dwell;
  private final SceneParts parts;
  private final Derotator derotator;
  private final SlipSearch slips;
  private final CommonFault gain;
  private final CommonFault delay;
  private final RadioError wanted;
  private final ComplexMatrix trend;
  private final double cellRad;
  private final double leakRad;
  private boolean measured;
  private boolean waiting;

  /** The leak's range is the one at which the direct path between the antennas shows. */
  public RadioCorrector(Dwell dwell, Radio radio, double leakRangeM) {
    this.dwell = dwell;
    parts = new SceneParts(dwell);
    derotator = new Derotator(dwell);
    slips = new SlipSearch(dwell);
    gain = new CommonFault(dwell.symbols, false);
    delay = new CommonFault(dwell.symbols, true);
    wanted = new RadioError(dwell.symbols);
    trend = new ComplexMatrix(1, dwell.symbols);
    cellRad = 2 * Math.PI / dwell.subcarriers;
    leakRad = radio.delayStepRad(leakRangeM);
  }

  /** Starts on a dwell that was just loaded. */
  public void begin() {
    derotator.undone.clear();
    measured = false;
    waiting = false;
  }

  /**
   * Estimates the radio's error from the residual as it now is, and undoes it. Call it again once
   * interference or strong echoes are out of the way. Says whether the residual changed.
   *
   * @param patient whether to wait for that, if they outweigh the fault and could pass for one
   */
  public boolean correct(ExpectedScene scene, boolean patient) {
    waiting = false;
    if (!scene.standsOut()) {
      return false;
    }
    boolean leak =
        Math.abs(Math.IEEEremainder(scene.strongestDelayRad() - leakRad, 2 * Math.PI))
            < cellRad / 2;
    parts.measure(scene, derotator.undone);
    boolean changed = !measured && followSlip(scene, leak);
    if (!measured && !changed && ((patient && parts.outweighed) || !parts.standsOut)) {
      waiting = patient && parts.outweighed;
      return false;
    }
    for (int step = 1; ; step++) {
      double mostRad = estimate(leak && steadyInSize(parts.strongestGain));
      measured = true;
      changed |= derotator.undo(wanted);
      if (mostRad < SETTLED_CELLS * cellRad || step == MOST_STEPS) {
        return changed;
      }
      parts.measure(scene, derotator.undone);
    }
  }

  /** Ends the dwell: remembers what the radio has shown, and adds it to the radio's health. */
  public void end(RadioHealth health) {
    if (!measured) {
      return;
    }
    gain.learn();
    delay.learn();
    RadioError error = derotator.undone;
    double stepRe = Double.MIN_NORMAL;
    double stepIm = 0;
    for (int n = 1; n < dwell.symbols; n++) {
      if (parts.energy[n] * parts.energy[n - 1] > 0) {
        stepRe += error.gainRe[n] * error.gainRe[n - 1] + error.gainIm[n] * error.gainIm[n - 1];
        stepIm += error.gainIm[n] * error.gainRe[n - 1] - error.gainRe[n] * error.gainIm[n - 1];
      }
    }
    double stepRad = Math.atan2(stepIm, stepRe);
    trend.setRamp(0, 0, stepRad);
    double re = 0;
    double im = 0;
    double power = Double.MIN_NORMAL;
    for (int n = 0; n < dwell.symbols; n++) {
      re += parts.energy[n] * (error.gainRe[n] * trend.re[n] + error.gainIm[n] * trend.im[n]);
      im += parts.energy[n] * (error.gainIm[n] * trend.re[n] - error.gainRe[n] * trend.im[n]);
      power += parts.energy[n] * error.gainPower(n) * parts.sceneEnergy;
    }
    health.noteFaults(Math.max(0, 1 - (re * re + im * im) / power), stepRad, delayRad());
  }

  /**
   * Returns the mean delay that is undone in the dwell, as the turn from one subcarrier to the
   * next.
   */
  public double delayRad() {
    double sum = 0;
    for (double delayRad : derotator.undone.delayRad) {
      sum += delayRad;
    }
    return sum / dwell.symbols;
  }

  /** Says whether that delay is a slip of the stream, and no mere jitter. */
  public boolean slipped() {
    return Math.abs(delayRad()) > SLIP_CELLS * cellRad;
  }

  /** Returns the mean power of the gain that is undone in the dwell. */
  public double gainPower() {
    return derotator.undone.meanGainPower();
  }

  /**
   * Leaves the CPI's own level and delay as they arrived, so that a new scene is fitted to those.
   */
  public void undoOnlyWhatVaries() {
    wanted.set(derotator.undone);
    double level = Math.sqrt(wanted.meanGainPower());
    double meanRad = delayRad();
    for (int n = 0; n < dwell.symbols; n++) {
      wanted.gainRe[n] /= level;
      wanted.gainIm[n] /= level;
      wanted.delayRad[n] -= meanRad;
    }
    derotator.undo(wanted);
  }

  /** Says whether the last call put the correction off. */
  public boolean waiting() {
    return waiting;
  }

  /** Says whether anything is undone in the dwell. */
  public boolean active() {
    return measured && (gain.found || delay.found);
  }

  @Override
  public double symbolWeight(int symbol) {
    return dwell.symbolWeights[symbol];
  }

  @Override
  public double subcarrierWeight(int subcarrier) {
    return dwell.subcarrierWeights[subcarrier];
  }

  @Override
  public void factor(int symbol, int subcarrier, ComplexMatrix into) {
    RadioError undone = derotator.undone;
    into.setPolar(
        0,
        symbol,
        dwell.symbolWeights[symbol]
            * dwell.subcarrierWeights[subcarrier]
            / undone.gainPower(symbol),
        undone.delayRad[symbol] * (subcarrier - (dwell.subcarriers - 1) / 2.0));
    into.scale(0, symbol, undone.gainRe[symbol], -undone.gainIm[symbol]);
  }

  /**
   * Within a CPI a radio turns the leak. What also fades from symbol to symbol is a noise floor.
   */
  private boolean steadyInSize(Readings gains) {
    double energy = Double.MIN_NORMAL;
    double sum = 0;
    double power = 0;
    double noise = 0;
    for (int n = 0; n < dwell.symbols; n++) {
      double square = (1 + gains.re[n]) * (1 + gains.re[n]) + gains.im[n] * gains.im[n];
      energy += gains.energy[n];
      sum += gains.energy[n] * Math.sqrt(square);
      power += gains.energy[n] * square;
      noise += gains.energy[n] > 0 ? parts.noise : 0;
    }
    return power - sum * sum / energy < MOST_FADING * power + noise;
  }

  /** Sets the wanted error from the parts, and returns the largest step that its delays take. */
  private double estimate(boolean leak) {
    double explained =
        (parts.explainedEnergy + Double.MIN_NORMAL) / (parts.sceneEnergy + Double.MIN_NORMAL);
    delay.fit(parts.strongestDelay, parts.restDelay, parts.noise / explained, leak);
    double mostRad = 0;
    for (int n = 0; n < dwell.symbols; n++) {
      wanted.delayRad[n] = delay.re[n];
      double furtherRad = delay.re[n] - derotator.undone.delayRad[n];
      if (furtherRad != 0) {
        mostRad = Math.max(mostRad, Math.abs(furtherRad));
        parts.allowForDelay(n, furtherRad);
      }
    }
    gain.fit(parts.strongestGain, parts.restGain, parts.noise, leak);
    for (int n = 0; n < dwell.symbols; n++) {
      wanted.gainRe[n] = 1 + gain.re[n];
      wanted.gainIm[n] = gain.im[n];
    }
    double meanPower = wanted.meanGainPower();
    if (!(meanPower > 1 / THERE)
        && !(parts.explainedEnergy > THERE * dwell.symbols * parts.noise)) {
      wanted.clear();
      return 0;
    }
    for (int n = 0; n < dwell.symbols; n++) {
      double off = wanted.gainPower(n) / meanPower;
      if (off > MOST_GAIN_POWER || off < 1 / MOST_GAIN_POWER) {
        double phaseRad = Math.atan2(wanted.gainIm[n], wanted.gainRe[n]);
        double modulus =
            Math.sqrt(off > 1 ? meanPower * MOST_GAIN_POWER : meanPower / MOST_GAIN_POWER);
        wanted.gainRe[n] = modulus * Math.cos(phaseRad);
        wanted.gainIm[n] = modulus * Math.sin(phaseRad);
      }
    }
    return mostRad;
  }

  /**
   * Where the scene is not in its place, looks for it at all delays. It counts as found only if
   * both of its parts are there at one gain. Says whether the residual changed.
   */
  private boolean followSlip(ExpectedScene scene, boolean leak) {
    double unslipped = parts.explainedEnergy;
    if (unslipped > SLIPPED_SHARE * Math.min(parts.sceneEnergy, dwell.receivedLevel.energy())) {
      return false;
    }
    wanted.clear();
    if (!slips.search(parts.energy, scene.noise(), SLIPPED_SHARE, wanted)
        || !derotator.undo(wanted)) {
      return false;
    }
    parts.measure(scene, derotator.undone);
    if (parts.explainedEnergy * SLIPPED_SHARE < unslipped || !partsAgree(parts.noise, leak)) {
      wanted.clear();
      derotator.undo(wanted);
      parts.measure(scene, derotator.undone);
    }
    return true;
  }

  private boolean partsAgree(double noise, boolean leak) {
    Readings a = parts.strongestGain;
    Readings b = parts.restGain;
    double apart = 0;
    double size = 0;
    for (int n = 0; n < dwell.symbols; n++) {
      apart += b.energy[n] * (Math.pow(a.re[n] - b.re[n], 2) + Math.pow(a.im[n] - b.im[n], 2));
      size += b.energy[n] * (Math.pow(1 + a.re[n], 2) + Math.pow(a.im[n], 2));
    }
    return apart < (1 - SLIPPED_SHARE) * size + (leak ? THERE * dwell.symbols * noise : 0);
  }
}
