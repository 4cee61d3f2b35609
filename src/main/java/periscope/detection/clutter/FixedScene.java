package periscope.detection.clutter;

import org.ejml.data.ZMatrixRMaj;
import org.jspecify.annotations.Nullable;
import periscope.detection.condition.BeamWeights;
import periscope.detection.condition.Dwell;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.LeastSquares;
import periscope.dsp.Quantiles;
import periscope.dsp.Samples;
import periscope.site.beam.Precoder;

/**
 * One channel's self-interference and fixed scatterers: echo_q(n) ≈ Σ_k m_kq x_kq(n).
 *
 * <p>Clutter follows the random symbols, so it is removed from the samples and not from the map. A
 * first m is fitted to one CPI. After that, recursive least squares averages it over about fifty
 * scans. What follows the beam's own reference may be a target, and is for {@link SceneGates} to
 * judge, range by range. Of the rest it forgets faster while the innovations are correlated from
 * scan to scan, which is the sign of a filter that lags (Mehra, 1970).
 */
final class FixedScene {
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

  /**
   * A fit hides what stands still in its CPI; a scene with so many times a fit's error hides more.
   */
  private static final double MOST_CARRIED_ERROR = 8;

  private final Dwell dwell;
  private final Dwell.Channel channel;
  private final ComplexMatrix model;
  private final ComplexMatrix innovation;
  private final ComplexMatrix lastInnovation;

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

  /** The variance of the model's error, in units of that of one CPI's fit. */
  private double error;

  /** Starts a scene, with whatever an earlier one knows of the antennas. */
  FixedScene(
      Dwell dwell,
      Dwell.Channel channel,
      BeamWeights weights,
      boolean correlatedStreams,
      @Nullable FixedScene earlier) {
    this.channel = channel;
    products = correlatedStreams ? new StreamProducts(dwell, weights.mixing.rows) : null;
    byStream = new ComplexMatrix(weights.mixing.rows, dwell.subcarriers);
    byAntenna = earlier == null ? null : earlier.byAntenna;
    this.dwell = dwell;
    this.weights = weights;
    int streams = weights.mixing.rows;
    model = new ComplexMatrix(streams, dwell.subcarriers);
    innovation = new ComplexMatrix(streams, dwell.subcarriers);
    lastInnovation = new ComplexMatrix(streams, dwell.subcarriers);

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

  /** Returns the energy of its error in a CPI, in units of the noise of one sample. */
  double ownError() {
    return error * unknowns;
  }

  /** Writes Σ_n scene · conj(reference) into a row. */
  void response(ComplexMatrix into, int row) {
    alongReference(byStream, into, row);
  }

  /** Adds so much of the reference to the scene on each subcarrier. */
  void shift(ComplexMatrix by, int row) {
    ComplexMatrix mixing = weights.mixing;
    for (int k = 0; k < model.rows; k++) {
      for (int q = 0, i = k * model.stride, from = row * by.stride;
          q < model.columns;
          q++, i++, from++) {
        model.re[i] += by.re[from] * mixing.re[i] - by.im[from] * mixing.im[i];
        model.im[i] += by.re[from] * mixing.im[i] + by.im[from] * mixing.re[i];
      }
    }
  }

  /** Multiplies the scene on each subcarrier. */
  void turn(ComplexMatrix by) {
    for (int k = 0; k < model.rows; k++) {
      for (int q = 0; q < model.columns; q++) {
        model.scale(k, q, by.re[q], by.im[q]);
      }
    }
  }

  /**
   * Takes sums against each stream to one against the reference, under the subcarriers' weights.
   */
  private void alongReference(ComplexMatrix sums, ComplexMatrix into, int row) {
    ComplexMatrix mixing = weights.mixing;
    for (int q = 0; q < model.columns; q++) {
      float re = 0;
      float im = 0;
      for (int i = q; i < model.rows * model.stride; i += model.stride) {
        re += sums.re[i] * mixing.re[i] + sums.im[i] * mixing.im[i];
        im += sums.im[i] * mixing.re[i] - sums.re[i] * mixing.im[i];
      }
      double weight = dwell.subcarrierWeights[q] * dwell.subcarrierWeights[q];
      into.set(row, q, weight * re, weight * im);
    }
  }

  /**
   * Returns the scene under other weights, or null if it must be fitted anew. One that is only
   * noise suits any.
   */
  @Nullable FixedScene under(BeamWeights now, boolean standsOut) {
    if (now.equals(weights)) {
      return this;
    }
    Precoder before = weights.beam.precoder();
    if (standsOut ? weights.seesAs(now) : now.shares.equals(weights.shares)) {
      weights = now;
      return this;
    }
    if (!now.sameView(weights)
        || products != null
        || noise == 0
        || !AntennaScene.fits(before, model.columns)) {
      byAntenna = null;
      return null;
    }
    byAntenna =
        byAntenna == null ? new AntennaScene(before, model.columns, meanPower()) : byAntenna;
    byAntenna.absorb(before, model, information, noise);
    var next = new FixedScene(dwell, channel, now, false, this);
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
                channel.echo.re(n, q) / dwell.subcarrierWeights[q],
                channel.echo.im(n, q) / dwell.subcarrierWeights[q]);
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
    dwell.kernels.combine(
        streams, model, dwell.streamsLevel.gainFor(streams), false, channel.scene);
  }

