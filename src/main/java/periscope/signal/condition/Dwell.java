package periscope.signal.condition;

import java.util.Arrays;
import periscope.signal.dsp.ComplexMatrix;
import periscope.signal.dsp.Kernels;
import periscope.signal.dsp.Samples;
import periscope.site.Radio;

/**
 * One beam's CPI on its way through the chain. Each matrix is [symbol][subcarrier].
 *
 * <p>The steps keep residual = echo − scene − the strong echoes that were taken out.
 */
public final class Dwell {
  public final Kernels kernels;
  public final int symbols;
  public final int subcarriers;

  /** The antennas, combined, with the radio's faults undone as far as they are known. */
  public final ComplexMatrix echo;

  /** What was sent along the beam. */
  public final ComplexMatrix reference;

  /** What the fixed scene is expected to return. */
  public final ComplexMatrix scene;

  public final ComplexMatrix residual;

  /** residual · conj(reference). */
  public final ComplexMatrix demodulated;

  public final SampleLevel receivedLevel;
  public final SampleLevel streamsLevel;

  /** The amplitude weights that all the matrices carry: below 1 where interference is loud. */
  public final double[] symbolWeights;

  public final double[] subcarrierWeights;

  private long edition;
  private double referenceEnergy;

  public Dwell(Kernels kernels, Radio radio) {
    this.kernels = kernels;
    symbols = radio.symbols();
    subcarriers = radio.subcarriers();
    echo = newMatrix();
    reference = newMatrix();
    scene = newMatrix();
    residual = newMatrix();
    demodulated = newMatrix();
    receivedLevel = new SampleLevel(kernels, "received", radio);
    streamsLevel = new SampleLevel(kernels, "streams", radio);
    symbolWeights = new double[symbols];
    subcarrierWeights = new double[subcarriers];
  }

  /** Combines the antennas into the echo, and the streams into the reference. */
  public void load(Samples received, Samples streams, BeamWeights weights)
      throws UnusableSamplesException {

    receivedLevel.combine(received, weights.combining, echo);
    streamsLevel.combine(streams, weights.mixing, reference);
    edition++;
    referenceEnergy = streamsLevel.energy();
    Arrays.fill(symbolWeights, 1);
    Arrays.fill(subcarrierWeights, 1);
  }

  /** Starts the residual anew, as the echo less the scene. */
  public void subtractScene() {
    kernels.subtract(echo, scene, residual);
    edition++;
  }

  public void demodulate() {
    kernels.demodulate(residual, reference, demodulated);
  }

  public double energyOf(ComplexMatrix signal) {
    return receivedLevel.energyOf(signal);
  }

  private ComplexMatrix newMatrix() {
    return new ComplexMatrix(symbols, subcarriers);
  }

  /**
   * Returns a number that changes whenever the reference or the scene does, so that sums over them
   * can be kept.
   */
  public long edition() {
    return edition;
  }

  public double referenceEnergy() {
    referenceEnergy = Double.isNaN(referenceEnergy) ? energyOf(reference) : referenceEnergy;
    return referenceEnergy;
  }

  /** Says that the matrices carry other weights now. */
  void reweighed() {
    edition++;
    referenceEnergy = Double.NaN;
  }
}
