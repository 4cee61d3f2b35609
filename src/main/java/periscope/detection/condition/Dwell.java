package periscope.detection.condition;

import java.util.Arrays;
import java.util.stream.Stream;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Kernels;
import periscope.dsp.Samples;
import periscope.site.Radio;

/**
 * One CPI on its way through the chain. Each matrix is [symbol][subcarrier].
 *
 * <p>With a surface there is one channel, the antennas combined along the beam. Without one, each
 * antenna is a channel, and beams are formed from their maps. The steps keep residual = echo −
 * scene − the strong echoes that were taken out.
 */
public final class Dwell {
  /** One received signal. */
  public final class Channel {
    /** With the radio's faults undone as far as they are known. */
    public final ComplexMatrix echo = newMatrix();

    /** What the fixed scene is expected to return. */
    public final ComplexMatrix scene = newMatrix();

    public final ComplexMatrix residual = newMatrix();

    /** residual · conj(reference). */
    public final ComplexMatrix demodulated = newMatrix();
  }

  public final Kernels kernels;
  public final int symbols;
  public final int subcarriers;
  public final Channel[] channels;

  /** What was sent along the beam. */
  public final ComplexMatrix reference;

  public final SampleLevel receivedLevel;
  public final SampleLevel streamsLevel;

  /** The amplitude weights that all the matrices carry: below 1 where interference is loud. */
  public final double[] symbolWeights;

  public final double[] subcarrierWeights;

  private final ComplexMatrix[] echoes;
  private final ComplexMatrix[] references;
  private final float[] sentBySubcarrier;
  private final float[] columnEnergies;
  private long edition;
  private double referenceEnergy;

  public Dwell(Kernels kernels, Radio radio, int channelCount) {
    this.kernels = kernels;
    symbols = radio.symbols();
    subcarriers = radio.subcarriers();
    channels = Stream.generate(Channel::new).limit(channelCount).toArray(Channel[]::new);
    echoes = Arrays.stream(channels).map(channel -> channel.echo).toArray(ComplexMatrix[]::new);
    reference = newMatrix();
    references = new ComplexMatrix[] {reference};
    receivedLevel = new SampleLevel(kernels, "received", radio);
    streamsLevel = new SampleLevel(kernels, "streams", radio);
    symbolWeights = new double[symbols];
    subcarrierWeights = new double[subcarriers];
    sentBySubcarrier = new float[reference.stride];
    columnEnergies = new float[reference.stride];
  }

  /** Takes the antennas into the channels, and the streams into the reference. */
  public void load(Samples received, Samples streams, BeamWeights weights)
      throws UnusableSamplesException {
    receivedLevel.combine(received, weights.combining, echoes);
    streamsLevel.combine(streams, weights.mixing, references);
    edition++;
    referenceEnergy = streamsLevel.energy();
    System.arraycopy(streamsLevel.bySubcarrier, 0, sentBySubcarrier, 0, subcarriers);
    Arrays.fill(symbolWeights, 1);
    Arrays.fill(subcarrierWeights, 1);
  }

  /** Takes residuals that are demodulated already, by a reference of these real powers. */
  public void load(ComplexMatrix[] demodulated, ComplexMatrix powers) {
    for (int i = 0; i < powers.re.length; i++) {
      reference.re[i] = (float) Math.sqrt(powers.re[i]);
      float inverse = powers.re[i] == 0 ? 0 : 1 / reference.re[i];
      for (int c = 0; c < channels.length; c++) {
        channels[c].residual.re[i] = inverse * demodulated[c].re[i];
        channels[c].residual.im[i] = inverse * demodulated[c].im[i];
      }
    }
    reweighed();
  }

  /** Returns the channel that heard most, for searches that one channel is enough for. */
  public Channel loudest() {
    return channels[receivedLevel.loudest()];
  }

  /** Starts the residuals anew, as the echoes less the scenes. */
  public void subtractScene() {
    for (Channel channel : channels) {
      kernels.subtract(channel.echo, channel.scene, channel.residual);
    }
    edition++;
  }

  public void demodulate() {
    for (Channel channel : channels) {
      kernels.demodulate(channel.residual, reference, channel.demodulated);
    }
  }

  /** Returns the mean over the channels, which is the mean noise in a cell of their maps. */
  public double demodulatedEnergy() {
    double sum = 0;
    for (Channel channel : channels) {
      sum += energyOf(channel.demodulated);
    }
    return sum / channels.length;
  }

  public double energyOf(ComplexMatrix signal) {
    return SampleLevel.energyOf(kernels, signal, columnEnergies);
  }

  /**
   * Returns a number that changes whenever the reference or the scene does, so that sums over them
   * can be kept.
   */
  public long edition() {
    return edition;
  }

  public double referenceEnergy() {
    if (Double.isNaN(referenceEnergy)) {
      referenceEnergy = SampleLevel.energyOf(kernels, reference, sentBySubcarrier);
    }
    return referenceEnergy;
  }

  /** Returns the reference's energy on each subcarrier. It must not be changed. */
  public float[] sentBySubcarrier() {
    var unused = referenceEnergy();
    return sentBySubcarrier;
  }

  /** Says that the matrices carry other weights now. */
  void reweighed() {
    edition++;
    referenceEnergy = Double.NaN;
  }

  private ComplexMatrix newMatrix() {
    return new ComplexMatrix(symbols, subcarriers);
  }
}
