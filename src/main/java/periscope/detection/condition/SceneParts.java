package periscope.detection.condition;

import java.util.Arrays;
import java.util.stream.Stream;
import periscope.dsp.RowSums;
import periscope.dsp.Taper;

/**
 * Measures each symbol's gain and delay twice, by least squares: against the scene's strongest
 * reflector, and against all the rest of it.
 *
 * <p>The subcarriers are tapered, so that an echo sways only the part that lies within two cells of
 * it. Gains are counted from 1 and from the echo as it arrived, so a later measurement can take an
 * earlier one back. A delay is one Gauss-Newton step from the one that is undone already.
 */
final class SceneParts {
  /** A Hann taper raises a gain's variance by this much. */
  private static final double TAPER_LOSS = 1.5;

  /** Setting a reflector aside leaves up to this share of it behind, which is no second witness. */
  private static final double LEFT_BEHIND = 1e-3;

  /**
   * Single precision leaves errors of about these shares of the residual's energy, and of a strong
   * scene's.
   */
  private static final double ROUNDING = 1e-6;

  private static final double ROUNDING_OF_THE_SCENE = 1e-11;

  /**
   * The power of a tracked mover that is too weak to be taken out as a strong echo, over the noise.
   */
  private static final double MOVER = 5;

  /** Random symbols mix the slopes of the two parts by about this share. */
  private static final double SLOPES_MIXED = 0.02;

  final Readings strongestGain;
  final Readings restGain;
  final Readings strongestDelay;
  final Readings restDelay;

  /** The scene's energy in each symbol, and in all. */
  final double[] energy;

  double sceneEnergy;

  /** The arriving echo's energy along the scene, whatever each symbol's gain. */
  double explainedEnergy;

  /** Per sample of the arriving echo: what no gain or delay can explain, movers included. */
  double noise;

  /** Whether the scene is worth correcting against, in all that the residual now holds. */
  boolean standsOut;

  /** Whether the residual holds something that is stronger than both the noise and any fault. */
  boolean outweighed;

  private final Dwell dwell;
  private final double[] taper;
  private final RowSums alongScene;
  private final RowSums alongPoint;

  /** Of each channel's scene: the strongest reflector's amplitude in each symbol, and its slope. */
  private final RowSums[] point;

  // By symbol: the centre and the spread over the subcarriers, of the scene and of the reference.
  private final double[] centroid;
  private final double[] spread;
  private final double[] sent;
  private final double[] sentCentroid;
  private final double[] sentSpread;

  private final Sums whole;
  private final Sums strongest;
  private final double[] strongestEnergy;

  /** Σ conj(amplitude) · slope of the strongest reflector, by symbol. */
  private final Sums own;

  private long preparedFor = -1;

  /**
   * Products with a part of the scene, and with its derivative by delay, summed over the channels.
   */
  private final class Sums {
    final double[] re = new double[dwell.symbols];
    final double[] im = new double[dwell.symbols];
    final double[] slopeRe = new double[dwell.symbols];
    final double[] slopeIm = new double[dwell.symbols];

    void clear() {
      Arrays.fill(re, 0);
      Arrays.fill(im, 0);
      Arrays.fill(slopeRe, 0);
      Arrays.fill(slopeIm, 0);
    }

    void add(RowSums sums) {
      for (int n = 0; n < re.length; n++) {
        re[n] += sums.re[n];
        im[n] += sums.im[n];
        slopeRe[n] += sums.slopeRe[n] - centroid[n] * sums.re[n];
        slopeIm[n] += sums.slopeIm[n] - centroid[n] * sums.im[n];
      }
    }

    /** Adds products with a unit echo, times the conjugate of the reflector's amplitude. */
    void add(RowSums sums, RowSums reflector) {
      for (int n = 0; n < re.length; n++) {
        double inverse = sent[n] > 0 ? 1 / sent[n] : 0;
        double byRe = reflector.re[n] * inverse;
        double byIm = reflector.im[n] * inverse;
        double tiltRe = sums.slopeRe[n] - sentCentroid[n] * sums.re[n];
        double tiltIm = sums.slopeIm[n] - sentCentroid[n] * sums.im[n];
        re[n] += sums.re[n] * byRe + sums.im[n] * byIm;
        im[n] += sums.im[n] * byRe - sums.re[n] * byIm;
        slopeRe[n] += tiltRe * byRe + tiltIm * byIm;
        slopeIm[n] += tiltIm * byRe - tiltRe * byIm;
      }
    }
  }

