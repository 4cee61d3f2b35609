package periscope.site.beam;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import periscope.site.Radio;
import periscope.site.Site;
import periscope.site.UserChannels;

/**
 * Zero forcing for one set of users' channels, and the null space that it leaves to the radar.
 *
 * <p>The user columns are those of H (HᴴH)⁻¹, scaled to norm 1. A station that precodes for itself
 * has a stream for each antenna instead, and none for the radar.
 *
 * <p>Under joint precoding user k's column is √(1−γ) z_k + √γ e^(iφ) r instead, with its
 * zero-forcing column z_k, the radar's column r and share γ. No user hears r, so the rates are
 * those of a separate stream. But φ makes the two add in amplitude, and not in power, at the
 * surface. Immutable.
 */
public final class UserBeams {
  /** Past this zero forcing costs a user 60 dB, and single precision no longer holds the nulls. */
  private static final double MOST_NOISE_GAIN = 1e3;

  private final Radio radio;
  private final int antennas;
  private final UserChannels channels;
  private final List<Double> shares;
  private final double radarShare;
  private final boolean joint;
  private final boolean nulling;
  private final boolean passenger;
  private final ZMatrixRMaj[] unitAdjoints;
  private final ZMatrixRMaj[] duals;
  private final ZMatrixRMaj[] columns;
  private final float[] userPairs;

  public UserBeams(Site site, UserChannels channels, UserSettings settings)
      throws UnusableChannelsException {
    this.radio = site.radio();
    this.antennas = site.station().transmit().size();
    passenger = site.station().sendsAntennas();
    this.channels =
        passenger
            ? new UserChannels(channels.id(), 0, antennas, radio.subcarriers(), new float[0])
            : channels;
    int users = this.channels.users();
    radarShare = users == 0 ? 1 : settings.radarShare();
    nulling = settings.protect() && radarShare < 1;
    joint = nulling && settings.precoding() == UserSettings.Precoding.JOINT;
    double ownStream = joint ? 0 : radarShare;
    int most = settings.protect() ? antennas - 1 : antennas;
    if (users > most) {
      throw new UnusableChannelsException(
          users
              + " users are too many: "
              + antennas
              + " antennas serve at most "
              + most
              + " beside the radar");
    }
    shares =
        passenger
            ? Collections.nCopies(antennas, 1.0 / antennas)
            : IntStream.rangeClosed(0, users)
                .mapToObj(k -> k < users ? (1 - ownStream) / users : ownStream)
                .toList();
    unitAdjoints = new ZMatrixRMaj[radio.subcarriers()];
    duals = new ZMatrixRMaj[radio.subcarriers()];
    columns = new ZMatrixRMaj[radio.subcarriers()];
    userPairs = new float[2 * users * antennas * radio.subcarriers()];
    for (int q = 0; q < radio.subcarriers(); q++) {
      if (passenger) {
        columns[q] = CommonOps_ZDRM.identity(antennas);
      } else {
        forceZeros(q);
        store(columns[q], 0, q, userPairs);
      }
    }
  }

