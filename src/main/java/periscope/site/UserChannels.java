package periscope.site;

import java.util.List;
import java.util.SplittableRandom;
import org.ejml.data.ZMatrixRMaj;
import periscope.dsp.Pairs;

/** The channels from the transmit panel to the users. User k receives h_kᴴ s. Immutable. */
public final class UserChannels {
  private final long id;
  private final int users;
  private final int antennas;
  private final int subcarriers;
  private final float[] pairs;

  /** Takes over I, Q pairs in the order [user][antenna][subcarrier]. */
  public UserChannels(long id, int users, int antennas, int subcarriers, float[] pairs) {
    this.id = id;
    this.users = users;
    this.antennas = antennas;
    this.subcarriers = subcarriers;
    this.pairs = pairs;
  }

  /** Returns the line-of-sight channels of users who face the station's panel, under the id 0. */
  public static UserChannels lineOfSight(Site site, List<Vec3> positionsM) {
    Radio radio = site.radio();
    Panel panel = site.station().transmit();
    var pairs = new float[2 * positionsM.size() * panel.size() * radio.subcarriers()];
    int to = 0;
    for (Vec3 position : positionsM) {
      Vec3 path = site.station().mount().frameFacingBack().placeBack(position);
      double distance = path.norm();
      double gain = Math.PI * Math.max(0, -path.y()) / distance;
      for (int antenna = 0; antenna < panel.size(); antenna++) {
        double length = distance - panel.offset(antenna).dot(path) / distance;
        for (int q = 0; q < radio.subcarriers(); q++) {
          double wavenumber = radio.wavenumber(q);
          double modulus = gain / (2 * wavenumber * distance);
          pairs[to++] = (float) (modulus * Math.cos(wavenumber * length));
          pairs[to++] = (float) (modulus * Math.sin(wavenumber * length));
        }
      }
    }
    return new UserChannels(0, positionsM.size(), panel.size(), radio.subcarriers(), pairs);
  }

  /** Returns these channels plus Gaussian scatter of the given power relative to each entry's. */
  public UserChannels scattered(long newId, double relativePower, SplittableRandom random) {
    float[] moved = pairs.clone();
    for (int i = 0; i < moved.length; i += 2) {
      double deviation = Math.sqrt(relativePower / 2) * Math.hypot(pairs[i], pairs[i + 1]);
      moved[i] += (float) (deviation * random.nextGaussian());
      moved[i + 1] += (float) (deviation * random.nextGaussian());
    }
    return new UserChannels(newId, users, antennas, subcarriers, moved);
  }

  public long id() {
    return id;
  }

  public int users() {
    return users;
  }

  /** Returns a copy of the I, Q pairs, [user][antenna][subcarrier]. */
  public float[] pairs() {
    return pairs.clone();
  }

  /** Returns H on one subcarrier, [antenna][user]. */
  public ZMatrixRMaj at(int subcarrier) {
    return Pairs.ofSubcarrier(pairs, users, antennas, subcarriers, subcarrier);
  }
}
