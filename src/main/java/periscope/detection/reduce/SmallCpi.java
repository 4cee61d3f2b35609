package periscope.detection.reduce;

import java.util.function.Supplier;
import java.util.stream.Stream;
import periscope.detection.Cpi;
import periscope.detection.condition.SampleLevel;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Kernels;
import periscope.dsp.Samples;
import periscope.dsp.Team;

/** A reduced CPI while it is still demodulated, and without its scene. [symbol][subcarrier]. */
final class SmallCpi {
  /**
   * The filters ring, so past the edge of what was sent their output of the weights falls below
   * zero while noise and echoes remain. There a sample keeps this share of what its noise is worth.
   */
  private static final float LEAST_WEIGHT = 0.7f;

  /** Against the mean, a sample of less weight holds only rounding. */
  private static final float EMPTY = 1e-5f;

  /** By channel, the residual times the conjugate of the reference. */
  final ComplexMatrix[] residuals;

  /** The power of what counts as sent. It is real. */
  final ComplexMatrix weights;

  private final Kernels kernels;
  private final Reduction reduction;
  private final SubcarrierPass pass;
  private final Team team;
  private final Team.Task planeTask = this::decimate;
  private final ComplexMatrix noise;
  private final ComplexMatrix ramp;
  private final float[] columns;
  private double energy;
  private double squares;
  private double steps;

  SmallCpi(Kernels kernels, Team team, Reduction reduction, SubcarrierPass pass) {
    this.kernels = kernels;
    this.team = team;
    this.reduction = reduction;
    this.pass = pass;
    Supplier<ComplexMatrix> matrix =
        () -> new ComplexMatrix(reduction.small().symbols(), reduction.small().subcarriers());
    residuals = Stream.generate(matrix).limit(reduction.channels()).toArray(ComplexMatrix[]::new);
    weights = matrix.get();
    noise = matrix.get();
    ramp = new ComplexMatrix(1, weights.columns);
    columns = new float[weights.stride];
  }

  /** Filters the pass's planes over the symbols. */
  void gather() {
    team.run(residuals.length + 1, planeTask);
    energy = 0;
    for (int i = 0; i < weights.rows * weights.stride; i++) {
      energy += weights.re[i];
    }
    float empty = (float) (EMPTY * energy / weights.rows / weights.columns);
    boolean overSymbols = reduction.symbolFactor() > 1;
    boolean overSubcarriers = reduction.subcarrierFactor() > 1;
    squares = steps = 0;
    for (int n = 0; n < weights.rows; n++) {
      float rowSquares = 0, rowSteps = 0, left = 0;
      for (int i = n * weights.stride, end = i + weights.columns; i < end; i++) {
        float least = LEAST_WEIGHT * noise.re[i];
        float weight = weights.re[i] > least ? weights.re[i] : least;
        weight = weight > empty ? weight : 0;
        weights.re[i] = weight;
        float down = overSymbols ? weight - (n > 0 ? weights.re[i - weights.stride] : 0) : 0;
        float across = overSubcarriers ? weight - left : 0;
        rowSquares += weight * weight;
        rowSteps += down * down + across * across;
        left = weight;
      }
      squares += rowSquares;
      steps += rowSteps;
    }
  }

  private void decimate(int plane, int member) {
    if (plane > 0) {
      pass.residuals[plane - 1].decimate(residuals[plane - 1]);
    } else {
      pass.responses[0].decimate(weights);
      pass.responses[0].spread(noise);
    }
  }

  /** Returns the sum of what was sent. */
  double energy() {
    return energy;
  }

  /** Returns the usual weight of a sample in which something was sent. */
  double meanWeight() {
    return squares / energy;
  }

  /** Returns the weights' squared steps along the reduced axes, over their squares. */
  double roughness() {
    return steps / squares;
  }

  /** Returns the mean power of a channel's residual, in a sample. */
  double power(int channel) {
    return SampleLevel.energyOf(kernels, residuals[channel], columns) / energy;
  }

  /**
   * Writes it as a radio would have heard it: with the scene, with the delays that they had, and
   * with noise as loud as before, so that the echoes have gained by the reduction.
   */
  void write(SmallScene scene, double centreRad, Symbols source, Cpi into) {
    ramp.setCentredRamp(0, -centreRad * reduction.subcarrierFactor());
    float heardScale = (float) (source.heardScale() * Math.sqrt(reduction.factor()));
    float sentScale = (float) source.sentScale();
    for (int n = 0; n < weights.rows; n++) {
      float turnRe = scene.turns.re[n], turnIm = scene.turns.im[n];
      // The noise's plane has served, and holds each sample's factor.
      for (int m = 0, i = n * weights.stride; m < weights.columns; m++, i++) {
        float sent = (float) Math.sqrt(weights.re[i]);
        float inverse = sent == 0 ? 0 : heardScale / sent;
        into.streams.setFloats(n * weights.columns + m, sentScale * sent, 0);
        noise.re[i] = inverse * (ramp.re[m] * turnRe - ramp.im[m] * turnIm);
        noise.im[i] = inverse * (ramp.re[m] * turnIm + ramp.im[m] * turnRe);
      }
      for (int c = 0; c < residuals.length; c++) {
        write(scene.mean, c, n, into.received);
      }
    }
  }

  private void write(ComplexMatrix scene, int channel, int n, Samples into) {
    ComplexMatrix residual = residuals[channel];
    int to = into.index(channel, n, 0);
    for (int m = 0, i = n * weights.stride, s = channel * scene.stride;
        m < weights.columns;
        m++, i++, s++) {
      float re = residual.re[i] + weights.re[i] * scene.re[s];
      float im = residual.im[i] + weights.re[i] * scene.im[s];
      into.setFloats(
          to + m, re * noise.re[i] - im * noise.im[i], re * noise.im[i] + im * noise.re[i]);
    }
  }
}
