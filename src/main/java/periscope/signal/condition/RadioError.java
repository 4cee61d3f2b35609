package periscope.signal.condition;

import java.util.Arrays;

/**
 * What a radio did to a CPI: it multiplied symbol n by gain · exp(i phase − i delay · q), with q
 * counted from the middle subcarrier.
 */
final class RadioError {
  final double[] gain;
  final double[] phaseRad;
  final double[] delayRad;

  RadioError(int symbols) {
    gain = new double[symbols];
    phaseRad = new double[symbols];
    delayRad = new double[symbols];
    clear();
  }

  void clear() {
    Arrays.fill(gain, 1);
    Arrays.fill(phaseRad, 0);
    Arrays.fill(delayRad, 0);
  }

  void set(RadioError other) {
    System.arraycopy(other.gain, 0, gain, 0, gain.length);
    System.arraycopy(other.phaseRad, 0, phaseRad, 0, gain.length);
    System.arraycopy(other.delayRad, 0, delayRad, 0, gain.length);
  }
}
