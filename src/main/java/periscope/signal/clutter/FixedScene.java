package periscope.signal.clutter;

import org.ejml.data.ZMatrixRMaj;
import org.jspecify.annotations.Nullable;
import periscope.signal.condition.BeamWeights;
import periscope.signal.condition.Dwell;
import periscope.signal.condition.ExpectedScene;
import periscope.signal.dsp.ComplexMatrix;
import periscope.signal.dsp.LeastSquares;
import periscope.signal.dsp.Quantiles;
import periscope.signal.dsp.Samples;
import periscope.site.beam.Precoder;

/**
 * One beam's self-interference and fixed scatterers: echo_q(n) ≈ Σ_k m_kq x_kq(n).
 *
 * <p>Clutter follows the random symbols, so it is removed from the samples and not from the map. A
 * first m is fitted to one CPI. After that, recursive least squares averages it over about fifty
 * scans. It forgets faster while its innovations are correlated from scan to scan, which is the
 * sign of a filter that lags (Mehra, 1970).
 */
final class FixedScene implements ExpectedScene {
  /** Fifty scans leave 1% of the noise in the model, and follow a site's slow changes. */
  private static final double LEAST_GAIN = 0.02;

  /** Streams are only nearly orthogonal, so a full step on each at once could overshoot. */
  private static final double MOST_GAIN = 0.5;

  /** The innovations' correlation is averaged over about four scans. */
  private static final double CORRELATION_GAIN = 0.25;

  /**
   * Until a station's users have lit every direction of its panel, the scene's error drowns the
   * noise.
   */
  private static final int CPIS_TO_LIGHT_ALL = 4;

  private static final double SIGMAS = 3;

  /** A tree's echo is this many times its mean in under 1% of the scans. */
  private static final double FLICKER_PEAKS = 5;

  /** The least SNR of a whole scene that is worth locking to, and its margin over its own error. */
  private static final double LEAST_SNR = 30;

  private static final double OVER_OWN_ERROR = 2;

  /**
   * A fit hides what stands still in its CPI; a scene with so many times a fit's error hides more.
   */
  private static final double MOST_CARRIED_ERROR = 8;

  private final Dwell dwell;
  private final ComplexMatrix model;
  private final ComplexMatrix innovation;
  private final ComplexMatrix lastInnovation;
  private final ComplexMatrix response;
  private final ComplexMatrix symbolWeights;
  private final ComplexMatrix subcarrierWeights;

  /**
   * Laid out like the model: what each stream sent in the last CPI, and in all that are remembered.
   */
  private final float[] streamEnergies;

  private final float[] information;

  private final @Nullable StreamProducts products;

  /** Σ_n scene · conj(stream) in the last CPI. */
  private final ComplexMatrix byStream;

  private BeamWeights weights;
  private @Nullable AntennaScene byAntenna;
  private int age;
  private int unknowns;
  private double energy;
  private double noise;
  private double correlation;
  private double innovationEnergy;
  private double usualExcess;

  /** The variance of the model's error, in units of that of one CPI's fit. */
  private double error;

  /** Starts a scene, with whatever an earlier one knows of the antennas. */
  FixedScene(
      Dwell dwell, BeamWeights weights, boolean correlatedStreams, @Nullable FixedScene earlier) {
    products = correlatedStreams ? new StreamProducts(dwell, weights.mixing.rows) : null;
    byStream = new ComplexMatrix(weights.mixing.rows, dwell.subcarriers);
    byAntenna = earlier == null ? null : earlier.byAntenna;
    this.dwell = dwell;
    this.weights = weights;
    int streams = weights.mixing.rows;
    model = new ComplexMatrix(streams, dwell.subcarriers);
    innovation = new ComplexMatrix(streams, dwell.subcarriers);
    lastInnovation = new ComplexMatrix(streams, dwell.subcarriers);
    response = new ComplexMatrix(1, dwell.subcarriers);
    symbolWeights = new ComplexMatrix(1, dwell.symbols);
    subcarrierWeights = new ComplexMatrix(1, dwell.subcarriers);
    streamEnergies = new float[model.re.length];
    information = new float[model.re.length];
  }

