package periscope.detect;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Samples;

/**
 * One beam's self-interference and fixed scatterers: echo_q(n) ≈ Σ_k m_kq x_kq(n).
 *
 * <p>Clutter follows the random symbols, so it is removed from the samples and not from the map. A
 * first m is fitted to one CPI. After that a scalar Kalman filter averages it over about fifty
 * scans, which keeps hovering targets, whose echo changes from scan to scan. An error larger than
 * the filter expects raises its gain, and a phase-locked loop follows a drift of the whole.
 */
final class Background {
  /** The error that each scan adds, against the noise. The filter's gain settles at its root. */
  private static final double WANDER = 4e-4;

  /** Streams are only nearly orthogonal, so a full step on each at once could overshoot. */
  private static final double MOST_GAIN = 0.5;

  private static final double SPIN_GAIN = 0.25;
  private static final double SIGMAS = 4;
  private static final double SCANS_IN_A_LEAP = 3;

  /** The squared distance between two opposite columns: as far apart as two plans can be. */
  private static final double UNRELATED = 4;

  private final Dwell dwell;
  private final double scanS;
  private final ComplexMatrix model;
  private final ComplexMatrix innovation;
  private final float[] streamEnergies;
  private final float[] echoEnergies;

  private @Nullable BeamWeights weights;
  private long lastTimeNs;
  private boolean justFitted;

  // All per sample, in the units of the echo.
  private double noise;
  private double error;
  private double recentSurprise;

  private double clutterEnergy;
  private double spinRad;

  Background(Dwell dwell, int streams, double scanS) {
    this.dwell = dwell;
    this.scanS = scanS;
    model = new ComplexMatrix(streams, dwell.echo.columns);
    innovation = new ComplexMatrix(streams, dwell.echo.columns);
    streamEnergies = new float[model.re.length];
    echoEnergies = new float[model.stride];
  }

  int streams() {
    return model.rows;
  }

  /** Says whether this CPI was fitted on its own, which hides whatever stands still in it. */
  boolean justFitted() {
    return justFitted;
  }

  /** Returns the model's error at zero Doppler, against the noise. */
  double relativeError() {
    return justFitted ? 0 : error / noise;
  }

  /** A fit takes up some of the noise as well; with too few symbols, all of it. */
  double shareOfNoiseKept() {
    return justFitted ? 1 - (double) model.rows / dwell.echo.rows : 1;
  }

  /** Takes the background out of the dwell's echo. */
  void subtract(Samples streams, BeamWeights now, long timeNs) {
    double doubt = doubt(now, (timeNs - lastTimeNs) * 1e-9 / scanS);
    justFitted = !(doubt < noise);
    if (justFitted) {
      StreamFit.fit(dwell.echo, streams, dwell.streamsLevel.gainFor(streams), model);
    } else {
      error += doubt;
    }
    weights = now;
    lastTimeNs = timeNs;
    dwell.kernels.combine(streams, model, -dwell.streamsLevel.gainFor(streams), true, dwell.echo);
  }

  /** Returns the error that a new plan or a leap in time may have put into a single cell. */
  private double doubt(BeamWeights now, double scansAgo) {
    if (weights == null || !weights.shares.equals(now.shares)) {
      return Double.POSITIVE_INFINITY;
    }
    double doubt = 0;
    if (!weights.equals(now) && clutterEnergy > 0) {
      boolean samePhases = weights.beam.pattern().equals(now.beam.pattern());
      doubt +=
          clutterEnergy
              * (samePhases
                  ? weights.beam.precoder().distanceSquared(now.beam.precoder())
                  : UNRELATED);
    }
    if (scansAgo > SCANS_IN_A_LEAP && clutterEnergy > 0) {
      doubt +=
          scansAgo * scansAgo * recentSurprise
              + Math.min(UNRELATED, Math.pow(scansAgo * spinRad, 2)) * clutterEnergy;
    }
    return doubt;
  }

