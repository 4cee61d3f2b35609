package periscope.beam;

import java.util.Arrays;
import java.util.List;
import org.ejml.data.ZMatrixRMaj;

/**
 * How the antennas drive the surface's modes, given the users' beams.
 *
 * <p>The only radar columns worth sending are f = Π Tᴴ c / ‖Π Tᴴ c‖, where Π projects on what the
 * users leave free and the feed c has one number for each mode. Such a column drives the modes with
 * y = S c / √(cᴴ S c), S = T Π Tᴴ. A feed outlives the channels: the same c under a new Π is a
 * column that spares the new users and keeps nearly the same pattern. Immutable.
 */
final class Excitation {
  private static final double LEAST_NORM = 1e-15;

  final UserBeams users;
  private final Aperture aperture;
  private final ZMatrixRMaj[] couplings;
  private final ZMatrixRMaj[] usersCovariance;

  Excitation(Aperture aperture, UserBeams users) {
    this.aperture = aperture;
    this.users = users;
    couplings = new ZMatrixRMaj[aperture.tones.size()];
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
      usersCovariance[tone.band()] =
          Matrices.plus(
              usersCovariance[tone.band()],
              tone.weight() * users.shares().get(0),
              Matrices.times(driven, Matrices.adjoint(driven)));
    }
  }

  /** Returns, for each band, Σ_q Σ_k γ_k y yᴴ, given a feed for each tone. */
  ZMatrixRMaj[] covariance(List<ZMatrixRMaj> feeds) {
    ZMatrixRMaj[] sums =
        Arrays.stream(usersCovariance).map(ZMatrixRMaj::copy).toArray(ZMatrixRMaj[]::new);
    for (int i = 0; i < couplings.length; i++) {
      Aperture.Tone tone = aperture.tones.get(i);
      double[] y = driven(i, feeds.get(i)).data;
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
    return Matrices.scaled(
        Matrices.times(covarianceGradient, driven(tone, feed)),
        2 * aperture.tones.get(tone).weight() * users.radarShare());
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
    return users.precoder(q -> Matrices.times(aperture.drives(q), feeds.get(aperture.toneOf(q))));
  }
}