  /** Returns how many CPIs it has learned from. */
  int age() {
    return age;
  }

  double energy() {
    return energy;
  }

  /** Returns the model's error at zero Doppler, against the noise. */
  double relativeError() {
    return age == 0 ? 0 : error;
  }

  /**
   * A fit takes up some of the noise, with too few symbols all of it, and a model's error adds
   * some.
   */
  double noiseFactor() {
    if (products != null && age < CPIS_TO_LIGHT_ALL) {
      return 0;
    }

    return Math.max(0, 1 + (age == 0 ? -1 : error) * model.rows / dwell.symbols);
  }

  @Override
  public boolean standsOut() {
    return energy > noise * (LEAST_SNR + OVER_OWN_ERROR * ownError());
  }

  @Override
  public double ownError() {
    return error * unknowns;
  }

  @Override
  public ComplexMatrix response() {
    ComplexMatrix mixing = weights.mixing;
    for (int q = 0; q < model.columns; q++) {
      double re = 0;
      double im = 0;
      for (int i = q; i < model.rows * model.stride; i += model.stride) {
        re += byStream.re[i] * mixing.re[i] + byStream.im[i] * mixing.im[i];
        im += byStream.im[i] * mixing.re[i] - byStream.re[i] * mixing.im[i];
      }
      response.set(0, q, re, im);
    }
    return response;
  }

  /** Returns the scene under other weights, or null if it must be fitted anew. */
  @Nullable FixedScene under(BeamWeights now) {
    if (now.equals(weights)) {
      return this;
    }
    boolean sameView =
        now.nulls.equals(weights.nulls)
            && now.rangeOffsetM == weights.rangeOffsetM
            && now.beam.pattern().equals(weights.beam.pattern());
    Precoder before = weights.beam.precoder();
    if (now.shares.equals(weights.shares)
        && (!standsOut() || (sameView && before.distanceSquared(now.beam.precoder()) == 0))) {
      weights = now;
      return this;
    }
    if (!sameView || products != null || noise == 0 || !AntennaScene.fits(before, model.columns)) {
      byAntenna = null;
      return null;
    }
    byAntenna =
        byAntenna == null ? new AntennaScene(before, model.columns, meanPower()) : byAntenna;
    byAntenna.absorb(before, model, information, noise);
    var next = new FixedScene(dwell, now, false, this);
    byAntenna.predict(now.beam.precoder(), next.model, next.information, noise);
    next.resume(this);
    return next.error < MOST_CARRIED_ERROR ? next : null;
  }

  private void resume(FixedScene earlier) {
    double perShare = 0;
    for (float sent : earlier.streamEnergies) {
      perShare += sent / model.columns;
    }
    for (int k = 0; k < model.rows; k++) {
      for (int q = 0, i = k * model.stride; q < model.columns; q++, i++) {
        streamEnergies[i] =
            earlier.streamEnergies[q]
                        + earlier.streamEnergies[(earlier.model.rows - 1) * model.stride + q]
                    > 0
                ? (float) (perShare * weights.shares.get(k))
                : 0;
        error += information[i] > 0 ? streamEnergies[i] / information[i] : 0;
      }
    }
    measureEnergy();
    error /= Math.max(1, unknowns);
    age = earlier.age;
    noise = earlier.noise;
  }

  private double meanPower() {
    double sum = 0;
    for (int i = 0; i < model.rows * model.columns; i++) {
      sum += model.power(i / model.columns, i % model.columns);
    }
    return sum / Math.max(1, unknowns);
  }

