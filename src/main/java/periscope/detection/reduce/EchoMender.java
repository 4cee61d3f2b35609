package periscope.detection.reduce;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import periscope.detection.EchoFinder;
import periscope.detection.clutter.PointEcho;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Kernels;
import periscope.site.Radio;

/**
 * Makes strong echoes in the small CPI the pure ramps that the steps behind expect.
 *
 * <p>Where what was sent changes within a filter's reach, as at the edge of a TDD slot, a sample's
 * centre of weight is not its place, and a mover's phase is off there. For a weak echo that is lost
 * in the noise. A strong one would have ghosts. So it is fitted, the filters' true response to it
 * is taken out, and the ideal one is put in.
 */
final class EchoMender {
  /** An echo's SNR times the weights' roughness, from which its ghosts may near the noise. */
  private static final double HARMFUL = 300;

  /** Times the noise: the floor that an echo may raise by the distance to its worked-out delay. */
  private static final double MOST_FLOOR = 0.1;

  /** A ghost has at most about this share of its echo's power. */
  private static final double GHOST = 0.03;

  private final Kernels kernels;
  private final Reduction reduction;
  private final SubcarrierPass pass;
  private final ComplexMatrix response;
  private final ComplexMatrix[] unmended;
  private final ComplexMatrix bySymbol;
  private final ComplexMatrix bySmallSymbol;
  private final ComplexMatrix bySubcarrier;
  private final ComplexMatrix ones;
  private final List<PointEcho> echoes = new ArrayList<>();
  private final EchoDelays wanted = new EchoDelays();
  private @Nullable EchoFinder finder;
  private double sampleNoise;

  EchoMender(Kernels kernels, Reduction reduction, SubcarrierPass pass) {
    this.kernels = kernels;
    this.reduction = reduction;
    this.pass = pass;
    Radio small = reduction.small();
    response = new ComplexMatrix(small.symbols(), small.subcarriers());
    unmended =
        Stream.generate(() -> new ComplexMatrix(response.rows, response.columns))
            .limit(reduction.channels())
            .toArray(ComplexMatrix[]::new);
    bySymbol = new ComplexMatrix(1, reduction.site().radio().symbols());
    bySmallSymbol = new ComplexMatrix(1, small.symbols());
    bySubcarrier = new ComplexMatrix(1, small.subcarriers());
    ones = ComplexMatrix.row(small.symbols(), n -> 1);
  }

  /** Finds the echoes that need mending. */
  void find(SmallCpi small, EchoDelays delays, int loudest) {
    echoes.clear();
    double factor = reduction.factor();
    // The filters keep an echo's power and divide the noise's, which tells the two apart.
    double whole = pass.fits.weightedNoise();
    double echoPower = Math.max(0, (small.power(loudest) * factor - whole) / (factor - 1));
    sampleNoise = Math.max(whole - echoPower, whole / factor);
    double least = HARMFUL * sampleNoise / (factor * small.energy() * small.roughness());
    if (!(echoPower > least * small.meanWeight())) {
      return;
    }
    search(small, loudest, least / 4);
    double most = 0;
    for (int i = 0; i < echoes.size(); i++) {
      most = Math.max(most, power(echoes.get(i)));
    }
    if (most * GHOST > least) {
      // Its ghosts were found too, and would be mended as echoes. They go with a first mending.
      for (int c = 0; c < unmended.length; c++) {
        copy(small.residuals[c], unmended[c]);
      }
      for (int i = 0; i < echoes.size(); i++) {
        if (power(echoes.get(i)) > most * GHOST) {
          mend(echoes.get(i), small, delays);
        }
      }
      search(small, loudest, least / 4);
      for (int c = 0; c < unmended.length; c++) {
        copy(unmended[c], small.residuals[c]);
      }
    }
  }

  private static void copy(ComplexMatrix from, ComplexMatrix into) {
    for (int n = 0; n < from.rows; n++) {
      into.copyRow(n, from, n);
    }
  }

