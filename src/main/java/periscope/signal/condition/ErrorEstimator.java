package periscope.signal.condition;

import java.util.Arrays;
import java.util.List;

/**
 * Turns one beam's noisy gains and delays by symbol into an estimate of the radio's error.
 *
 * <p>The error is a sum of parts: a delay, a phase, a frequency offset and a gain for the CPI, and
 * a jitter of delay, phase and gain by symbol. Only the parts that a {@link FaultTest} finds are
 * kept, and each jitter is shrunk by its Wiener factor, so a steady radio is left alone.
 */
final class ErrorEstimator {
  /** Below this SNR of the scene in one symbol, the angle of its gain is mostly noise. */
  private static final double CLEAR_SYMBOL = 4;

  /** 30 dB down. A symbol without the scene in it is not to be amplified without bound. */
  private static final double LEAST_GAIN = 0.03;

  /** An echo moves a gain's modulus as much as its phase; an oscillator moves the phase alone. */
  private static final double PHASE_OVER_GAIN = 4;

  /** How far the mean gain may be from 1 before a lone reflector is no longer itself. */
  private static final double LONE_GAIN_TOLERANCE = 0.2;

  /** The frequency offset that was found, as the turn from one symbol to the next. */
  double offsetRad;

  /** The root mean square of the phase jitter that was found. */
  double phaseNoiseRad;

  double meanDelayRad;

  private final FaultTest delay = new FaultTest();
  private final FaultTest delayJitter = new FaultTest();
  private final FaultTest phase = new FaultTest();
  private final FaultTest offset = new FaultTest();
  private final FaultTest phaseJitter = new FaultTest();
  private final FaultTest gain = new FaultTest();
  private final FaultTest gainJitter = new FaultTest();
  private final List<FaultTest> tests =
      List.of(delay, delayJitter, phase, offset, phaseJitter, gain, gainJitter);

  private final SceneProjection seen;
  private final ToneFit tone;
  private final double[] deviations;
  private final double[] phaseDeviations;

  // Of the last call of shrink.
  private double scatter;
  private double jitterVariance;

  private double phaseScatter;
  private double gainScatter;
  private double meanGain;

  ErrorEstimator(SceneProjection seen, ToneFit tone) {
    this.seen = seen;
    this.tone = tone;
    deviations = new double[seen.energy.length];
    phaseDeviations = new double[deviations.length];
  }

  /** Estimates from the newest projection. Says whether any fault was found. */
  boolean estimate(RadioError undone, RadioError into) {
    boolean found = estimateDelays(into.delayRad);
    for (int n = 0; n < deviations.length; n++) {
      if (into.delayRad[n] != undone.delayRad[n]) {
        seen.allowForDelay(n, into.delayRad[n] - undone.delayRad[n]);
      }
    }
    // The noise was measured after the gain was undone, and the gains are counted from before.
    double noise = seen.noise * Math.pow(mean(undone.gain, seen.energy), 2);
    found |= estimatePhases(noise, into.phaseRad);
    return estimateGains(noise, into.phaseRad, into.gain) || found;
  }

  /**
   * Cuts the last estimate down to what no echo could have caused, for a scene that cannot vouch
   * for itself. Says whether anything is left.
   */
  boolean keepPhaseNoise(RadioError into) {
    into.clear();
    offsetRad = 0;
    meanDelayRad = 0;
    if (phaseNoiseRad == 0
        || phaseScatter < PHASE_OVER_GAIN * gainScatter
        || Math.abs(meanGain - 1) > LONE_GAIN_TOLERANCE) {
      phaseNoiseRad = 0;
      return false;
    }
    System.arraycopy(phaseDeviations, 0, into.phaseRad, 0, phaseDeviations.length);
    return true;
  }

  void remember(boolean radioToBlame) {
    for (int i = 0; i < tests.size(); i++) {
      tests
          .get(i)
          .remember(radioToBlame || (tests.get(i).equals(phaseJitter) && phaseNoiseRad > 0));
    }
  }