  /**
   * Returns the beams for users at their configured places, which the configuration has checked.
   */
  public static UserBeams configured(Site site, UserSettings settings) {
    try {
      return new UserBeams(site, UserChannels.lineOfSight(site, settings.positionsM()), settings);
    } catch (UnusableChannelsException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  private void forceZeros(int q) throws UnusableChannelsException {
    ZMatrixRMaj unit = channels.at(q);
    double[] norms = Matrices.normalizeColumns(unit);
    boolean empty = radio.emptySubcarriers().contains(q);
    for (int user = 0; user < norms.length; user++) {
      if (empty) {
        // Nothing is sent here and nothing was measured, so any independent columns will do.
        for (int antenna = 0; antenna < antennas; antenna++) {
          unit.set(antenna, user, antenna == user ? 1 : 0, 0);
        }
      } else if (!Double.isFinite(norms[user]) || norms[user] == 0) {
        throw new UnusableChannelsException(
            "the channel of user "
                + user
                + " is "
                + (norms[user] == 0 ? "zero" : "not finite")
                + " on subcarrier "
                + q);
      }
    }
    unitAdjoints[q] = Matrices.adjoint(unit);
    ZMatrixRMaj inverse = Matrices.times(unitAdjoints[q], unit);
    boolean independent = norms.length == 0 || CommonOps_ZDRM.invert(inverse);
    duals[q] = Matrices.times(unit, inverse);
    columns[q] = duals[q].copy();
    for (double noiseGain : Matrices.normalizeColumns(columns[q])) {
      independent &= noiseGain < MOST_NOISE_GAIN && noiseGain > 0.5;
    }
    if (!independent) {
      throw new UnusableChannelsException(
          "the users' channels are nearly parallel on subcarrier "
              + q
              + "; serve those users at different times");
    }
  }

  public UserChannels channels() {
    return channels;
  }

  /** Returns the power of each user's stream, then the radar's. */
  public List<Double> shares() {
    return shares;
  }

  public double radarShare() {
    return passenger ? 0 : radarShare;
  }

  /** Returns the power that goes along each of {@link #columns}. */
  double userShare() {
    return joint ? (1 - radarShare) / channels.users() : shares.get(0);
  }

  /** Returns √(γ(1−γ)) under joint precoding, which weighs the product of the two parts; else 0. */
  double coherentShare() {
    return joint ? Math.sqrt(radarShare * (1 - radarShare)) : 0;
  }

  /** Returns the user columns of F, [antenna][user]. */
  ZMatrixRMaj columns(int q) {
    return columns[q];
  }

  /** Returns the part of each column that the radar may send. */
  ZMatrixRMaj allowed(int q, ZMatrixRMaj wanted) {
    return nulling
        ? Matrices.plus(
            wanted, -1, Matrices.times(duals[q], Matrices.times(unitAdjoints[q], wanted)))
        : wanted;
  }

  /**
   * Returns the precoder whose radar columns come closest to the wanted ones.
   *
   * @param drives by subcarrier, the antenna weights that drive the surface's modes, strongest
   *     first
   */
  Precoder precoder(IntFunction<ZMatrixRMaj> wantedRadarColumn, IntFunction<ZMatrixRMaj> drives) {
    if (passenger) {
      return Precoder.identity(antennas, radio.subcarriers());
    }
    int users = channels.users();
    float[] pairs = Arrays.copyOf(userPairs, 2 * (users + 1) * antennas * radio.subcarriers());
    for (int q = 0; q < radio.subcarriers(); q++) {
      ZMatrixRMaj wanted = wantedRadarColumn.apply(q);
      ZMatrixRMaj radar = allowed(q, wanted);
      // Users who stand in the surface's direction leave only rounding errors; any null will do.
      for (int antenna = 0; Matrices.norm(radar) <= 1e-5 * Matrices.norm(wanted); antenna++) {
        wanted = new ZMatrixRMaj(antennas, 1);
        wanted.set(antenna, 0, 1, 0);
        radar = allowed(q, wanted);
      }
      radar = Matrices.scaled(radar, 1 / Matrices.norm(radar));
      store(radar, users, q, pairs);
      if (joint) {
        store(leaning(columns[q], radar, Matrices.adjoint(drives.apply(q))), 0, q, pairs);
      }
    }
    return new Precoder(users + 1, antennas, radio.subcarriers(), pairs);
  }

  /** Adds the radar's column to each user's, in phase with it in the surface's strongest mode. */
  private ZMatrixRMaj leaning(ZMatrixRMaj own, ZMatrixRMaj radar, ZMatrixRMaj toModes) {
    ZMatrixRMaj turns =
        Matrices.times(
            Matrices.adjoint(Matrices.phasesOfFirstRow(Matrices.times(toModes, radar))),
            Matrices.phasesOfFirstRow(Matrices.times(toModes, own)));
    return Matrices.plus(
        Matrices.scaled(own, Math.sqrt(1 - radarShare)),
        Math.sqrt(radarShare),
        Matrices.times(radar, turns));
  }

  private void store(ZMatrixRMaj someColumns, int firstStream, int q, float[] pairs) {
    for (int column = 0; column < someColumns.numCols; column++) {
      for (int antenna = 0; antenna < antennas; antenna++) {
        int to = 2 * (((firstStream + column) * antennas + antenna) * radio.subcarriers() + q);
        pairs[to] = (float) someColumns.getReal(antenna, column);
        pairs[to + 1] = (float) someColumns.getImag(antenna, column);
      }
    }
  }
}