  /**
   * If the innovation is more than noise and the usual flicker, the rest is the model's error, and
   * what was learned counts as one CPI.
   */
  private void loosenIfChanged() {
    double excess = excess();
    if (excess
        > (1 + error) * Quantiles.ofMeanPower(freedom(), SIGMAS)
            - 1
            + FLICKER_PEAKS * usualExcess) {
      error = excess - usualExcess;
      for (int i = 0; i < information.length; i++) {
        information[i] = Math.min(information[i], streamEnergies[i]);
      }
    }
  }

  /** Returns how much of the last innovation was not noise, against the noise. */
  private double excess() {
    return noise * unknowns > 0 ? innovationEnergy / (noise * unknowns) - 1 : 0;
  }

  /** Returns how many independent values an innovation is worth. */
  private double freedom() {
    return Math.max(1, unknowns * (products == null ? 1 : products.independentShare()));
  }

  /** Fits the model to the first so many symbols of the dwell's echo. */
  void fit(Samples streams, int symbols) {
    float gain = dwell.streamsLevel.gainFor(streams);
    var sent = new ZMatrixRMaj(model.rows, symbols);
    var heard = new ZMatrixRMaj(1, symbols);
    for (int q = 0; q < model.columns; q++) {
      for (int k = 0; k < model.rows; k++) {
        streamEnergies[k * model.stride + q] = 0;
        for (int n = 0; n < dwell.symbols && dwell.subcarrierWeights[q] > 0; n++) {
          int i = streams.index(k, n, q);
          double weight = gain * dwell.symbolWeights[n];
          streamEnergies[k * model.stride + q] +=
              (float)
                  (weight
                      * weight
                      * (streams.re(i) * (double) streams.re(i)
                          + streams.im(i) * (double) streams.im(i)));
          if (n < symbols) {
            sent.set(k, n, weight * streams.re(i), weight * streams.im(i));
            heard.set(
                0,
                n,
                dwell.echo.re(n, q) / dwell.subcarrierWeights[q],
                dwell.echo.im(n, q) / dwell.subcarrierWeights[q]);
          }
        }
      }
      ZMatrixRMaj gains =
          dwell.subcarrierWeights[q] > 0
              ? LeastSquares.conjugateGains(sent, heard)
              : new ZMatrixRMaj(model.rows, 1);
      for (int k = 0; k < model.rows; k++) {
        model.set(k, q, gains.getReal(k, 0), -gains.getImag(k, 0));
      }
    }
    error = (double) dwell.symbols / symbols;
    if (products != null) {
      products.measure(streams);
    }
    measureEnergy();
  }

  /** Writes the scene that the streams should bring back into the dwell, without any weights. */
  void predict(Samples streams) {
    dwell.kernels.combine(streams, model, dwell.streamsLevel.gainFor(streams), false, dwell.scene);
  }

  /**
   * Learns from the dwell's residual. It uses the demodulated matrix as scratch.
   *
   * @param sampleNoise 0 if it is not known yet
   * @param paused whether the scene may have changed unseen since the last CPI
   */
  void learn(Samples streams, double sampleNoise, boolean paused) {
    noise = sampleNoise;
    project(streams);
    if (products != null) {
      products.measure(streams);
    }
    double forgetting = Math.max(LEAST_GAIN, lag());
    if (paused) {
      loosenIfChanged();
    } else {
      usualExcess = Math.max(0, usualExcess + LEAST_GAIN * (excess() - error - usualExcess));
    }
    double meanGain = 0;
    for (int q = 0; q < model.columns; q++) {
      meanGain += step(q, (float) forgetting);
    }
    measureEnergy();
    meanGain /= Math.max(1, unknowns);
    error = (1 - meanGain) * (1 - meanGain) * error + meanGain * meanGain;
    age = Math.min(age + 1, Integer.MAX_VALUE - 1);
  }

