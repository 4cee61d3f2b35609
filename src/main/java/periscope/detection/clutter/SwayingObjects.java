package periscope.detection.clutter;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import periscope.detection.condition.Dwell;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.RowSums;

/**
 * The fixed objects whose echoes change from scan to scan, as all do around a mast that sways.
 *
 * <p>Such an object keeps its delay and its direction. So its amplitude, and that amplitude's
 * slope, are fitted in each dwell, and a body that differs from it in either is left. It also keeps
 * its size, which a drone that waited in the scene does not.
 */
final class SwayingObjects {
  /** Each costs four passes over the CPI. Further ones are left to the clutter map. */
  private static final int MOST = 12;

  /** Its delay, its direction and its unrest are means over about so many scans. */
  private static final double MEMORY_SCANS = 20;

  /** Over the noise. An object that changes by less than this is at rest again. */
  private static final double RESTING = 4;

  // An object is cancelled once its size scatters by less than the first share, and until it passes
  // the second. A small drone's fading is 0.4.
  private static final double STEADY = 0.15;
  private static final double FADING = 0.3;

  /** That scatter is a mean over about so many scans, and starts as a drone's. */
  private static final double SCATTER_SCANS = 6;

  private final Dwell dwell;

  private final List<Swaying> objects = new ArrayList<>(MOST);
  private final RowSums[] sums;
  private final RowSums sent;
  private boolean together;
  private final ComplexMatrix byRow;
  private final ComplexMatrix byColumn;

  /** The last amplitude in each channel, as [re, im]. */
  private final double[][] fits;

  private static final class Swaying {
    double delayRad;

    /** Its direction: its echo in each channel, at a norm of 1. */
    final double[] re;

    final double[] im;

    /** The last amplitude along the direction, and the mean of its power. */
    double nowRe;

    double nowIm;
    double power;

    /** The mean modulus of its whole echo, and the variance of that over its square. */
    double size;

    double scatter = 2 * FADING * FADING;
    boolean steady;

    Swaying(PointEcho echo) {
      delayRad = echo.delayRad;
      re = echo.re.clone();
      im = echo.im.clone();
      power = normalise() / MEMORY_SCANS;
    }

    void takeSize(double now) {
      size = size == 0 ? now : size;
      double off = now / (size + Double.MIN_NORMAL) - 1;
      scatter += (off * off - scatter) / SCATTER_SCANS;
      size += (now - size) / MEMORY_SCANS;
      steady = Math.sqrt(scatter) < (steady ? FADING : STEADY);
    }

    /** Gives the direction a norm of 1, and returns its energy before. */
    double normalise() {
      double energy = Double.MIN_NORMAL;
      for (int c = 0; c < re.length; c++) {
        energy += re[c] * re[c] + im[c] * im[c];
      }
      for (int c = 0; c < re.length; c++) {
        re[c] /= Math.sqrt(energy);
        im[c] /= Math.sqrt(energy);
      }
      return energy;
    }
  }

  SwayingObjects(Dwell dwell) {
    this.dwell = dwell;
    sums =
        Stream.generate(() -> new RowSums(dwell.kernels, dwell.symbols, dwell.subcarriers))
            .limit(dwell.channels.length)
            .toArray(RowSums[]::new);

    sent = new RowSums(dwell.kernels, dwell.symbols, dwell.subcarriers);
    byRow = new ComplexMatrix(1, dwell.symbols);
    byColumn = new ComplexMatrix(1, dwell.subcarriers);
    fits = new double[sums.length][2];
  }

  void clear() {
    objects.clear();
  }

  boolean together() {
    return together && !objects.isEmpty();
  }

  private int steadyOnes() {
    int count = 0;
    for (int i = 0; i < objects.size(); i++) {
      count += objects.get(i).steady ? 1 : 0;
    }
    return count;
  }

  /** Takes an echo that is known to be a fixed object's, unless that is followed already. */
  void add(PointEcho echo) {
    for (Swaying object : objects) {
      if (Math.abs(Math.IEEEremainder(object.delayRad - echo.delayRad, 2 * Math.PI))
          < Math.PI / dwell.subcarriers) {
        return;
      }
    }
    if (objects.size() < MOST) {
      objects.add(new Swaying(echo));
    }
  }

