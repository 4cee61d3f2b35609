package periscope.detection.reduce;

import java.util.stream.Stream;
import periscope.detection.condition.Blanker;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Quantiles;
import periscope.site.Radio;

/**
 * What one look's next CPI is expected to hold that is strong: the scene on every subcarrier, loud
 * subcarriers, and the delays of strong echoes.
 *
 * <p>These follow the random symbols, so a filter alone would leave a floor of them. The scene is
 * taken out before the filters and put back after them. It therefore decides nothing about what is
 * scenery, and a target that it takes in is not lost.
 */
public final class Prediction {
  /** A scene that fits is a mean over so many CPIs. */
  private static final double MEMORY_CPIS = 32;

  /** An innovation within this many times the noise's own share is no sign of a change. */
  private static final double USUAL_INNOVATION = 1.3;

  /**
   * [stream][subcarrier] for each channel, against the streams as {@link #ramp} has turned them.
   */
  final ComplexMatrix[] scenes;

  /**
   * By subcarrier: its weight as the real part, and its place from −1 to 1 as the imaginary one.
   */
  final ComplexMatrix bySubcarrier;

  /** What the streams are multiplied by, so that the kept ranges come to lie around zero delay. */
  final ComplexMatrix ramp;

  final EchoDelays echoes = new EchoDelays();

  /** The channel in which the scene is strongest. */
  int loudest;

  /** In a sample; 0 before the first CPI. */
  double noise;

  /** How many CPIs in a row it has fitted at the first try. */
  int settled;

  /**
   * How far the stream has slipped since the first CPI, as a turn from subcarrier to subcarrier.
   */
  double slipRad;

  private final int subcarriers;
  private final float[][] information;
  private final ComplexMatrix factors;
  private final float[] powers;
  private final float[] sorted;
  private double centreRad;

  public Prediction(Reduction reduction, int streams) {
    Radio radio = reduction.site().radio();
    subcarriers = radio.subcarriers();
    scenes =
        Stream.generate(() -> new ComplexMatrix(streams, subcarriers))
            .limit(reduction.channels())
            .toArray(ComplexMatrix[]::new);
    information = new float[streams][subcarriers];
    bySubcarrier = new ComplexMatrix(1, subcarriers);
    for (int q = 0; q < subcarriers; q++) {
      bySubcarrier.set(
          0, q, radio.emptySubcarriers().contains(q) ? 0 : 1, (2 * q + 1.0) / subcarriers - 1);
    }
    ramp = ComplexMatrix.row(subcarriers, q -> 1);
    factors = new ComplexMatrix(1, subcarriers);
    powers = new float[subcarriers];
    sorted = new float[subcarriers];
  }

  public int streams() {
    return information.length;
  }

  /** Returns the noise in a sample, at the level that the symbols come at. */
  public double noise() {
    return noise;
  }

  public double slipRad() {
    return slipRad;
  }

  double centreRad() {
    return centreRad;
  }

  /** Moves the middle of the kept delays. */
  void centreOn(double delayRad) {
    if (delayRad != centreRad) {
      turn(0, delayRad - centreRad);
      ramp.setCentredRamp(0, -delayRad);
      centreRad = delayRad;
    }
  }

  /** Multiplies the scene by a phase, and by a turn from each subcarrier to the next. */
  void turn(double phaseRad, double stepRad) {
    factors.setRamp(0, phaseRad - stepRad * (subcarriers - 1) / 2, stepRad);
    multiply();
  }

  /** Multiplies the scene by a gain and a slope over the band, which are the two columns. */
  void bend(ComplexMatrix fit) {
    for (int q = 0; q < subcarriers; q++) {
      factors.re[q] = fit.re[0] + fit.re[1] * bySubcarrier.im[q];
      factors.im[q] = fit.im[0] + fit.im[1] * bySubcarrier.im[q];
    }
    multiply();
  }

  private void multiply() {
    for (ComplexMatrix scene : scenes) {
      for (int k = 0; k < scene.rows; k++) {
        for (int q = 0; q < subcarriers; q++) {
          scene.scale(k, q, factors.re[q], factors.im[q]);
        }
      }
    }
  }

  /** Says whether anything was ever sent on a subcarrier. */
  boolean lit(int q) {
    return information[information.length - 1][q] > 0 || information[0][q] > 0;
  }

  /**
   * One step of recursive least squares, which forgets as much as the surprise says has changed.
   *
   * @param trust what the samples count for, which is less than 1 while strong movers disturb them
   */
  void learn(Innovations sums, double surprise, double trust) {
    float mostKept = (float) (1 / Math.max(1e-9, surprise - USUAL_INNOVATION));
    for (int k = 0; k < information.length; k++) {
      float[] sent = sums.sent(k);
      for (int q = 0; q < subcarriers; q++) {
        float energy = (float) trust * sent[2 * q];
        float kept = (float) (1 - 1 / MEMORY_CPIS) * information[k][q];
        information[k][q] =
            energy > 0
                ? (kept < mostKept * energy ? kept : mostKept * energy) + energy
                : information[k][q];
        powers[q] = energy > 0 ? (float) trust / information[k][q] : 0;
      }
      for (int c = 0; c < scenes.length; c++) {
        float[] innovation = sums.along(c, k);
        ComplexMatrix scene = scenes[c];
        for (int q = 0, i = k * scene.stride; q < subcarriers; q++, i++) {
          scene.re[i] += powers[q] * innovation[2 * q];
          scene.im[i] += powers[q] * innovation[2 * q + 1];
        }
      }
    }
  }

  /** Looks again for the channel with the strongest scene. */
  void findLoudest() {
    double most = 0;
    for (int c = 0; c < scenes.length; c++) {
      double energy = 0;
      for (int i = 0; i < scenes[c].re.length; i++) {
        energy += scenes[c].re[i] * scenes[c].re[i] + scenes[c].im[i] * scenes[c].im[i];
      }
      loudest = energy > most ? c : loudest;
      most = Math.max(most, energy);
    }
  }

  /** Weighs the loud subcarriers down, and returns the share of the noise that this takes away. */
  double reweigh(Innovations sums) {
    float[] residual = sums.reference();
    float mostSent = 0;
    int count = 0;
    for (int q = 0; q < subcarriers; q++) {
      float sent = residual[2 * q];
      powers[q] = sent > 0 ? residual[2 * q + 1] / sent / bySubcarrier.re[q] : 0;
      sorted[count] = powers[q];
      count += sent > 0 ? 1 : 0;
      mostSent = sent > mostSent ? sent : mostSent;
    }
    double usual = count == 0 ? 0 : Quantiles.of(sorted, count, 0.5);
    double before = Double.MIN_NORMAL;
    double saved = 0;
    for (int q = 0; q < subcarriers; q++) {
      float old = bySubcarrier.re[q];
      if (residual[2 * q] > 0) {
        // QAM's uneven power makes a sample worth about half of one.
        double samples = sums.symbols() * residual[2 * q] / old / mostSent / 2;
        bySubcarrier.re[q] = (float) Blanker.weightOf(powers[q], usual, samples);
        before += residual[2 * q + 1];
        saved += residual[2 * q + 1] * Math.max(0, 1 - bySubcarrier.re[q] / old);
      }
    }
    return saved / before;
  }
}
