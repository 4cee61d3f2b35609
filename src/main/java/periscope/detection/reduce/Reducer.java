package periscope.detection.reduce;

import java.util.List;
import periscope.detection.Cpi;
import periscope.detection.condition.Corrections;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Kernels;
import periscope.dsp.Team;

/**
 * Turns a wide CPI into a small one that holds the same echoes at the same SNR. It is the only step
 * that touches every sample. This class lists its parts, and belongs to the thread that leads its
 * team.
 */
public final class Reducer implements Corrections {
  /** A pass runs again if that would take this share of the residual away, which is 0.7 dB. */
  private static final double WORTH_A_PASS = 0.15;

  /** With four streams, each further pass takes a new scene's misfit down by 13 dB. */
  private static final int MOST_PASSES = 7;

  /** A prediction learns from every symbol until it has fitted so many CPIs in a row. */
  private static final int CPIS_TO_SETTLE = 3;

  private final Reduction reduction;
  private final SubcarrierPass pass;
  private final SmallScene scene;
  private final SmallCpi small;
  private final EchoMender mender;
  private final SlipWatch slips;
  private final ComplexMatrix ones;
  private final ComplexMatrix meanFit = new ComplexMatrix(1, 2);
  private ComplexMatrix bySubcarrier;

  public Reducer(Kernels kernels, Team team, Reduction reduction) {
    this.reduction = reduction;
    int subcarriers = reduction.site().radio().subcarriers();
    pass = new SubcarrierPass(kernels.batches(), team, reduction);
    scene = new SmallScene(reduction, pass);
    small = new SmallCpi(kernels, team, reduction, pass);
    mender = new EchoMender(kernels, reduction, pass);
    slips = new SlipWatch(subcarriers);
    bySubcarrier = ones = ComplexMatrix.row(subcarriers, q -> 1);
  }

  /** Returns room for a result. */
  public Cpi newCpi() {
    return Cpi.allocate(reduction.small(), reduction.channels(), 1);
  }

  /** Reduces a CPI whose one stream is the reference, and says whether anything was sent in it. */
  public boolean reduce(Symbols cpi, Prediction expected, double rangeOffsetM, Cpi into) {
    reduce(cpi, ones, List.of(), expected, rangeOffsetM, into);
    return small.energy() != 0;
  }

  /**
   * Writes the samples of a small CPI. Those of a CPI that holds NaN hold it too, and nothing is
   * learned from them.
   *
   * @param mixing gives the reference from the streams, [stream][subcarrier]
   * @param shares the streams' mean powers
   * @param rangeOffsetM what cables add to every range; it stays in the samples
   */
  public void reduce(
      Symbols cpi,
      ComplexMatrix mixing,
      List<Double> shares,
      Prediction expected,
      double rangeOffsetM,
      Cpi into) {
    bySubcarrier = expected.bySubcarrier;
    double centreRad = reduction.site().radio().delayStepRad(reduction.centreM() + rangeOffsetM);
    expected.centreOn(centreRad + expected.slipRad);
    boolean thorough = expected.settled < CPIS_TO_SETTLE;
    expected.settled =
        expected.settled == Integer.MAX_VALUE ? CPIS_TO_SETTLE : expected.settled + 1;
    Innovations sums;
    for (int passes = 1; ; passes++) {
      sums = pass.run(cpi, mixing, expected, thorough);
      scene.restore(expected, mixing, shares);
      small.gather();
      mender.find(small, expected.echoes, expected.loudest);
      if (passes == MOST_PASSES || !finite(sums) || !revise(expected, sums, thorough, centreRad)) {
        break;
      }
      thorough = true;
    }
    mender.mend(small, expected.echoes);
    small.write(scene, expected.centreRad(), cpi, into);
    if (finite(sums)) {
      learn(expected, sums);
      followRadio(expected);
    }
  }

  /** Mends what the prediction got wrong, and says whether that is worth another pass. */
  private boolean revise(
      Prediction expected, Innovations sums, boolean thorough, double centreRad) {
    double unexpected = sums.explained(expected.loudest) - usualInnovation(sums);
    if (unexpected <= WORTH_A_PASS * pass.fits.weightedNoise() * pass.samplesLearnedFrom()) {
      expected.noise = pass.fits.usualNoise();
      double gain = expected.reweigh(sums) + pass.fits.gainOfWeights(expected.noise);
      return mender.addDelays(small, expected.echoes) || gain > WORTH_A_PASS;
    }
    if (thorough) {
      slips.remember(expected);
      learn(expected, sums);
      expected.findLoudest();
      expected.slipRad += slips.slipRad(expected);
      expected.centreOn(centreRad + expected.slipRad);
      // What the old scene left is no measure of the noise.
      expected.noise = 0;
    }
    expected.settled = 0;
    return true;
  }

  /**
   * Returns the energy that the innovations hold when the scene fits. Under part load a subcarrier
   * may be sent on for less than a mover's period, so all of a mover may be there.
   */
  private double usualInnovation(Innovations sums) {
    return pass.fits.weightedNoise() * sums.unknowns()
        + mender.moversPower() * sums.referenceEnergy()
        + Double.MIN_NORMAL;
  }

  private void learn(Prediction expected, Innovations sums) {
    double usual = usualInnovation(sums);
    // The innovations are what the scene left under the symbols' mean gain and delay.
    pass.fits.mean(true, meanFit);
    if (meanFit.re[0] != 1 || meanFit.power(0, 1) != 0) {
      expected.bend(meanFit);
    }
    expected.learn(
        sums,
        sums.explained(expected.loudest) / usual,
        (mender.sampleNoise() * sums.unknowns() + Double.MIN_NORMAL) / usual);
  }

  /** Turns the scene to the radio's last phase, so that a lasting jump is fitted only once. */
  private void followRadio(Prediction expected) {
    pass.fits.mean(false, meanFit);
    if (meanFit.im[0] != 0) {
      expected.turn(Math.atan2(meanFit.im[0], meanFit.re[0]), 0);
    }
  }

  private boolean finite(Innovations sums) {
    double energy = pass.fits.weightedNoise();
    for (int c = 0; c < reduction.channels(); c++) {
      energy += sums.explained(c);
    }
    return Double.isFinite(energy);
  }

  @Override
  public double symbolWeight(int symbol) {
    return Math.sqrt(pass.fits.weights[symbol]);
  }

  @Override
  public double subcarrierWeight(int subcarrier) {
    return Math.sqrt(bySubcarrier.re[subcarrier]);
  }

  @Override
  public void factor(int symbol, int subcarrier, ComplexMatrix into) {
    SymbolFits fits = pass.fits;
    double re = fits.gains.re[symbol] + fits.slopes.re[symbol] * bySubcarrier.im[subcarrier];
    double im = fits.gains.im[symbol] + fits.slopes.im[symbol] * bySubcarrier.im[subcarrier];
    double scale =
        symbolWeight(symbol)
            * subcarrierWeight(subcarrier)
            / (re * re + im * im + Float.MIN_NORMAL);
    into.set(0, symbol, scale * re, -scale * im);
  }
}