  private boolean estimateDelays(double[] into) {
    double mean = mean(seen.delayRad, seen.delayEnergy);
    Arrays.setAll(deviations, n -> seen.delayRad[n] - mean);
    boolean jitters = shrink(delayJitter, deviations, seen.delayEnergy, seen.noise, 1);
    boolean shifted =
        delay.finds(2 * mean * mean * sum(seen.delayEnergy) / seen.noise, 1) || jitters;
    meanDelayRad = shifted ? mean : 0;
    Arrays.setAll(into, n -> meanDelayRad + deviations[n]);
    return shifted;
  }

  private boolean estimatePhases(double noise, double[] into) {
    tone.fit(seen.gainRe, seen.gainIm, seen.energy);
    boolean turning = offset.finds(2 * tone.energyGained / noise, deviations.length > 1 ? 1 : 0);
    double amplitude = Math.max(LEAST_GAIN, Math.hypot(tone.re, tone.im));
    double power =
        Math.max(
            amplitude * amplitude, tone.meanPower - noise * deviations.length / seen.sceneEnergy);
    for (int n = 0; n < deviations.length; n++) {
      double re = (tone.turnedRe[n] * tone.re + tone.turnedIm[n] * tone.im) / amplitude;
      double im = (tone.turnedIm[n] * tone.re - tone.turnedRe[n] * tone.im) / amplitude;
      boolean clear = power * seen.energy[n] > CLEAR_SYMBOL * noise;
      phaseDeviations[n] =
          clear && Math.abs(im) > 0.1 * re
              ? Math.atan2(im, re)
              : im / (clear ? re + Double.MIN_NORMAL : Math.sqrt(power));
    }
    boolean jitters = shrink(phaseJitter, phaseDeviations, seen.energy, noise / power, 2);
    phaseScatter = scatter;
    phaseNoiseRad = Math.sqrt(jitterVariance);
    turning |= jitters;
    double meanRad =
        turning ? Math.atan2(tone.im, tone.re) : Math.atan2(tone.stillIm, tone.stillRe);
    boolean turned =
        phase.finds(2 * meanRad * meanRad * power * seen.sceneEnergy / noise, 1) || turning;
    offsetRad = turning ? tone.stepRad : 0;
    for (int n = 0; n < into.length; n++) {
      into[n] = (turned ? meanRad : 0) + offsetRad * (n - tone.centre) + phaseDeviations[n];
    }
    return turned;
  }

  private boolean estimateGains(double noise, double[] phasesRad, double[] into) {
    for (int n = 0; n < deviations.length; n++) {
      deviations[n] =
          phasesRad[n] == 0
              ? seen.gainRe[n]
              : seen.gainRe[n] * Math.cos(phasesRad[n]) + seen.gainIm[n] * Math.sin(phasesRad[n]);
    }
    meanGain = mean(deviations, seen.energy);
    Arrays.setAll(deviations, n -> deviations[n] - meanGain);
    boolean jitters = shrink(gainJitter, deviations, seen.energy, noise, 1);
    gainScatter = scatter;
    boolean stepped =
        gain.finds(2 * (meanGain - 1) * (meanGain - 1) * seen.sceneEnergy / noise, 1) || jitters;
    Arrays.setAll(into, n -> Math.max(LEAST_GAIN, (stepped ? meanGain : 1) + deviations[n]));
    return stepped;
  }

  /**
   * Shrinks deviations of variance noise / (2 energy) towards zero; all the way if they are noise.
   */
  private boolean shrink(
      FaultTest test, double[] values, double[] energies, double noise, int fitted) {
    double chiSquare = 0;
    int degrees = -fitted;
    for (int n = 0; n < values.length; n++) {
      chiSquare += 2 * energies[n] * values[n] * values[n] / noise;
      degrees += energies[n] > 0 ? 1 : 0;
    }
    scatter = chiSquare / Math.max(1, degrees);
    boolean found = test.finds(chiSquare, degrees) && chiSquare > degrees;
    jitterVariance = found ? (chiSquare - degrees) * noise / (2 * sum(energies)) : 0;
    for (int n = 0; n < values.length; n++) {
      values[n] =
          found ? values[n] * energies[n] / (energies[n] + noise / (2 * jitterVariance)) : 0;
    }
    return found;
  }

  private static double mean(double[] values, double[] weights) {
    double sum = 0;
    for (int n = 0; n < values.length; n++) {
      sum += values[n] * weights[n];
    }
    return sum / (sum(weights) + Double.MIN_NORMAL);
  }

  private static double sum(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    return sum;
  }
}
