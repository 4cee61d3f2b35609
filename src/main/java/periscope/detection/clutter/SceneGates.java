package periscope.detection.clutter;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import periscope.detection.condition.Dwell;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Fft;
import periscope.dsp.MainLobe;
import periscope.dsp.Parabola;
import periscope.dsp.Taper;

/**
 * Says, range by range, how much of what is left at zero Doppler the scene is to take in.
 *
 * <p>A fixed object that drifts leaves an innovation that keeps its phase from scan to scan, and is
 * no stronger than its own echo. There the gain rises towards 1, which is a two-pulse canceller.
 * Anywhere else a loud innovation is an outlier, and counts for no more than noise would. At a
 * known mover's range it counts for nothing, unless an object there is known to drift. So the scene
 * follows what stands, and does not take what moves, however strong that is.
 */
final class SceneGates {
  /**
   * The phase's agreement is averaged over about ten scans, which leaves noise a deviation of 0.16.
   */
  private static final float COHERENCE_GAIN = 0.1f;

  // The gain rises from 0 to 1 between these agreements.
  private static final float DRIFTS = 0.2f;
  private static final float DRIFTS_CLEARLY = 0.4f;

  /**
   * The agreement that is presumed of what is loud after a fit or a pause; it lasts for about five
   * scans.
   */
  private static final float PRESUMED = 0.65f;

  /**
   * The gain that drift has needed is averaged over about thirty scans; noise keeps that below the
   * limit.
   */
  private static final float USUAL_GAIN = 0.03f;

  /** Not zero, since a decay towards zero ends in denormal numbers, which are slow. */
  private static final float NO_DRIFT = 1e-9f;

  private static final float KNOWN_TO_DRIFT = 0.02f;

  /** Noise is louder than this in one gate of 150. */
  private static final float LOUD = 5;

  /** An echo that reverses its phase leaves four times its power. */
  private static final float MOST_CHANGE = 4;

  /** The antennas tell an echo from an object's if this share of it lies beside that. */
  private static final double OTHER_DIRECTION = 0.05;

  /** In cells. A strong echo's fit, and an object's peak, are each good to half of this. */
  private static final double SAME_PLACE = 0.1;

  /** A scene changes slowly, so once it has settled its profile is made anew only so often. */
  private static final int SCANS_BETWEEN_PROFILES = 8;

  /** A mover's main lobe, with the error of its track, in resolution cells. */
  private static final double MOVER_REACH = 1.5;

  /** A mover at a smaller share of the scene than this hardly sways a fit to it. */
  private static final double OBJECT_SHARE = 0.02;

  /**
   * By channel and subcarrier: Σ_n residual · conj(reference), and then what to add to the scene.
   */
  final ComplexMatrix still;

  private final Dwell dwell;
  private final Fft[] ffts;
  private final float[][] withEchoes;
  private final float[][] last;

  /** By channel, the tapered profile of the scene. */
  private final float[][] profiles;

  private final double[] taper;
  private final ComplexMatrix ramp;
  private final float[] shares;
  private final float[] scenePower;
  private final float[] coherence;
  private final float[] gains;
  private final float[] usualDrift;
  private final float[] usualPower;

  private final BitSet spared = new BitSet();
  private final double gatesInACell;
  private double strongestRad;
  private float sceneSum;
  private float gateNoise = 1;
  private int scans;

  SceneGates(Dwell dwell) {
    this.dwell = dwell;
    int channels = dwell.channels.length;
    ffts =
        Stream.generate(() -> Fft.oversampling(dwell.subcarriers))
            .limit(channels)
            .toArray(Fft[]::new);
    int gates = ffts[0].length();
    withEchoes = new float[channels][2 * gates];
    last = new float[channels][2 * gates];
    profiles = new float[channels][2 * gates];
    still = new ComplexMatrix(channels, dwell.subcarriers);
    taper = Taper.HANN.weightsOfMeanOne(dwell.subcarriers);
    ramp = new ComplexMatrix(1, dwell.subcarriers);
    shares = new float[dwell.subcarriers];
    scenePower = new float[gates];
    coherence = new float[gates];
    gains = new float[gates];
    usualDrift = new float[gates];
    usualPower = new float[gates];
    gatesInACell = (double) gates / dwell.subcarriers;
  }

