package periscope.site.beam;

import java.util.Arrays;
import java.util.List;
import org.ejml.data.ZMatrixRMaj;
import periscope.site.Radio;
import periscope.site.UserChannels;

/** What the users get: Σ_k Σ_q log2(1 + SINR), where every other stream is interference. */
public final class SumRate {
  private SumRate() {}

  /** Returns bits in one OFDM symbol, as the mean over the beams. */
  public static double bits(
      Radio radio, UserChannels channels, List<Beam> beams, List<Double> shares) {
    double nats = 0;
    for (int q = 0; q < radio.subcarriers(); q++) {
      if (radio.emptySubcarriers().contains(q)) {
        continue;
      }
      ZMatrixRMaj heardBy = Matrices.adjoint(channels.at(q));
      for (int user = 0; user < channels.users(); user++) {
        double[] row =
            Arrays.copyOfRange(
                heardBy.data, 2 * user * heardBy.numCols, 2 * (user + 1) * heardBy.numCols);
        for (Beam beam : beams) {
          nats += Math.log1p(sinr(radio, beam.precoder().after(row, q), shares, user));
        }
      }
    }
    return nats / Math.log(2) / beams.size();
  }

  private static double sinr(Radio radio, double[] heard, List<Double> shares, int user) {
    double wanted = 0;
    double unwanted = radio.noiseW() / radio.powerW();
    for (int k = 0; k < shares.size(); k++) {
      double power =
          shares.get(k) * (heard[2 * k] * heard[2 * k] + heard[2 * k + 1] * heard[2 * k + 1]);
      if (k == user) {
        wanted = power;
      } else {
        unwanted += power;
      }
    }
    return wanted / unwanted;
  }
}
