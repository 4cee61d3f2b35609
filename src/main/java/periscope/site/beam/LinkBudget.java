package periscope.site.beam;

import periscope.dsp.Decibels;
import periscope.site.Radio;

/**
 * The radar equation for a site: SNR = N P G σ λ² / ((4π)³ r⁴ noise), with G the gain of a plan.
 */
public final class LinkBudget {
  /** The small drone of 3GPP TR 38.901. */
  public static final double SMALL_DRONE_M2 = Decibels.toPower(-12.81);

  private LinkBudget() {}

  /**
   * Returns the mean over the beams of the two-way pattern in their centre, with the elements' own
   * gain.
   */
  public static double gain(BeamPlan plan) {
    return plan.beams().stream()
        .mapToDouble(
            beam ->
                beam.signature().twoWay(plan.shares())
                    * Math.pow(Math.PI * beam.direction().unit().y(), 2))
        .average()
        .orElseThrow();
  }

  /** Returns the mean SNR in one scan. The noise is that of one subcarrier and antenna. */
  public static double snrDb(Radio radio, double gain, double rcsM2, double rangeM, double noiseW) {
    return Decibels.of(
        radio.symbols()
            * radio.powerW()
            * gain
            * rcsM2
            * Math.pow(radio.wavelengthM(), 2)
            / (Math.pow(4 * Math.PI, 3) * Math.pow(rangeM, 4) * noiseW));
  }
}