  /** Starts on scenes that were just fitted. */
  void restart(FixedScene[] scenes) {
    scans = 0;
    Arrays.fill(coherence, 0);
    Arrays.fill(usualDrift, 2 * KNOWN_TO_DRIFT);
    profile(scenes);
  }

  double strongestDelayRad() {
    return strongestRad;
  }

  /**
   * Returns the power, over the noise, up to which a still echo at a delay may be the scene's
   * drift.
   */
  double mostDrift(double delayRad) {
    int gate = gateOf(delayRad);
    return coherence[gate] > DRIFTS ? scenePower[gate] / gateNoise : 0;
  }

  /** Returns the share of the scene's power that lies within the resolution of a delay. */
  double shareAt(double delayRad) {
    return scenePower[gateOf(delayRad)] * gatesInACell / (sceneSum + Float.MIN_NORMAL);
  }

  boolean spares(double delayRad) {
    return spared.get(gateOf(delayRad));
  }

  boolean sparesAnObject() {
    for (int gate = spared.nextSetBit(0); gate >= 0; gate = spared.nextSetBit(gate + 1)) {
      if (scenePower[gate] * gatesInACell > OBJECT_SHARE * sceneSum) {
        return true;
      }
    }
    return false;
  }

  void forgetMovers() {
    spared.clear();
  }

  void spare(double delayRad) {
    for (int away = (int) -(MOVER_REACH * gatesInACell);
        away <= MOVER_REACH * gatesInACell;
        away++) {
      spared.set(Math.floorMod(gateOf(delayRad) + away, gains.length));
    }
  }

  /** A fit leaves nothing still but what it wrongly took from movers, so all of that goes back. */
  void mendFit(FixedScene[] scenes, List<PointEcho> echoes) {
    still.clear();
    for (int i = 0; i < echoes.size() && dwell.symbols > 1; i++) {
      takeIn(echoes.get(i), 1);
    }
    for (int c = 0; c < scenes.length; c++) {
      scenes[c].shift(still, c);
    }
  }

  /**
   * Revises what the scenes have just learned from {@link #still}.
   *
   * @param taken the share of it that they took in at all ranges alike
   * @param echoes the strong ones that are out of the residual
   * @param paused whether the scene may have changed unseen since the last CPI
   */
  void revise(
      FixedScene[] scenes,
      float taken,
      double sampleNoise,
      List<PointEcho> echoes,
      boolean paused) {
    toGates(sampleNoise);
    for (int i = 0; i < echoes.size(); i++) {
      drawIn(echoes.get(i));
    }
    // A fit to one CPI has also taken whatever moved in it.
    weigh(taken, paused || scans == 0);
    for (int c = 0; c < ffts.length; c++) {
      float[] pairs = ffts[c].pairs;
      for (int gate = 0; gate < gains.length; gate++) {
        float further = (gains[gate] - taken) / gains.length;
        pairs[2 * gate] *= further;
        pairs[2 * gate + 1] *= further;
      }
      ffts[c].forward();
      for (int q = 0; q < dwell.subcarriers; q++) {
        still.set(c, q, pairs[2 * q], pairs[2 * q + 1]);
      }
    }
    for (int i = 0; i < echoes.size(); i++) {
      takeIn(echoes.get(i), gains[gateOf(echoes.get(i).delayRad)]);
    }
    for (int c = 0; c < ffts.length; c++) {
      scenes[c].shift(still, c);
    }
    scans = scans == 2 * SCANS_BETWEEN_PROFILES ? SCANS_BETWEEN_PROFILES + 1 : scans + 1;
    if (scans <= SCANS_BETWEEN_PROFILES || scans == 2 * SCANS_BETWEEN_PROFILES) {
      profile(scenes);
    }
  }