  /**
   * Learns from the residual, and returns the share of it that was taken in. It uses the
   * demodulated matrix as scratch.
   *
   * @param sampleNoise 0 if it is not known yet
   * @param trust what this CPI counts for, against a usual one
   * @param paused whether the scene may have changed unseen since the last CPI
   * @param still gets Σ_n residual · conj(reference) in the given row
   */
  double learn(
      Samples streams,
      double sampleNoise,
      float trust,
      boolean paused,
      ComplexMatrix still,
      int row) {
    noise = sampleNoise;
    project(streams);
    if (products != null) {
      products.measure(streams);
    }
    alongReference(innovation, still, row);
    double forgetting = Math.max(LEAST_GAIN, model.rows > 1 ? lag(still, row, paused) : 0);
    double meanGain = 0;
    for (int q = 0; q < model.columns; q++) {
      meanGain += step(q, (float) forgetting, trust);
    }
    measureEnergy();
    meanGain /= Math.max(1, unknowns);
    error = (1 - meanGain) * (1 - meanGain) * error + meanGain * meanGain;
    age = Math.min(age + 1, Integer.MAX_VALUE - 1);
    return meanGain;
  }

  /**
   * Moves one subcarrier's model towards the innovation, and returns the sum of its streams' gains.
   */
  private double step(int q, float forgetting, float trust) {
    float weight = trust * (float) (dwell.subcarrierWeights[q] * dwell.subcarrierWeights[q]);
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
          channel.residual, symbolWeights, subcarrierWeights, false, channel.demodulated);
    }
    dwell.kernels.project(
        weighted ? channel.demodulated : channel.residual,
        streams,
        dwell.streamsLevel.gainFor(streams),
        innovation,
        streamEnergies);
  }

  /**
   * Returns the share of the innovation beside the reference that is the model's own error, if that
   * is significant. After a pause, all that is more than noise is taken for that.
   */
  private double lag(ComplexMatrix still, int row, boolean paused) {
    ComplexMatrix mixing = weights.mixing;
    float[] sent = dwell.sentBySubcarrier();
    double product = 0;
    double power = 0;
    double lastPower = 0;
    for (int q = 0; q < model.columns; q++) {
      float alongRe = sent[q] > 0 ? still.re(row, q) / sent[q] : 0;
      float alongIm = sent[q] > 0 ? still.im(row, q) / sent[q] : 0;
      for (int i = q; i < model.rows * model.stride; i += model.stride) {
        float own = streamEnergies[i];
        float scale = own > 0 ? (float) dwell.subcarrierWeights[q] / (float) Math.sqrt(own) : 0;
        float re =
            scale * (innovation.re[i] - own * (alongRe * mixing.re[i] - alongIm * mixing.im[i]));
        float im =
            scale * (innovation.im[i] - own * (alongRe * mixing.im[i] + alongIm * mixing.re[i]));
        product += re * lastInnovation.re[i] + im * lastInnovation.im[i];
        power += re * re + im * im;
        lastPower +=
            lastInnovation.re[i] * lastInnovation.re[i]
                + lastInnovation.im[i] * lastInnovation.im[i];
        lastInnovation.re[i] = re;
        lastInnovation.im[i] = im;
      }
    }
    correlation +=
        CORRELATION_GAIN
            * (product / Math.sqrt(power * lastPower + Double.MIN_NORMAL) - correlation);
    if (paused
        && power > (1 + error) * noise * unknowns * Quantiles.ofMeanPower(freedom(), SIGMAS)) {
      correlation = 1;
    }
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
