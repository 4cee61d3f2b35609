package periscope.detection.condition;

import java.util.Arrays;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Pairs;
import periscope.dsp.Samples;
import periscope.site.beam.Beam;

/**
 * Finds the other transmitters that one beam should null: the loud eigenvectors of what the
 * antennas hear, where the signal along them does not follow the reference as an echo would.
 *
 * <p>A look costs as much as several CPIs, so it is taken when the beam's noise has risen, and else
 * seldom. New nulls void the learned scene, so they must be clearly better than the old. Nulls are
 * forgotten once several looks in a row have found nobody.
 */
public final class Nuller {
  /** 1 dB: a rise of the noise that calls for a look, and a gain that is worth new nulls. */
  private static final double NOTABLE = 1.26;

  private static final int FEWEST_CPIS_BETWEEN = 4;
  private static final int CPIS_BETWEEN_WHILE_NULLING = 32;
  private static final int MOST_CPIS_BETWEEN = 1024;
  private static final int EMPTY_LOOKS_TO_FORGET = 4;

  /**
   * The largest eigenvalue of noise is (1 + √(antennas / snapshots))² of the mean; this is over
   * that.
   */
  private static final double LOUD = 2;

  /** An echo has nearly 1 and a stranger about 1 / √snapshots. */
  private static final double ECHO_COHERENCE = 0.3;

  private static final int POWER_ITERATIONS = 5;
  private static final int MOST_DIRECTIONS = 8;

  private final Snapshots snapshots;
  private final Nulls found;
  private Nulls nulls = Nulls.NONE;
  private int cpisSinceLook = MOST_CPIS_BETWEEN;
  private int emptyLooks;
  private double lowestNoise;

  /** The snapshots are working memory, which several may share. */
  public Nuller(Snapshots snapshots) {
    this.snapshots = snapshots;
    int antennas = snapshots.heard.length;
    found = new Nulls(Math.min(MOST_DIRECTIONS, antennas / 2), antennas);
  }

  public Nulls nulls() {
    return nulls;
  }

  /**
   * Takes a finished dwell, and looks if it is time to.
   *
   * @param noise the beam's, in one sample
   */
  public void follow(Samples received, Samples streams, Beam beam, double noise) {
    cpisSinceLook++;
    lowestNoise = Math.min(lowestNoise, noise);
    int wait =
        noise > NOTABLE * lowestNoise
            ? FEWEST_CPIS_BETWEEN
            : nulls.count() > 0 ? CPIS_BETWEEN_WHILE_NULLING : MOST_CPIS_BETWEEN;
    if (cpisSinceLook < wait) {
      return;
    }
    cpisSinceLook = 0;
    lowestNoise = noise;
    if (!snapshots.take(received, streams, beam.signature().transmit())) {
      return;
    }
    findStrangers();
    emptyLooks = found.count == 0 ? emptyLooks + 1 : 0;
    ComplexMatrix signature = beam.signature().receive();
    if (found.count == 0
        ? emptyLooks >= EMPTY_LOOKS_TO_FORGET
        : snapshots.quality(signature, found) > NOTABLE * snapshots.quality(signature, nulls)) {
      nulls = found.count == 0 ? Nulls.NONE : found.copy();
    }
  }

  /**
   * Takes eigenvectors by power iteration and deflation, up to half as many as there are antennas.
   */
  private void findStrangers() {
    double[][] left = snapshots.left;
    double total = 0;
    for (int r = 0; r < left.length; r++) {
      System.arraycopy(snapshots.heard[r], 0, left[r], 0, left[r].length);
      total += Pairs.energy(left[r]);
    }
    double noise = total / left.length;
    double loud = LOUD * Math.pow(1 + Math.sqrt(2.0 * left.length / snapshots.signal.length), 2);
    found.count = 0;
    for (int taken = 1; taken <= found.powers.length && total > 0; taken++) {
      double[] direction = found.directions[found.count];
      lead(direction);
      double energy = Pairs.energy(snapshots.signal);
      total = 0;
      for (int r = 0; r < left.length; r++) {
        Pairs.add(-direction[2 * r], -direction[2 * r + 1], snapshots.signal, left[r]);
        total += Pairs.energy(left[r]);
      }
      if (!(energy > loud * total / (left.length - taken))) {
        break;
      }
      noise = total / (left.length - taken);
      if (snapshots.coherence() < ECHO_COHERENCE) {
        found.powers[found.count++] = energy;
      }
    }
    // A null 80 dB deep is all that single precision can hold.
    double floor = noise + 1e-8 * found.powers[0];
    for (int i = 0; i < found.count; i++) {
      found.powers[i] /= floor;
    }
  }

  /** Writes the leading eigenvector of what is left, and the signal along it. */
  private void lead(double[] direction) {
    for (int i = 0; i < direction.length; i++) {
      // Any start will do that favours no direction.
      direction[i] = Math.sin(1 + i * i);
    }
    for (int round = 0; ; round++) {
      Pairs.normalise(direction);
      Arrays.fill(snapshots.signal, 0);
      for (int r = 0; r < snapshots.left.length; r++) {
        Pairs.add(direction[2 * r], -direction[2 * r + 1], snapshots.left[r], snapshots.signal);
      }
      if (round == POWER_ITERATIONS) {
        return;
      }
      for (int r = 0; r < snapshots.left.length; r++) {
        direction[2 * r] = Pairs.productRe(snapshots.signal, snapshots.left[r]);
        direction[2 * r + 1] = Pairs.productIm(snapshots.signal, snapshots.left[r]);
      }
    }
  }
}
