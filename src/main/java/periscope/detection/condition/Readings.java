package periscope.detection.condition;

/** What one part of the scene says of a fault, symbol by symbol. */
final class Readings {
  final double[] re;
  final double[] im;

  /** A value's variance is the noise of one sample over this. It is 0 where nothing is known. */
  final double[] energy;

  /** The variance of an error that all the values share. */
  double bias;

  /** How many times the noise their mean is in doubt, for a mover that is known to be near. */
  double doubt = 1;

  Readings(int symbols) {
    re = new double[symbols];
    im = new double[symbols];
    energy = new double[symbols];
  }

  void set(int symbol, double valueRe, double valueIm, double valueEnergy) {
    re[symbol] = valueRe;
    im[symbol] = valueIm;
    energy[symbol] = valueEnergy;
  }
}