  /**
   * Subcarriers that carried less than the mean count for less, so that they bring no more noise.
   */
  private void toGates(double sampleNoise) {
    float[] sent = dwell.sentBySubcarrier();
    float mean = (float) (dwell.referenceEnergy() / dwell.subcarriers);
    float noise = 0;
    for (int q = 0; q < dwell.subcarriers; q++) {
      shares[q] = 1 / (sent[q] > mean ? sent[q] : mean);
      noise += sent[q] * shares[q] * shares[q];
    }
    gateNoise = (float) (noise * sampleNoise);
    for (int c = 0; c < ffts.length; c++) {
      ffts[c].clear();
      for (int q = 0; q < dwell.subcarriers; q++) {
        ffts[c].pairs[2 * q] = still.re(c, q) * shares[q];
        ffts[c].pairs[2 * q + 1] = still.im(c, q) * shares[q];
      }
      ffts[c].backward();
      System.arraycopy(ffts[c].pairs, 0, withEchoes[c], 0, withEchoes[c].length);
    }
  }

  /** Adds an echo's main lobe at zero Doppler to the innovation. */
  private void drawIn(PointEcho echo) {
    double share = stillShare(echo);
    double centre = echo.delayRad / (2 * Math.PI) * gains.length;
    for (int gate = (int) Math.ceil(centre - gatesInACell);
        share > 0 && gate < centre + gatesInACell;
        gate++) {
      double size = share * dwell.subcarriers * MainLobe.amplitude((gate - centre) / gatesInACell);
      double turnRad = Math.PI * gate / gains.length * (dwell.subcarriers - 1);
      double re = size * Math.cos(turnRad);
      double im = size * Math.sin(turnRad);
      int at = 2 * Math.floorMod(gate, gains.length);
      for (int c = 0; c < ffts.length; c++) {
        withEchoes[c][at] += (float) (echo.re[c] * re - echo.im[c] * im);
        withEchoes[c][at + 1] += (float) (echo.re[c] * im + echo.im[c] * re);
      }
    }
  }

  private void weigh(float taken, boolean presumeDrift) {
    float loud = gateNoise * (LOUD + 2 * (ffts.length - 1));
    for (int gate = 0, i = 0; gate < gains.length; gate++, i += 2) {
      float power = 0;
      float lastPower = 0;
      float product = 0;
      for (int c = 0; c < ffts.length; c++) {
        float[] now = withEchoes[c];
        float[] before = last[c];
        power += now[i] * now[i] + now[i + 1] * now[i + 1];
        lastPower += before[i] * before[i] + before[i + 1] * before[i + 1];
        product += now[i] * before[i] + now[i + 1] * before[i + 1];
        before[i] = now[i];
        before[i + 1] = now[i + 1];
      }
      // At a mover's range, only an object that is known to drift is still followed.
      if (spared.get(gate) && usualDrift[gate] < KNOWN_TO_DRIFT) {
        gains[gate] = 0;
        continue;
      }
      float cosine = (float) (product / Math.sqrt((double) power * lastPower + Double.MIN_NORMAL));
      coherence[gate] += COHERENCE_GAIN * (cosine - coherence[gate]);
      usualPower[gate] += COHERENCE_GAIN * (power - usualPower[gate]);
      float gain = taken;
      // The share of the innovation that an object here could have made.
      float own =
          Math.min(
              1, MOST_CHANGE * Math.max(0, scenePower[gate] - loud) / (power + Float.MIN_NORMAL));
      if (power > loud) {
        if (presumeDrift) {
          coherence[gate] = Math.max(coherence[gate], PRESUMED);
          usualPower[gate] = power;
        }
        gain *= Math.max(own, loud / power);
      }
      if (coherence[gate] > DRIFTS) {
        float drift = Math.min(1, (coherence[gate] - DRIFTS) / (DRIFTS_CLEARLY - DRIFTS));
        drift *= alongTheScene(gate, power, loud);
        gain = Math.max(gain, drift * own * (1 - gateNoise * ffts.length / usualPower[gate]));
      }
      gains[gate] = gain;
      usualDrift[gate] += (Math.max(NO_DRIFT, gain - taken) - usualDrift[gate]) * USUAL_GAIN;
    }
  }

