package periscope.detection.condition;

import java.util.Arrays;

/**
 * What a radio did to a CPI: it multiplied symbol n by gain · exp(−i delay · q), with q counted
 * from the middle subcarrier.
 */
final class RadioError {
  final double[] gainRe;
  final double[] gainIm;
  final double[] delayRad;

  RadioError(int symbols) {
    gainRe = new double[symbols];
    gainIm = new double[symbols];
    delayRad = new double[symbols];
    clear();
  }

  void clear() {
    Arrays.fill(gainRe, 1);
    Arrays.fill(gainIm, 0);
    Arrays.fill(delayRad, 0);
  }

  void set(RadioError other) {
    System.arraycopy(other.gainRe, 0, gainRe, 0, gainRe.length);
    System.arraycopy(other.gainIm, 0, gainIm, 0, gainRe.length);
    System.arraycopy(other.delayRad, 0, delayRad, 0, gainRe.length);
  }

  boolean sameAs(RadioError other) {
    return Arrays.equals(gainRe, other.gainRe)
        && Arrays.equals(gainIm, other.gainIm)
        && Arrays.equals(delayRad, other.delayRad);
  }

  double meanGainPower() {
    double sum = 0;
    for (int n = 0; n < gainRe.length; n++) {
      sum += gainPower(n);
    }
    return sum / gainRe.length;
  }

  double gainPower(int symbol) {
    return gainRe[symbol] * gainRe[symbol] + gainIm[symbol] * gainIm[symbol];
  }
}