  SceneParts(Dwell dwell) {
    this.dwell = dwell;
    int symbols = dwell.symbols;
    strongestGain = new Readings(symbols);
    restGain = new Readings(symbols);
    strongestDelay = new Readings(symbols);
    restDelay = new Readings(symbols);
    taper = Taper.HANN.weightsOfMeanOne(dwell.subcarriers);
    alongScene = newSums();
    alongScene.byColumn.setCentredRamp(0, 0, taper);
    alongPoint = newSums();
    point = Stream.generate(this::newSums).limit(dwell.channels.length).toArray(RowSums[]::new);
    energy = new double[symbols];
    centroid = new double[symbols];
    spread = new double[symbols];
    sent = new double[symbols];
    sentCentroid = new double[symbols];
    sentSpread = new double[symbols];
    whole = new Sums();
    strongest = new Sums();
    own = new Sums();
    strongestEnergy = own.re;
  }

  void measure(ExpectedScene scene, RadioError undone) {
    if (preparedFor != dwell.edition()) {
      preparedFor = dwell.edition();
      prepare(scene.strongestDelayRad());
    }
    whole.clear();
    strongest.clear();
    double residualEnergy = 0;
    for (int c = 0; c < point.length; c++) {
      Dwell.Channel channel = dwell.channels[c];
      alongScene.productsAndSlopes(channel.residual, channel.scene);
      residualEnergy += alongScene.theirEnergies();
      whole.add(alongScene);
      alongPoint.productsAndSlopes(channel.residual, dwell.reference);
      strongest.add(alongPoint, point[c]);
    }
    explainedEnergy = 0;
    double restEnergy = Double.MIN_NORMAL;
    double fitted = 0;
    double unknowns = 0;
    for (int n = 0; n < energy.length; n++) {
      restEnergy += read(n, undone);
      if (energy[n] > 0) {
        fitted +=
            (whole.re[n] * whole.re[n] + whole.im[n] * whole.im[n]) / energy[n]
                + (spread[n] > 0
                    ? (whole.slopeRe[n] * whole.slopeRe[n] + whole.slopeIm[n] * whole.slopeIm[n])
                        / spread[n]
                    : 0);
        unknowns += 1 + TAPER_LOSS;
      }
    }
    double samples =
        (double) point.length
            * Blanker.used(dwell.symbolWeights)
            * Blanker.used(dwell.subcarrierWeights);
    double left =
        (Math.max(residualEnergy - fitted, ROUNDING * residualEnergy)
                + ROUNDING_OF_THE_SCENE * sceneEnergy)
            / Math.max(1, samples - unknowns);
    noise = Math.max(left, scene.noise()) * undone.meanGainPower();
    standsOut = sceneEnergy > left * scene.leastSnr();
    outweighed = fitted < residualEnergy / 2 && left > 2 * scene.noise() && scene.noise() > 0;
    strongestGain.doubt = strongestDelay.doubt = scene.moverAtStrongest() ? MOVER : 1;
    restGain.doubt = restDelay.doubt = scene.moverInTheRest() ? MOVER : 1;
    // The scene's own error is missing from the echo, and so reads as a loss of gain.
    restGain.bias = Math.pow(Math.min(1, scene.ownError() * scene.noise() / restEnergy), 2);
  }

  /** Turns a symbol's gains as undoing a further delay would: a part's centre is not the band's. */
  void allowForDelay(int n, double furtherRad) {
    double inverse = strongestEnergy[n] > 0 ? 1 / strongestEnergy[n] : 0;
    double centreRe = sentCentroid[n] + own.slopeRe[n] * inverse;
    double centreIm = own.slopeIm[n] * inverse;
    turn(strongestGain, n, furtherRad * centreRe, furtherRad * centreIm);
    double rest = restGain.energy[n] * TAPER_LOSS;
    if (rest > 0) {
      turn(
          restGain,
          n,
          furtherRad * (centroid[n] * energy[n] - centreRe * strongestEnergy[n]) / rest,
          -furtherRad * centreIm * strongestEnergy[n] / rest);
    }
  }

  /** Multiplies a gain by about exp(i angle), for a complex angle. */
  private static void turn(Readings gains, int n, double angleRe, double angleIm) {
    double re = 1 + gains.re[n];
    double im = gains.im[n];
    // Cayley's form keeps a large angle from growing the gain.
    double square = (angleRe * angleRe + angleIm * angleIm) / 4;
    double byRe = (1 - square) / (1 + angleIm + square);
    double byIm = angleRe / (1 + angleIm + square);
    gains.re[n] = re * byRe - im * byIm - 1;
    gains.im[n] = re * byIm + im * byRe;
  }

