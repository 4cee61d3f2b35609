package periscope.signal.condition;

import periscope.signal.condition.UnusableSamplesException.Flaw;
import periscope.signal.dsp.ComplexMatrix;
import periscope.signal.dsp.Kernels;
import periscope.signal.dsp.Samples;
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

  private final Kernels kernels;
  private final String name;
  private final float[] columnEnergies;
  private double gain;
  private int strayCpis;
  private int changes;
  private double energy;

  SampleLevel(Kernels kernels, String name, Radio radio) {
    this.kernels = kernels;
    this.name = name;
    columnEnergies = new float[new ComplexMatrix(0, radio.subcarriers()).stride];
  }

  /** Combines the planes of the samples into {@code out}, at this level's gain. */
  void combine(Samples samples, ComplexMatrix weights, ComplexMatrix out)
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

  private boolean combinesWithinRange(Samples samples, ComplexMatrix weights, ComplexMatrix out) {
    kernels.combine(samples, weights, gainFor(samples), false, out);
    energy = energyOf(out);
    double power = energy / out.rows / out.columns;
    return power > 1 / POWER_RANGE && power < POWER_RANGE;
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

  /** Returns the energy of the last combined signal. */
  public double energy() {
    return energy;
  }

  /** Says whether a subcarrier of the signal that was just combined holds anything. */
  boolean heard(int subcarrier) {
    return columnEnergies[subcarrier] > 0;
  }

  double energyOf(ComplexMatrix signal) {
    kernels.columnProducts(signal, signal, columnEnergies);
    double sum = 0;
    for (int q = 0; q < signal.columns; q++) {
      sum += columnEnergies[q];
    }
    return sum;
  }
}