  /** Moves what each has changed by from the dwell's residual to its scene. */
  void cancel() {
    if (objects.isEmpty()) {
      return;
    }
    double energy = sent.moments(dwell.reference) + Double.MIN_NORMAL;
    double middle = 0, spread = 0, band = 0;
    for (int n = 0; n < dwell.symbols; n++) {
      middle += n * sent.energy[n] / energy;
      spread += (double) n * n * sent.energy[n];
      band += sent.second[n];
    }
    spread -= middle * middle * energy;
    // A mast moves all around it, so a lone one is something else.
    together = steadyOnes() > 1;
    for (int i = 0; i < objects.size(); i++) {
      cancel(objects.get(i), energy, middle, spread > 1e-3 * energy ? 1 / spread : 0, band);
    }
  }

  private void cancel(Swaying object, double energy, double middle, double bySpread, double band) {
    double wholeRe = 0, wholeIm = 0;
    double re = 0, im = 0, byNRe = 0, byNIm = 0, byQRe = 0, byQIm = 0;
    for (int c = 0; c < sums.length; c++) {
      RowSums row = sums[c];
      row.byColumn.setCentredRamp(0, object.delayRad);
      row.products(dwell.channels[c].scene, dwell.reference);
      for (int n = 0; n < dwell.symbols; n++) {
        wholeRe += (row.re[n] * object.re[c] + row.im[n] * object.im[c]) / energy;
        wholeIm += (row.im[n] * object.re[c] - row.re[n] * object.im[c]) / energy;
      }
      row.productsAndSlopes(dwell.channels[c].residual, dwell.reference);
      fits[c][0] = fits[c][1] = 0;
      for (int n = 0; n < dwell.symbols; n++) {
        fits[c][0] += row.re[n] / energy;
        fits[c][1] += row.im[n] / energy;
        byNRe += (n - middle) * bySpread * (row.re[n] * object.re[c] + row.im[n] * object.im[c]);
        byNIm += (n - middle) * bySpread * (row.im[n] * object.re[c] - row.re[n] * object.im[c]);
        byQRe += row.slopeRe[n] * object.re[c] + row.slopeIm[n] * object.im[c];
        byQIm += row.slopeIm[n] * object.re[c] - row.slopeRe[n] * object.im[c];
      }
      re += fits[c][0] * object.re[c] + fits[c][1] * object.im[c];
      im += fits[c][1] * object.re[c] - fits[c][0] * object.im[c];
    }
    object.takeSize(Math.hypot(wholeRe + re, wholeIm + im));
    object.nowRe = re;
    object.nowIm = im;
    object.power += (re * re + im * im - object.power) / MEMORY_SCANS;
    double gain = 1 / (MEMORY_SCANS * object.power + Double.MIN_NORMAL);
    byColumn.setCentredRamp(0, -object.delayRad);
    for (int c = 0; c < sums.length; c++) {
      if (object.steady && together) {
        for (int n = 0; n < dwell.symbols; n++) {
          byRow.set(0, n, re + (n - middle) * byNRe, im + (n - middle) * byNIm);
          byRow.scale(0, n, object.re[c], object.im[c]);
        }
        Dwell.Channel channel = dwell.channels[c];
        dwell.kernels.modulate(dwell.reference, byRow, byColumn, true, channel.scene);
        dwell.kernels.subtract(channel.echo, channel.scene, channel.residual);
      }
      // Oja's rule.
      object.re[c] +=
          gain * (fits[c][0] * re + fits[c][1] * im - object.re[c] * (re * re + im * im));
      object.im[c] +=
          gain * (fits[c][1] * re - fits[c][0] * im - object.im[c] * (re * re + im * im));
    }
    object.normalise();
    object.delayRad -= gain * (byQIm * re - byQRe * im) / (band + Double.MIN_NORMAL);
  }

  /** Draws the scenes towards each object's mean, and lets go of those that have come to rest. */
  void learn(FixedScene[] scenes, double sampleNoise) {
    for (int i = objects.size() - 1; i >= 0; i--) {
      Swaying object = objects.get(i);
      for (int c = 0; c < scenes.length && object.steady && together; c++) {
        double re = (object.nowRe * object.re[c] - object.nowIm * object.im[c]) / MEMORY_SCANS;
        double im = (object.nowRe * object.im[c] + object.nowIm * object.re[c]) / MEMORY_SCANS;
        byColumn.setCentredRamp(0, -object.delayRad);
        for (int q = 0; q < dwell.subcarriers; q++) {
          byColumn.scale(0, q, re, im);
        }
        scenes[c].shift(byColumn, 0);
      }
      if (!(object.power * dwell.referenceEnergy() > RESTING * sampleNoise)) {
        objects.remove(i);
      }
    }
  }
}
