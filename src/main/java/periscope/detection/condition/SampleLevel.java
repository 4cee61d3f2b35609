package periscope.detection.condition;

import java.util.Arrays;
import periscope.detection.condition.UnusableSamplesException.Flaw;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Kernels;
import periscope.dsp.Rails;
import periscope.dsp.Samples;
import periscope.site.Radio;

/**
 * Brings samples to a power near 1, whatever their units, and finds those that cannot be used.
 *
 * <p>Samples in √W are about 1e-8, and their fourth powers underflow a float. The checks are made
 * on the combined signal, which any flawed sample spoils, so good CPIs pay nothing for them.
 */
public final class SampleLevel {

  /** 90 dB, which is more than a 14-bit converter spans. */
  private static final double POWER_RANGE = 1e9;

  /** A level that persists for this many CPIs is a change of units, and not a glitch. */
  private static final int CPIS_TO_FOLLOW = 8;

  private static final ComplexMatrix[] NO_SIGNALS = {};
  private static final ComplexMatrix NO_WEIGHTS = new ComplexMatrix(0, 0);

  private final Kernels kernels;
  private final String name;

  /** The energy of the last signals on each subcarrier. */
  final float[] bySubcarrier;

  private final float[] columnEnergies;
  private final Samples plane = new Samples();
  private int loudest;
  private double gain;
  private int strayCpis;
  private int changes;
  private double energy;

  public SampleLevel(Kernels kernels, String name, Radio radio) {
    this.kernels = kernels;
    this.name = name;
    columnEnergies = new float[new ComplexMatrix(0, radio.subcarriers()).stride];
    bySubcarrier = new float[radio.subcarriers()];
  }

  /** Sets the gain for samples that are read elsewhere, by spot checks. */
  public void admit(Samples samples) throws UnusableSamplesException {
    combine(samples, NO_WEIGHTS, NO_SIGNALS);
  }

  /**
   * Combines the planes of the samples into one signal, or takes each into its own, at this level's
   * gain.
   */
  public void combine(Samples samples, ComplexMatrix weights, ComplexMatrix[] out)
      throws UnusableSamplesException {
    if (gain != 0 && combinesWithinRange(samples, weights, out)) {
      strayCpis = 0;
      return;
    }
    double rms = samples.rms();
    if (!Double.isFinite(rms)) {
      throw new UnusableSamplesException(
          Flaw.NOT_FINITE, name + " holds a sample that is NaN or infinite");
    }
    if (rms == 0) {
      throw new UnusableSamplesException(
          Flaw.ALL_ZERO, name + " is all zeros; is the radio running?");
    }
    double before = gain;
    if (gain == 0 || ++strayCpis > CPIS_TO_FOLLOW) {
      gain = 1 / rms;
      if (combinesWithinRange(samples, weights, out)) {
        changes++;
        strayCpis = 0;
        return;
      }
    }
    gain = before;
    throw new UnusableSamplesException(
        Flaw.OUT_OF_RANGE,
        name + " has a level 90 dB or more from that of the CPIs before it, or none in this beam");
  }

  private boolean combinesWithinRange(Samples samples, ComplexMatrix weights, ComplexMatrix[] out) {
    energy = 0;
    Arrays.fill(bySubcarrier, 0);
    double most = 0;
    for (int i = 0; i < out.length; i++) {
      kernels.combine(
          out.length == 1 ? samples : plane.viewOf(samples, i),
          weights,
          gainFor(samples),
          false,
          out[i]);
      double own = energyOf(kernels, out[i], columnEnergies);
      for (int q = 0; q < bySubcarrier.length; q++) {
        bySubcarrier[q] += columnEnergies[q];
      }
      loudest = own > most ? i : loudest;
      most = Math.max(most, own);
      energy += own;
    }
    double power =
        out.length == 0 ? spotPower(samples) : energy / out.length / out[0].rows / out[0].columns;
    return power > 1 / POWER_RANGE && power < POWER_RANGE;
  }

  private double spotPower(Samples samples) {
    double sum = 0;
    for (int i = 0; i < samples.count(); i += (samples.count() / Rails.PROBES) | 1) {
      sum += samples.power(i) / Rails.PROBES;
    }
    return sum > 0 ? sum * Math.pow(gain * samples.scale(), 2) : Math.pow(gain * samples.rms(), 2);
  }

  /** Returns what takes stored values to this level. */
  public float gainFor(Samples samples) {
    return (float) (gain * samples.scale());
  }

  public double gain() {
    return gain;
  }

  /** Returns how often the gain was chosen; what was learned under another gain is void. */
  public int changes() {
    return changes;
  }

  /** Returns the energy of the last signals together. */
  public double energy() {
    return energy;
  }

  /** Returns which of the last signals had the most energy. */
  public int loudest() {
    return loudest;
  }

  /** Returns a signal's energy, and leaves that of each column in an array of a whole stride. */
  public static double energyOf(Kernels kernels, ComplexMatrix signal, float[] columnEnergies) {
    kernels.columnProducts(signal, signal, columnEnergies);
    double sum = 0;
    for (int q = 0; q < signal.columns; q++) {
      sum += columnEnergies[q];
    }
    return sum;
  }
}