  /** Sets one symbol's readings, and returns the energy of the rest of its scene. */
  private double read(int n, RadioError undone) {
    if (!(strongestEnergy[n] > 0)) {
      strongestGain.set(n, 0, 0, 0);
      restGain.set(n, 0, 0, 0);
      strongestDelay.set(n, 0, 0, 0);
      restDelay.set(n, 0, 0, 0);
      return 0;
    }
    double inverse = 1 / strongestEnergy[n];
    double offRe = strongest.re[n] * inverse;
    double offIm = strongest.im[n] * inverse;
    setGain(strongestGain, n, 1 + offRe, offIm, strongestEnergy[n], undone);
    double rest = energy[n] - strongestEnergy[n];
    double restInverse = rest > LEFT_BEHIND * energy[n] ? 1 / rest : 0;
    setGain(
        restGain,
        n,
        1 + (whole.re[n] - strongest.re[n]) * restInverse,
        (whole.im[n] - strongest.im[n]) * restInverse,
        restInverse > 0 ? rest : 0,
        undone);

    double gainRe = 1 + whole.re[n] / energy[n];
    double gainIm = whole.im[n] / energy[n];
    double power = gainRe * gainRe + gainIm * gainIm;
    explainedEnergy += power * energy[n] * undone.gainPower(n);
    double tiltRe = strongest.slopeRe[n] - offRe * own.slopeRe[n] + offIm * own.slopeIm[n];
    double tiltIm = strongest.slopeIm[n] - offRe * own.slopeIm[n] - offIm * own.slopeRe[n];
    double pull = tiltRe * gainIm - tiltIm * gainRe;
    double stiffness = strongestEnergy[n] * sentSpread[n];
    setDelay(strongestDelay, n, pull, stiffness, power, undone);
    double restStiffness = spread[n] - stiffness;
    setDelay(
        restDelay,
        n,
        whole.slopeRe[n] * gainIm - whole.slopeIm[n] * gainRe - pull,
        restInverse > 0 && restStiffness > SLOPES_MIXED * spread[n] ? restStiffness : 0,
        power,
        undone);
    return rest;
  }

  private static void setGain(
      Readings into, int n, double re, double im, double energy, RadioError undone) {
    into.set(
        n,
        re * undone.gainRe[n] - im * undone.gainIm[n] - 1,
        re * undone.gainIm[n] + im * undone.gainRe[n],
        energy / TAPER_LOSS);
  }

  /** A gain that noise has made small says little, and must not make the step large. */
  private void setDelay(
      Readings into, int n, double pull, double stiffness, double gainPower, RadioError undone) {
    double stepRad = stiffness > 0 ? pull / (stiffness * Math.max(gainPower, 0.5)) : 0;
    double reachRad = Math.PI / dwell.subcarriers;
    into.set(
        n,
        undone.delayRad[n]
            + (stepRad > reachRad ? reachRad : stepRad < -reachRad ? -reachRad : stepRad),
        0,
        2 * stiffness);
  }

  private void prepare(double strongestRad) {
    alongScene.moments(dwell.reference);
    for (int n = 0; n < energy.length; n++) {
      sent[n] = alongScene.energy[n];
      sentCentroid[n] = sent[n] > 0 ? alongScene.first[n] / sent[n] : 0;
      double variance =
          sent[n] > 0 ? alongScene.second[n] / sent[n] - sentCentroid[n] * sentCentroid[n] : 0;
      // A single subcarrier has no slope, only rounding errors.
      sentSpread[n] = variance > 0.01 ? variance : 0;
    }
    Arrays.fill(energy, 0);
    Arrays.fill(centroid, 0);
    Arrays.fill(spread, 0);
    own.clear();
    alongPoint.byColumn.setCentredRamp(0, strongestRad, taper);
    sceneEnergy = 0;
    for (int c = 0; c < point.length; c++) {
      sceneEnergy += alongScene.moments(dwell.channels[c].scene);
      for (int n = 0; n < energy.length; n++) {
        energy[n] += alongScene.energy[n];
        centroid[n] += alongScene.first[n];
        spread[n] += alongScene.second[n];
      }
      point[c].byColumn.copyRow(0, alongPoint.byColumn, 0);
      point[c].productsAndSlopes(dwell.channels[c].scene, dwell.reference);
      own.add(point[c], point[c]);
    }
    for (int n = 0; n < energy.length; n++) {
      centroid[n] = energy[n] > 0 ? centroid[n] / energy[n] : 0;
      spread[n] -= centroid[n] * centroid[n] * energy[n];
    }
  }

  private RowSums newSums() {
    return new RowSums(dwell.kernels, dwell.symbols, dwell.subcarriers);
  }
}
