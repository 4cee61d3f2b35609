package periscope.detection.reduce;

import periscope.dsp.ComplexMatrix;
import periscope.dsp.Fft;

/**
 * Tells whether a scene that had to be learned anew is the old one at another delay. The kept
 * ranges must then move with it, or a slip of the stream would push the scan out of them.
 */
final class SlipWatch {
  /** The share of both scenes that must be common to them. */
  private static final double ALIKE = 0.5;

  private final ComplexMatrix before;
  private final Fft fft;
  private int channel;

  SlipWatch(int subcarriers) {
    before = new ComplexMatrix(1, subcarriers);
    fft = Fft.oversampling(subcarriers);
  }

  void remember(Prediction expected) {
    channel = expected.loudest;
    before.copyRow(0, expected.scenes[channel], expected.streams() - 1);
  }

  /** Returns the further delay, as a turn from one subcarrier to the next; 0 for another scene. */
  double slipRad(Prediction expected) {
    ComplexMatrix now = expected.scenes[channel];
    double energyBefore = 0;
    double energyNow = 0;
    fft.clear();
    for (int q = 0, i = (now.rows - 1) * now.stride; q < before.columns; q++, i++) {
      fft.pairs[2 * q] = now.re[i] * before.re[q] + now.im[i] * before.im[q];
      fft.pairs[2 * q + 1] = now.im[i] * before.re[q] - now.re[i] * before.im[q];
      energyBefore += before.power(0, q);
      energyNow += now.power(now.rows - 1, q);
    }
    fft.backward();
    int bin = fft.strongestBin();
    return fft.power(bin) > ALIKE * energyBefore * energyNow ? fft.turnRad(bin) : 0;
  }
}
