package periscope.signal.condition;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.ejml.dense.row.NormOps_ZDRM;
import periscope.signal.dsp.ComplexMatrix;
import periscope.signal.dsp.Samples;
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

  private Nulls nulls = Nulls.NONE;
  private int cpisSinceLook = MOST_CPIS_BETWEEN;
  private int emptyLooks;
  private double lowestNoise;

  public Nulls nulls() {
    return nulls;
  }

  /**
   * Takes a finished dwell, and looks if it is time to.
   *
   * @param noise the beam's, in one sample
   */
  public void follow(
      Dwell dwell, SceneLock lock, Samples received, Samples streams, Beam beam, double noise) {
    // With so few symbols the scene cannot be told from the rest within one CPI.
    if (received.planes() < 2 || dwell.symbols < 2 * streams.planes() || dwell.subcarriers < 2) {
      return;
    }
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
    var snapshots = new Snapshots(dwell, lock, received, streams);
    Nulls found = strangers(snapshots);
    emptyLooks = found.count() == 0 ? emptyLooks + 1 : 0;
    ComplexMatrix signature = beam.signature().receive();
    if (found.count() == 0
        ? emptyLooks >= EMPTY_LOOKS_TO_FORGET
        : snapshots.quality(signature, found) > NOTABLE * snapshots.quality(signature, nulls)) {
      nulls = found.count() == 0 ? Nulls.NONE : found;
    }
  }

  /**
   * Takes eigenvectors by power iteration and deflation, up to half as many as there are antennas.
   */
  private static Nulls strangers(Snapshots snapshots) {
    ZMatrixRMaj left = snapshots.heard.copy();
    int antennas = left.numRows;
    var directions = new ArrayList<double[]>();
    var energies = new ArrayList<Double>();
    double total = Math.pow(NormOps_ZDRM.normF(left), 2);
    double noise = total / antennas;
    double loud = LOUD * Math.pow(1 + Math.sqrt((double) antennas / left.numCols), 2);
    var signal = new ZMatrixRMaj(1, left.numCols);
    for (int taken = 1; taken <= Math.min(MOST_DIRECTIONS, antennas / 2) && total > 0; taken++) {
      ZMatrixRMaj direction = leading(left, signal);
      double energy = Math.pow(NormOps_ZDRM.normF(signal), 2);
      CommonOps_ZDRM.multAdd(-1, 0, direction, signal, left);
      total = Math.pow(NormOps_ZDRM.normF(left), 2);
      if (!(energy > loud * total / (antennas - taken))) {
        break;
      }
      noise = total / (antennas - taken);
      if (snapshots.coherence(signal) < ECHO_COHERENCE) {
        directions.add(direction.data);
        energies.add(energy);
      }
    }
    // A null 80 dB deep is all that single precision can hold.
    double floor = noise + 1e-8 * (energies.isEmpty() ? 0 : energies.get(0));
    return new Nulls(directions, energies.stream().map(energy -> energy / floor).toList());
  }

  /** Returns the leading eigenvector, and writes the signal along it. */
  private static ZMatrixRMaj leading(ZMatrixRMaj heard, ZMatrixRMaj signal) {
    var direction = new ZMatrixRMaj(heard.numRows, 1);
    var random = new SplittableRandom(1);
    Arrays.setAll(direction.data, i -> random.nextGaussian());
    for (int round = 0; ; round++) {
      CommonOps_ZDRM.scale(1 / NormOps_ZDRM.normF(direction), 0, direction);
      CommonOps_ZDRM.multTransA(direction, heard, signal);
      if (round == POWER_ITERATIONS) {
        return direction;
      }
      CommonOps_ZDRM.multTransB(heard, signal, direction);
    }
  }
}
