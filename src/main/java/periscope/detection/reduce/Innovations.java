package periscope.detection.reduce;

import java.util.Arrays;
import periscope.dsp.Batch;

/**
 * Sums over the symbols of a CPI, for each subcarrier, from which a {@link Prediction} learns. Each
 * part of the CPI has its own, so that the totals do not depend on who made them. All are pairs.
 */
final class Innovations {
  private final int streams;
  private final int channels;
  private final int subcarriers;

  /** [part][sum][pair]; the last part is the total. */
  private final float[][][] parts;

  private int symbols;

  Innovations(int partCount, int channels, int streams, int subcarriers) {
    this.streams = streams;
    this.channels = channels;
    this.subcarriers = subcarriers;
    // A lone stream is the reference.
    int sums = (channels + 1) * streams + (streams > 1 ? 1 : 0);
    parts = new float[partCount + 1][sums][2 * subcarriers + Batch.LANES];
  }

  int streams() {
    return streams;
  }

  /** Starts a part anew, or for the part after the last the totals. */
  void clear(int part) {
    for (float[] sum : parts[part]) {
      Arrays.fill(sum, 0);
    }
    symbols = part == parts.length - 1 ? 0 : symbols;
  }

  /** Σ residual · conj(stream). */
  float[] along(int part, int channel, int stream) {
    return parts[part][channel * streams + stream];
  }

  /** A stream's energy, as the first of each pair. */
  float[] sent(int part, int stream) {
    return parts[part][channels * streams + stream];
  }

  /** The energies of the reference and of one channel's demodulated residual. */
  float[] reference(int part) {
    return parts[part][parts[part].length - 1];
  }

  /** Adds a part of so many symbols to the totals. */
  void gather(int part, int count) {
    for (int sum = 0; sum < parts[part].length; sum++) {
      float[] own = parts[part][sum];
      float[] total = parts[parts.length - 1][sum];
      for (int i = 0; i < total.length; i++) {
        total[i] += own[i];
      }
    }
    symbols += count;
  }

  float[] along(int channel, int stream) {
    return along(parts.length - 1, channel, stream);
  }

  float[] sent(int stream) {
    return sent(parts.length - 1, stream);
  }

  float[] reference() {
    return reference(parts.length - 1);
  }

  double referenceEnergy() {
    float[] pairs = reference();
    double energy = 0;
    for (int i = 0; i < 2 * subcarriers; i += 2) {
      energy += pairs[i];
    }
    return energy;
  }

  /** Returns how many symbols the totals hold. */
  int symbols() {
    return symbols;
  }

  /** Returns the energy that a least-squares step would take out of a channel's residual. */
  double explained(int channel) {
    double energy = 0;
    for (int k = 0; k < streams; k++) {
      float[] along = along(channel, k);
      float[] sent = sent(k);
      for (int i = 0; i < 2 * subcarriers; i += 2) {
        energy += sent[i] == 0 ? 0 : (along[i] * along[i] + along[i + 1] * along[i + 1]) / sent[i];
      }
    }
    return energy;
  }

  /** Returns how many of the scene's values the totals bear on, in each channel. */
  int unknowns() {
    int count = 0;
    for (int k = 0; k < streams; k++) {
      float[] sent = sent(k);
      for (int i = 0; i < 2 * subcarriers; i += 2) {
        count += sent[i] > 0 ? 1 : 0;
      }
    }
    return count;
  }
}