  /**
   * Moves one subcarrier's model towards the innovation, and returns the sum of its streams' gains.
   */
  private double step(int q, float forgetting) {
    float weight = (float) (dwell.subcarrierWeights[q] * dwell.subcarrierWeights[q]);
    double gains = 0;
    double remembered = 0;
    double added = 0;
    for (int i = q; i < model.rows * model.stride; i += model.stride) {
      float sent = streamEnergies[i];
      if (weight * sent > 0) {
        // A first fit also took up what movers leak into zero Doppler; a full step gives it back.
        // So does the first CPI that lights a subcarrier at all.
        boolean first = information[i] == 0;
        remembered += (1 - forgetting) * information[i];
        added += weight * sent;
        information[i] = (1 - forgetting) * information[i] + weight * sent;
        float gain = first ? 1 : Math.min((float) MOST_GAIN, weight * sent / information[i]);
        gains += gain;
        if (products == null) {
          model.re[i] += gain / sent * innovation.re[i];
          model.im[i] += gain / sent * innovation.im[i];
        }
      }
    }
    if (products != null && added > 0) {
      products.step(q, remembered, weight, innovation, model);
    }
    return gains;
  }

  /**
   * Sets the innovation to Σ_n residual · conj(stream), with the symbols weighted by their noise.
   */
  private void project(Samples streams) {
    boolean weighted = false;
    for (int n = 0; n < dwell.symbols; n++) {
      symbolWeights.re[n] = (float) dwell.symbolWeights[n];
      weighted |= dwell.symbolWeights[n] != 1;
    }
    for (int q = 0; q < dwell.subcarriers; q++) {
      subcarrierWeights.re[q] =
          dwell.subcarrierWeights[q] > 0 ? (float) (1 / dwell.subcarrierWeights[q]) : 0;
      weighted |= dwell.subcarrierWeights[q] != 1;
    }
    if (weighted) {
      dwell.kernels.modulate(
          dwell.residual, symbolWeights, subcarrierWeights, false, dwell.demodulated);
    }
    dwell.kernels.project(
        weighted ? dwell.demodulated : dwell.residual,
        streams,
        dwell.streamsLevel.gainFor(streams),
        innovation,
        streamEnergies);
  }

  /** Returns the share of the innovation that is the model's own error, if that is significant. */
  private double lag() {
    double product = 0;
    double power = 0;
    double lastPower = 0;
    for (int k = 0; k < model.rows; k++) {
      for (int q = 0, i = k * model.stride; q < model.columns; q++, i++) {
        float scale =
            streamEnergies[i] > 0
                ? (float) dwell.subcarrierWeights[q] / (float) Math.sqrt(streamEnergies[i])
                : 0;
        float re = scale * innovation.re[i];
        float im = scale * innovation.im[i];
        product += re * lastInnovation.re[i] + im * lastInnovation.im[i];
        power += re * re + im * im;
        lastPower +=
            lastInnovation.re[i] * lastInnovation.re[i]
                + lastInnovation.im[i] * lastInnovation.im[i];
        lastInnovation.re[i] = re;
        lastInnovation.im[i] = im;
      }
    }
    innovationEnergy = power;
    correlation +=
        CORRELATION_GAIN
            * (product / Math.sqrt(power * lastPower + Double.MIN_NORMAL) - correlation);
    double sigma = Math.sqrt(CORRELATION_GAIN / (2 - CORRELATION_GAIN) / (2 * freedom()));
    return Math.min(MOST_GAIN, correlation - SIGMAS * sigma);
  }

  private void measureEnergy() {
    if (products != null) {
      products.correlate(model, byStream);
    }
    energy = 0;
    unknowns = 0;
    for (int k = 0; k < model.rows; k++) {
      for (int q = 0, i = k * model.stride; q < model.columns; q++, i++) {
        if (products == null) {
          byStream.re[i] = model.re[i] * streamEnergies[i];
          byStream.im[i] = model.im[i] * streamEnergies[i];
        }
        if (dwell.subcarrierWeights[q] * streamEnergies[i] > 0) {
          energy +=
              dwell.subcarrierWeights[q]
                  * dwell.subcarrierWeights[q]
                  * (byStream.re[i] * model.re[i] + byStream.im[i] * model.im[i]);
          unknowns++;
        }
      }
    }
  }
}
