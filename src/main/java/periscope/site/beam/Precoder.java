package periscope.site.beam;

import java.nio.FloatBuffer;
import org.ejml.data.ZMatrixRMaj;
import periscope.dsp.Pairs;

/** The matrices F: a column for each user, then the radar's, on every subcarrier. Immutable. */
public final class Precoder {
  /** The precoder of a radar that sends nothing of its own. */
  public static final Precoder NONE = new Precoder(0, 0, 0, new float[0]);

  private final int streams;
  private final int antennas;
  private final int subcarriers;
  private final float[] pairs;

  /** Takes over I, Q pairs in the order [stream][antenna][subcarrier]. */
  public Precoder(int streams, int antennas, int subcarriers, float[] pairs) {
    this.streams = streams;
    this.antennas = antennas;
    this.subcarriers = subcarriers;
    this.pairs = pairs;
  }

  /** Returns the precoder that gives each antenna a stream of its own. */
  public static Precoder identity(int antennas, int subcarriers) {
    var pairs = new float[2 * antennas * antennas * subcarriers];
    for (int i = 0; i < antennas * subcarriers; i++) {
      pairs[2 * (i / subcarriers * antennas * subcarriers + i)] = 1;
    }
    return new Precoder(antennas, antennas, subcarriers, pairs);
  }

  public int streams() {
    return streams;
  }

  public int antennas() {
    return antennas;
  }

  /** Returns the I, Q pairs, [stream][antenna][subcarrier]. */
  public FloatBuffer pairs() {
    return FloatBuffer.wrap(pairs).asReadOnlyBuffer();
  }

  /** Returns F on one subcarrier, [antenna][stream]. */
  public ZMatrixRMaj at(int subcarrier) {
    return Pairs.ofSubcarrier(pairs, streams, antennas, subcarriers, subcarrier);
  }

  /** Returns the row vector Σ_j row[j] F[j][stream]; both are I, Q pairs. */
  public double[] after(double[] row, int subcarrier) {
    var sum = new double[2 * streams];
    int from = 2 * subcarrier;
    for (int k = 0; k < sum.length; k += 2) {
      for (int j = 0; j < 2 * antennas; j += 2, from += 2 * subcarriers) {
        sum[k] += row[j] * pairs[from] - row[j + 1] * pairs[from + 1];
        sum[k + 1] += row[j] * pairs[from + 1] + row[j + 1] * pairs[from];
      }
    }
    return sum;
  }

  /** Returns the largest squared distance between a column here and the same column there. */
  public double distanceSquared(Precoder other) {
    double worst = 0;
    int perStream = 2 * antennas * subcarriers;
    for (int from = 0; from < pairs.length; from += perStream) {
      double sum = 0;
      for (int i = from; i < from + perStream; i++) {
        sum += (pairs[i] - other.pairs[i]) * (pairs[i] - other.pairs[i]);
      }
      worst = Math.max(worst, sum / subcarriers);
    }
    return worst;
  }
}
