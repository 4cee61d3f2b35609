package periscope.site.beam;

import java.util.List;
import periscope.dsp.ComplexMatrix;
import periscope.site.Direction;
import periscope.site.Site;

/**
 * How a scatterer in one direction couples to the radio. Its echo on antenna r is α a_r Σ_k b_k
 * x_k, times the delay and Doppler ramps. The matrices must not be changed.
 *
 * @param receive a, [antenna][subcarrier]
 * @param transmit b, [stream][subcarrier]
 */
public record Signature(ComplexMatrix receive, ComplexMatrix transmit) {
  /** Returns the signature of a radar without a surface, which receives channel estimates. */
  public static Signature plain(Site site, Direction direction) {
    var transmit = new ComplexMatrix(1, site.radio().subcarriers());
    transmit.setRamp(0, 0, 0);
    return new Signature(site.station().receive().steering(direction, site.radio()), transmit);
  }

  /** Returns the two-way pattern, Σ_q ‖a_q‖² Σ_k γ_k |b_qk|². */
  public double twoWay(List<Double> shares) {
    double sum = 0;
    for (int q = 0; q < receive.columns; q++) {
      double sent = 0;
      for (int k = 0; k < transmit.rows; k++) {
        sent += shares.get(k) * transmit.power(k, q);
      }
      sum += sent * Math.pow(receive.columnNorm(q), 2);
    }
    return sum;
  }
}