  /** Learns from what is left in the dwell's echo. */
  void learn(Samples streams) {
    dwell.kernels.project(
        dwell.echo, streams, dwell.streamsLevel.gainFor(streams), innovation, streamEnergies);
    dwell.kernels.columnProducts(dwell.echo, dwell.echo, echoEnergies);
    int unknowns = 0;
    int samples = 0;
    double echoEnergy = 0;
    double explained = 0;
    double modelEnergy = 0;
    double quadrature = 0;
    for (int q = 0; q < model.columns; q++) {
      int before = unknowns;
      for (int i = q; i < model.rows * model.stride; i += model.stride) {
        if (streamEnergies[i] > 0) {
          unknowns++;
          explained +=
              (innovation.re[i] * innovation.re[i] + innovation.im[i] * innovation.im[i])
                  / streamEnergies[i];
          modelEnergy +=
              (model.re[i] * model.re[i] + model.im[i] * model.im[i]) * streamEnergies[i];
          quadrature += model.re[i] * innovation.im[i] - model.im[i] * innovation.re[i];
        }
      }
      if (unknowns > before) {
        samples += dwell.echo.rows;
        echoEnergy += echoEnergies[q];
      }
    }
    double noiseBefore = noise;
    double errorShare = noise > 0 ? error / noise : 0;
    boolean fewSymbols = samples < 2 * unknowns;
    noise =
        Math.max(
            fewSymbols
                ? echoEnergy / samples / (1 + errorShare)
                : (echoEnergy - explained) / (samples - unknowns),
            1e-12 * modelEnergy / samples + 1e-30);
    // With so few symbols the error cannot be told from the noise, and is known only as its share.
    error = fewSymbols ? errorShare * noise : error;
    double margin = SIGMAS / Math.sqrt(unknowns);
    if (justFitted) {
      // The fit also took up what moving targets leak into zero Doppler; this gives it back.
      update(1, spinRad);
      error = noise;

    } else {
      double turnRad = 0;
      if (clutterEnergy > unknowns * noise) {
        // Follow a common turn as far as it explains the innovation, so that a target cannot pull.
        double offRad = quadrature / modelEnergy;
        double share = offRad * quadrature / (explained + Double.MIN_NORMAL);
        turnRad = share * offRad;
        spinRad += SPIN_GAIN * turnRad;
        explained *= 1 - share * share * (2 - share);
      }
      double surprise = explained / unknowns - (noise + error);
      surprise = surprise > margin * (noise + error) ? surprise : 0;
      recentSurprise += 0.1 * (surprise - recentSurprise);
      error += surprise;
      double gain = Math.min(MOST_GAIN, error / (error + noise));
      update(gain, (1 - gain) * turnRad + spinRad);
      error =
          (1 - gain) * (1 - gain) * error
              + gain * gain * noise
              + WANDER * Math.min(noise, noiseBefore);
    }
    clutterEnergy = Math.max(0, modelEnergy - unknowns * 2 * error * (1 + margin));
  }

  private void update(double gain, double turnRad) {
    float turnRe = (float) Math.cos(turnRad);
    float turnIm = (float) Math.sin(turnRad);
    for (int stream = 0; stream < model.rows; stream++) {
      for (int i = stream * model.stride; i < stream * model.stride + model.columns; i++) {
        float step = streamEnergies[i] > 0 ? (float) gain / streamEnergies[i] : 0;
        float re = model.re[i] + step * innovation.re[i];
        float im = model.im[i] + step * innovation.im[i];
        model.re[i] = re * turnRe - im * turnIm;
        model.im[i] = re * turnIm + im * turnRe;
      }
    }
  }

  /** Writes what the correlator would see of the background, on average over the symbols sent. */
  void demodulateInto(ComplexMatrix out) {
    ComplexMatrix mixing = requireNonNull(weights).mixing;
    for (int q = 0; q < model.columns; q++) {
      double re = 0;
      double im = 0;
      for (int i = q; i < model.rows * model.stride; i += model.stride) {
        re += (model.re[i] * mixing.re[i] + model.im[i] * mixing.im[i]) * streamEnergies[i];
        im += (model.im[i] * mixing.re[i] - model.re[i] * mixing.im[i]) * streamEnergies[i];
      }
      for (int n = 0; n < out.rows; n++) {
        out.set(n, q, re / out.rows, im / out.rows);
      }
    }
  }
}
