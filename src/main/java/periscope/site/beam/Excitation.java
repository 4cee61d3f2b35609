package periscope.site.beam;

import java.util.Arrays;
import java.util.List;
import org.ejml.data.ZMatrixRMaj;

/**
 * How the antennas drive the surface's modes, given the users' beams.
 *
 * <p>The only radar columns worth sending are f = Π Tᴴ c / ‖Π Tᴴ c‖, where Π projects on what the
 * users leave free and the feed c has one number for each mode. Such a column drives the modes with
 * y = S c / √(cᴴ S c), S = T Π Tᴴ. A feed outlives the channels: the same c under a new Π is a
 * column that spares the new users and keeps nearly the same pattern.
 *
 * <p>Joint precoding adds m ŷᴴ + ŷ mᴴ to the modes' covariance. Here ŷ is y, and m the mean of what
 * the users' columns drive, each turned to a phase of 0 in the strongest mode. Immutable.
 */
final class Excitation {
  private static final double LEAST_NORM = 1e-15;

  final UserBeams users;
  private final Aperture aperture;
  private final ZMatrixRMaj[] couplings;
  private final ZMatrixRMaj[] usersCovariance;

  /** For each tone, m times the weight of its product with ŷ. */
  private final ZMatrixRMaj[] leans;

  Excitation(Aperture aperture, UserBeams users) {
    this.aperture = aperture;
    this.users = users;
    couplings = new ZMatrixRMaj[aperture.tones.size()];
    leans = new ZMatrixRMaj[couplings.length];
    usersCovariance =
        aperture.bands.stream()
            .map(band -> band.transmitModes().numCols)
            .map(modes -> new ZMatrixRMaj(modes, modes))
            .toArray(ZMatrixRMaj[]::new);
    for (int i = 0; i < couplings.length; i++) {
      Aperture.Tone tone = aperture.tones.get(i);
      ZMatrixRMaj drives = aperture.drives(tone.subcarrier());
      ZMatrixRMaj toModes = Matrices.adjoint(drives);
      couplings[i] = Matrices.times(toModes, users.allowed(tone.subcarrier(), drives));
      ZMatrixRMaj driven = Matrices.times(toModes, users.columns(tone.subcarrier()));
      leans[i] =
          Matrices.scaled(
              Matrices.times(driven, Matrices.adjoint(Matrices.phasesOfFirstRow(driven))),
              tone.weight() * users.coherentShare() / Math.max(1, driven.numCols));
      usersCovariance[tone.band()] =
          Matrices.plus(
              usersCovariance[tone.band()],
              tone.weight() * users.userShare(),
              Matrices.times(driven, Matrices.adjoint(driven)));
    }
  }

  /** Returns, for each band, Σ_q Σ_k γ_k y yᴴ, given a feed for each tone. */
  ZMatrixRMaj[] covariance(List<ZMatrixRMaj> feeds) {
    ZMatrixRMaj[] sums =
        Arrays.stream(usersCovariance).map(ZMatrixRMaj::copy).toArray(ZMatrixRMaj[]::new);
    for (int i = 0; i < couplings.length; i++) {
      Aperture.Tone tone = aperture.tones.get(i);
      ZMatrixRMaj driven = driven(i, feeds.get(i));
      if (users.coherentShare() > 0) {
        ZMatrixRMaj cross =
            Matrices.times(
                Matrices.times(leans[i], Matrices.phasesOfFirstRow(driven)),
                Matrices.adjoint(driven));
        sums[tone.band()] =
            Matrices.plus(sums[tone.band()], 1, Matrices.plus(cross, 1, Matrices.adjoint(cross)));
      }
      double[] y = driven.data;
      double[] sum = sums[tone.band()].data;
      double weight = tone.weight() * users.radarShare();
      for (int row = 0, to = 0; row < y.length; row += 2) {
        for (int column = 0; column < y.length; column += 2, to += 2) {
          sum[to] += weight * (y[row] * y[column] + y[row + 1] * y[column + 1]);
          sum[to + 1] += weight * (y[row + 1] * y[column] - y[row] * y[column + 1]);
        }
      }
    }
    return sums;
  }

  /** Returns the gradient by y of one tone. As a feed, it stands for the gradient by f. */
  ZMatrixRMaj columnGradient(int tone, ZMatrixRMaj feed, ZMatrixRMaj covarianceGradient) {
    ZMatrixRMaj y = driven(tone, feed);
    ZMatrixRMaj gradient =
        Matrices.scaled(
            Matrices.times(covarianceGradient, y),
            2 * aperture.tones.get(tone).weight() * users.radarShare());
    if (users.coherentShare() == 0) {
      return gradient;
    }
    ZMatrixRMaj pull =
        Matrices.times(
            Matrices.times(covarianceGradient, leans[tone]), Matrices.phasesOfFirstRow(y));
    // The strongest mode's phase also sets how far the users' parts are turned.
    double twist =
        -Matrices.times(Matrices.adjoint(y), pull).getImag(0, 0)
            / (Matrices.power(y, 0, 0) + LEAST_NORM * LEAST_NORM);
    pull.data[0] -= twist * y.data[1];
    pull.data[1] += twist * y.data[0];
    return Matrices.plus(gradient, 2, pull);
  }

  /** Returns the gradient by the feed c of one tone. */
  ZMatrixRMaj feedGradient(int tone, ZMatrixRMaj feed, ZMatrixRMaj covarianceGradient) {
    ZMatrixRMaj y = driven(tone, feed);
    ZMatrixRMaj byY = columnGradient(tone, feed, covarianceGradient);
    ZMatrixRMaj across =
        Matrices.plus(Matrices.times(couplings[tone], byY), -Matrices.dot(byY.data, y.data), y);
    return Matrices.scaled(across, 1 / columnNorm(tone, feed));
  }

  /** Returns ‖Π Tᴴ c‖. */
  double columnNorm(int tone, ZMatrixRMaj feed) {
    return normOf(feed, Matrices.times(couplings[tone], feed));
  }

  private ZMatrixRMaj driven(int tone, ZMatrixRMaj feed) {
    ZMatrixRMaj coupled = Matrices.times(couplings[tone], feed);
    return Matrices.scaled(coupled, 1 / normOf(feed, coupled));
  }

  private static double normOf(ZMatrixRMaj feed, ZMatrixRMaj coupled) {
    return Math.sqrt(Math.max(0, Matrices.dot(feed.data, coupled.data))) + LEAST_NORM;
  }

  Precoder precoder(List<ZMatrixRMaj> feeds) {
    return users.precoder(
        q -> Matrices.times(aperture.drives(q), feeds.get(aperture.toneOf(q))), aperture::drives);
  }
}