  /**
   * Returns 1 for an innovation from the direction of the gate's object, and 0 for one from
   * elsewhere.
   */
  private float alongTheScene(int gate, float power, float loud) {
    float re = 0;
    float im = 0;
    for (int c = 0, i = 2 * gate; c < ffts.length; c++) {
      re += withEchoes[c][i] * profiles[c][i] + withEchoes[c][i + 1] * profiles[c][i + 1];
      im += withEchoes[c][i + 1] * profiles[c][i] - withEchoes[c][i] * profiles[c][i + 1];
    }
    double beside =
        power - ((double) re * re + (double) im * im) / (scenePower[gate] + Float.MIN_NORMAL);
    return beside < loud + OTHER_DIRECTION * power ? 1 : 0;
  }

  /**
   * Says whether an echo has the delay and the direction of an object, and is no more than that can
   * change by.
   */
  boolean isAnObject(PointEcho echo) {
    int gate = gateOf(echo.delayRad);
    double re = 0, im = 0, power = 0;
    for (int c = 0, i = 2 * gate; c < ffts.length; c++) {
      re += echo.re[c] * profiles[c][i] + echo.im[c] * profiles[c][i + 1];
      im += echo.im[c] * profiles[c][i] - echo.re[c] * profiles[c][i + 1];
      power += echo.re[c] * echo.re[c] + echo.im[c] * echo.im[c];
    }
    return Math.abs(Math.IEEEremainder(topRad(gate) - echo.delayRad, 2 * Math.PI))
            < SAME_PLACE * 2 * Math.PI / dwell.subcarriers
        && stillShare(echo) > 1 - SAME_PLACE
        && power * dwell.subcarriers * dwell.subcarriers < MOST_CHANGE * scenePower[gate]
        && re * re + im * im > (1 - OTHER_DIRECTION) * power * scenePower[gate];
  }

  /** Learns a strong echo whole, sidelobes and all, at the gain of its own range. */
  private void takeIn(PointEcho echo, double gain) {
    double share = stillShare(echo) * gain;
    if (share == 0) {
      return;
    }
    ramp.setCentredRamp(0, -echo.delayRad);
    for (int c = 0; c < ffts.length; c++) {
      float re = (float) (share * echo.re[c]);
      float im = (float) (share * echo.im[c]);
      for (int q = 0, i = c * still.stride; q < dwell.subcarriers; q++, i++) {
        still.re[i] += re * ramp.re[q] - im * ramp.im[q];
        still.im[i] += re * ramp.im[q] + im * ramp.re[q];
      }
    }
  }

  /** The profile is tapered, so that an object does not show at other ranges. */
  private void profile(FixedScene[] scenes) {
    float[] sent = dwell.sentBySubcarrier();
    Arrays.fill(scenePower, 0);
    for (int c = 0; c < ffts.length; c++) {
      scenes[c].response(still, c);
      ffts[c].clear();
      for (int q = 0; q < dwell.subcarriers; q++) {
        float share = sent[q] > 0 ? (float) taper[q] / sent[q] : 0;
        ffts[c].pairs[2 * q] = still.re(c, q) * share;
        ffts[c].pairs[2 * q + 1] = still.im(c, q) * share;
      }
      ffts[c].backward();
      for (int gate = 0; gate < gains.length; gate++) {
        scenePower[gate] += (float) ffts[c].power(gate);
      }
      System.arraycopy(ffts[c].pairs, 0, profiles[c], 0, profiles[c].length);
    }
    int best = 0;
    sceneSum = 0;
    for (int gate = 0; gate < gains.length; gate++) {
      sceneSum += scenePower[gate];
      best = scenePower[gate] > scenePower[best] ? gate : best;
    }
    strongestRad = topRad(best);
  }

  private double topRad(int gate) {
    return ffts[0].turnRad(
        gate
            + Parabola.offset(
                Math.sqrt(scenePower[Math.floorMod(gate - 1, gains.length)]),
                Math.sqrt(scenePower[gate]),
                Math.sqrt(scenePower[(gate + 1) % gains.length])));
  }

  private double stillShare(PointEcho echo) {
    return dwell.symbols == 1
        ? 1
        : MainLobe.amplitude(echo.dopplerRad / (2 * Math.PI) * dwell.symbols);
  }

  private int gateOf(double delayRad) {
    return Math.floorMod(Math.round(delayRad / (2 * Math.PI) * gains.length), gains.length);
  }
}
