package periscope.signal.condition;

import periscope.signal.dsp.ComplexMatrix;
import periscope.signal.dsp.Fft;

/**
 * Fits a · exp(i step (n − centre)) to weighted complex values, at the peak of their periodogram
 * (Rife and Boorstyn, 1974). The results are in fields.
 */
final class ToneFit {

  /** From a twice oversampled peak, two steps leave an error far below the noise's. */
  private static final int NEWTON_STEPS = 2;

  /** While a constant holds this much of the energy, the peak is within reach of Newton's steps. */
  private static final double NEARLY_CONSTANT = 0.7;

  double stepRad;
  double centre;
  double re;
  double im;

  /** The fit with no step. */
  double stillRe;

  double stillIm;

  /** What the step explains beyond that. */
  double energyGained;

  double meanPower;

  /** The values, with the step undone. */
  final double[] turnedRe;

  final double[] turnedIm;

  private final Fft fft;
  private final ComplexMatrix ramp;

  ToneFit(int count) {
    turnedRe = new double[count];
    turnedIm = new double[count];
    fft = Fft.oversampling(count);
    ramp = new ComplexMatrix(1, count);
  }

  void fit(double[] valuesRe, double[] valuesIm, double[] weights) {
    double total = Double.MIN_NORMAL;
    double first = 0;
    double second = 0;
    stillRe = 0;
    stillIm = 0;
    meanPower = 0;
    for (int n = 0; n < weights.length; n++) {
      total += weights[n];
      first += weights[n] * n;
      second += weights[n] * n * n;
      stillRe += weights[n] * valuesRe[n];
      stillIm += weights[n] * valuesIm[n];
      meanPower += weights[n] * (valuesRe[n] * valuesRe[n] + valuesIm[n] * valuesIm[n]);
    }
    stillRe /= total;
    stillIm /= total;
    meanPower /= total;
    centre = first / total;
    double variance = second / total - centre * centre;
    double stillPower = stillRe * stillRe + stillIm * stillIm;
    stepRad =
        stillPower < NEARLY_CONSTANT * meanPower
            ? coarseStep(valuesRe, valuesIm, weights, total)
            : 0;
    boolean near = stepRad == 0;
    for (int round = 0; ; round++) {
      double slope = turn(valuesRe, valuesIm, weights, total);
      if (round == NEWTON_STEPS || variance < 0.01) {
        break;
      }
      double mostRad = Math.PI / weights.length;
      stepRad += Math.max(-mostRad, Math.min(mostRad, slope / variance));
    }
    double power = re * re + im * im;
    // The difference of the two powers would drown in the ramp's rounding where the step is small.
    energyGained = total * (near ? power * variance * stepRad * stepRad : power - stillPower);
  }

  private double coarseStep(double[] valuesRe, double[] valuesIm, double[] weights, double total) {
    fft.clear();
    for (int n = 0; n < weights.length; n++) {
      fft.pairs[2 * n] = (float) (valuesRe[n] * weights[n] / total);
      fft.pairs[2 * n + 1] = (float) (valuesIm[n] * weights[n] / total);
    }
    fft.forward();
    return fft.turnRad(fft.strongestBin());
  }

  /** Undoes the step and takes the mean. Returns the phase's slope, times the variance of n. */
  private double turn(double[] valuesRe, double[] valuesIm, double[] weights, double total) {
    ramp.setRamp(0, stepRad * centre, -stepRad);
    re = 0;
    im = 0;
    double slopeRe = 0;
    double slopeIm = 0;
    for (int n = 0; n < weights.length; n++) {
      turnedRe[n] = valuesRe[n] * ramp.re[n] - valuesIm[n] * ramp.im[n];
      turnedIm[n] = valuesRe[n] * ramp.im[n] + valuesIm[n] * ramp.re[n];
      re += weights[n] * turnedRe[n];
      im += weights[n] * turnedIm[n];
      slopeRe += weights[n] * (n - centre) * turnedRe[n];
      slopeIm += weights[n] * (n - centre) * turnedIm[n];
    }
    double slope = (slopeIm * re - slopeRe * im) / (re * re + im * im + Double.MIN_NORMAL);
    re /= total;
    im /= total;
    return slope;
  }
}
