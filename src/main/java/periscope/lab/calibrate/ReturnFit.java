package periscope.lab.calibrate;

import java.util.Arrays;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import periscope.dsp.Algebra;
import periscope.site.Frame;
import periscope.site.LinkChannel;
import periscope.site.Mount;
import periscope.site.Panel;
import periscope.site.Site;
import periscope.site.Surface;
import periscope.site.Vec3;

/**
 * The chains and the elements' gains that best explain the returns, for one mount of the station.
 * Element i returns the rank-one matrix g_i Grx[:, i] Gtx[i, :], and the chains are the same for
 * all.
 */
final class ReturnFit {
  private final ZMatrixRMaj[] returns;
  private final int[] live;
  private final ZMatrixRMaj[] inward;
  private final ZMatrixRMaj[] outward;
  private final double trust;

  /** Each element's gain as [re, im], and their mean. */
  private final double[][] gains;

  private double[] common = {1, 0};
  private ZMatrixRMaj receive;
  private ZMatrixRMaj transmit;
  private ZMatrixRMaj chains;

  /**
   * Fits the live elements.
   *
   * @param trust what an element's gain counts against the rest of its return: 1 if all elements
   *     are alike, and near 0 if they differ by far more than the noise
   */
  ReturnFit(Site site, ZMatrixRMaj[] returns, int[] live, Mount station, double trust) {
    this.returns = returns;
    this.live = live;
    this.trust = trust;
    Frame frame = LinkChannel.stationFrame(site.surface().orElseThrow(), station);
    inward = paths(site, frame, site.station().receive());
    outward = paths(site, frame, site.station().transmit());
    gains = new double[returns.length][];
    Arrays.fill(gains, common);
    for (ZMatrixRMaj row : outward) {
      row.reshape(1, row.numRows);
    }
    int round = 0;
    do {
      ZMatrixRMaj pairs = chainProducts();
      receive = Algebra.leading(Algebra.times(pairs, Algebra.adjoint(pairs)), 30);
      transmit = Algebra.times(Algebra.adjoint(receive), pairs);
      chains = Algebra.times(receive, transmit);
      fitGains();
    } while (trust < 1 && ++round < 3);
  }

  ZMatrixRMaj receiveChains() {
    return receive;
  }

  ZMatrixRMaj transmitChains() {
    return transmit;
  }

  /** Returns the mean power gain of a pair of chains. */
  double pairPower() {
    return Algebra.energy(chains)
        / chains.getNumElements()
        * (common[0] * common[0] + common[1] * common[1]);
  }

  Surface.State gain(int element) {
    return new Surface.State(
        Math.hypot(gains[element][0], gains[element][1]),
        Math.atan2(gains[element][1], gains[element][0]));
  }

  /** Returns what the model leaves of an element's return, with its own gain's share weighted. */
  ZMatrixRMaj left(int element, double weight) {
    ZMatrixRMaj left = returns[element].copy();
    double[] gain = gains[element];
    Algebra.add(
        left,
        weight * (gain[0] - common[0]) - gain[0],
        weight * (gain[1] - common[1]) - gain[1],
        expected(element));
    return left;
  }

  /** Returns the energy of {@link #left} over the live elements. */
  double energyLeft(double weight) {
    return Arrays.stream(live).mapToDouble(element -> Algebra.energy(left(element, weight))).sum();
  }

  private ZMatrixRMaj expected(int element) {
    ZMatrixRMaj expected = Algebra.times(inward[element], outward[element]);
    CommonOps_ZDRM.elementMultiply(expected.copy(), chains, expected);
    return expected;
  }

  private void fitGains() {
    var energies = new double[gains.length];
    for (int element = 0; element < gains.length; element++) {
      ZMatrixRMaj expected = expected(element);
      double[] along = Algebra.dot(expected, returns[element]);
      energies[element] = Algebra.energy(expected) + Double.MIN_NORMAL;
      gains[element] = new double[] {along[0] / energies[element], along[1] / energies[element]};
    }
    double energy = Arrays.stream(live).mapToDouble(element -> energies[element]).sum();
    common = new double[2];
    for (int element : live) {
      common[0] += gains[element][0] * energies[element] / energy;
      common[1] += gains[element][1] * energies[element] / energy;
    }
  }

  /** Returns the least-squares gain of each pair of antennas. */
  private ZMatrixRMaj chainProducts() {
    ZMatrixRMaj sums = returns[0].createLike();
    var weights = new double[sums.getNumElements()];
    double own = 1 - trust * trust;
    for (int element : live) {
      double[] gain = gains[element];
      double[] model =
          Algebra.times(
                  Algebra.scaled(
                      inward[element],
                      common[0] + own * (gain[0] - common[0]),
                      common[1] + own * (gain[1] - common[1])),
                  outward[element])
              .data;
      double[] heard = returns[element].data;
      for (int i = 0; i < model.length; i += 2) {
        sums.data[i] += model[i] * heard[i] + model[i + 1] * heard[i + 1];
        sums.data[i + 1] += model[i] * heard[i + 1] - model[i + 1] * heard[i];
        weights[i / 2] += model[i] * model[i] + model[i + 1] * model[i + 1];
      }
    }
    Arrays.setAll(sums.data, i -> sums.data[i] / (weights[i / 2] + Double.MIN_NORMAL));
    return sums;
  }

  /** Returns, for each element, the column of its paths to a panel's antennas. */
  private static ZMatrixRMaj[] paths(Site site, Frame station, Panel panel) {
    double wavenumber = 2 * Math.PI / site.radio().wavelengthM();
    var columns = new ZMatrixRMaj[site.aperture().size()];
    for (int element = 0; element < columns.length; element++) {
      columns[element] = new ZMatrixRMaj(panel.size(), 1);
      for (int antenna = 0; antenna < panel.size(); antenna++) {
        Vec3 path = station.place(panel.offset(antenna)).minus(site.aperture().offset(element));
        double modulus = LinkChannel.modulus(path, station, wavenumber);
        double phaseRad = -wavenumber * path.norm();
        columns[element].set(
            antenna, 0, modulus * Math.cos(phaseRad), modulus * Math.sin(phaseRad));
      }
    }
    return columns;
  }
}