  private void search(SmallCpi small, int loudest, double leastPower) {
    finder =
        finder == null
            ? new EchoFinder(kernels, reduction.smallSite(), reduction.channels())
            : finder;
    double noise = sampleNoise / reduction.factor();
    echoes.clear();
    for (PointEcho echo : finder.find(small.residuals, small.weights, loudest, noise)) {
      if (power(echo) > leastPower && inBand(echo.delayRad) && inBand(echo.dopplerRad)) {
        echoes.add(echo);
      }
    }
  }

  /**
   * Adds the delays that the echoes need. Says whether there are new ones, for which the pass must
   * run again.
   */
  boolean addDelays(SmallCpi small, EchoDelays delays) {
    boolean added = false;
    for (int i = 0; i < echoes.size(); i++) {
      added |= needs(echoes.get(i), delays, small) && delays.add(delayRad(echoes.get(i)));
    }
    return added;
  }

  /** Returns the power of the echoes that turn by half a circle or more in a CPI. */
  double moversPower() {
    double sum = 0;
    for (int i = 0; i < echoes.size(); i++) {
      sum +=
          Math.abs(echoes.get(i).dopplerRad) * response.rows > Math.PI ? power(echoes.get(i)) : 0;
    }
    return sum;
  }

  /** Returns the noise in a sample, without the echoes in the kept band. */
  double sampleNoise() {
    return sampleNoise;
  }

  /** Mends the echoes that were found, and leaves the delays that the next CPI will need. */
  void mend(SmallCpi small, EchoDelays delays) {
    wanted.count = 1;
    for (int i = 0; i < echoes.size(); i++) {
      PointEcho echo = echoes.get(i);
      mend(echo, small, delays);
      if (needs(echo, wanted, small)) {
        wanted.add(delayRad(echo));
      }
    }
    delays.count = wanted.count;
    System.arraycopy(wanted.delaysRad, 0, delays.delaysRad, 0, wanted.count);
  }

  private void mend(PointEcho echo, SmallCpi small, EchoDelays delays) {
    int nearest = delays.nearest(delayRad(echo));
    bySymbol.setCentredRamp(0, -echo.dopplerRad / reduction.symbolFactor());
    pass.responses[nearest].decimate(bySymbol, response);
    bySubcarrier.setCentredRamp(
        0, delays.delaysRad[nearest] * reduction.subcarrierFactor() - echo.delayRad);
    kernels.modulate(response, ones, bySubcarrier, false, response);
    bySmallSymbol.setRamp(
        0, Math.PI + echo.dopplerRad * (bySmallSymbol.columns - 1) / 2, -echo.dopplerRad);
    bySubcarrier.setCentredRamp(0, -echo.delayRad);
    kernels.modulate(small.weights, bySmallSymbol, bySubcarrier, true, response);
    for (int c = 0; c < small.residuals.length; c++) {
      Arrays.fill(bySubcarrier.re, 0, bySubcarrier.columns, (float) -echo.re[c]);
      Arrays.fill(bySubcarrier.im, 0, bySubcarrier.columns, (float) -echo.im[c]);
      kernels.modulate(response, ones, bySubcarrier, true, small.residuals[c]);
    }
  }

  private boolean needs(PointEcho echo, EchoDelays delays, SmallCpi small) {
    double offRad =
        (delayRad(echo) - delays.delaysRad[delays.nearest(delayRad(echo))])
            * reduction.subcarrierFactor();
    return reduction.subcarrierFactor() > 1
        && power(echo) * small.meanWeight() * offRad * offRad > MOST_FLOOR * sampleNoise;
  }

  private double delayRad(PointEcho echo) {
    return echo.delayRad / reduction.subcarrierFactor();
  }

  /** Nearer to half the rate, an echo cannot be told from its alias. */
  private static boolean inBand(double stepRad) {
    return Math.abs(stepRad) < 2 * Math.PI * Decimator.FLAT_BAND;
  }

  private static double power(PointEcho echo) {
    double most = 0;
    for (int c = 0; c < echo.re.length; c++) {
      most = Math.max(most, echo.re[c] * echo.re[c] + echo.im[c] * echo.im[c]);
    }
    return most;
  }
}
