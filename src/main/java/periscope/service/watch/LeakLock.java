package periscope.service.watch;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import periscope.dsp.Algebra;
import periscope.site.Radio;

/**
 * Brings the channels of several CPIs to one gain, phase and delay, and then to the band's centre.
 *
 * <p>The surface returns along a few directions of the receive panel. In the others there is only
 * the direct leak, which no pattern changes, so that is the reference. Without a leak, or with one
 * antenna, the radio has to be steady by itself.
 */
public final class LeakLock {
  /** A station a few metres from the surface hears it in two or three modes; twice that is safe. */
  private static final int MOST_MODES = 6;

  /** That of a leak which is as strong as the noise of its estimate. */
  private static final double LEAST_COHERENCE = 0.25;

  /** Fine enough for a parabola to place the peak between the steps. */
  private static final int STEPS_IN_A_CELL = 4;

  /** Each subcarrier's distance from the band's centre. */
  private final double[] offsets;

  private final ZMatrixRMaj away;
  private final ZMatrixRMaj[] leak;
  private final double returnRad;
  private int locked;

  /**
   * Takes channels under several patterns, [CPI][subcarrier]. The first sets the frame.
   *
   * @param returns channels whose loudest directions are the surface's
   */
  public LeakLock(
      Radio radio, int[] subcarriers, List<ZMatrixRMaj[]> channels, List<ZMatrixRMaj[]> returns) {
    offsets =
        Arrays.stream(subcarriers).mapToDouble(q -> q - (radio.subcarriers() - 1) / 2.0).toArray();
    away = awayFromTheSurface(returns);
    leak =
        Arrays.stream(channels.get(0))
            .map(part -> Algebra.times(away, part))
            .toArray(ZMatrixRMaj[]::new);
    // What differs from pattern to pattern is the surface's.
    List<ZMatrixRMaj[]> changes = changes(channels.stream().map(this::aligned).toList());
    returnRad = bestDelay(delayRad -> Algebra.energy(stacked(changes, delayRad)));
    locked = 0;
  }

  /** Returns a CPI's channel at the band's centre and at the delay of the surface's return. */
  public ZMatrixRMaj near(ZMatrixRMaj[] channel) {
    return centred(aligned(channel), returnRad);
  }

  /** Returns how many of those CPIs had a leak to lock to. */
  public int locked() {
    return locked;
  }

  /** Returns each channel less the one before it. */
  public static List<ZMatrixRMaj[]> changes(List<ZMatrixRMaj[]> channels) {
    return IntStream.range(1, channels.size())
        .mapToObj(
            i ->
                IntStream.range(0, channels.get(i).length)
                    .mapToObj(
                        q -> {
                          ZMatrixRMaj change = channels.get(i)[q].copy();
                          Algebra.add(change, -1, 0, channels.get(i - 1)[q]);
                          return change;
                        })
                    .toArray(ZMatrixRMaj[]::new))
        .toList();
  }

  /** The energies of two sets of channels, and the modulus of their product. */
  record Comparison(double expected, double heard, double along) {}

  /**
   * Compares channels at the one delay where they agree best, which leaves out the sky and most
   * noise.
   */
  Comparison compare(List<ZMatrixRMaj[]> expected, List<ZMatrixRMaj[]> heard) {
    double ownRad = bestDelay(tried -> Algebra.energy(stacked(expected, tried)));
    ZMatrixRMaj wanted = stacked(expected, ownRad);
    DoubleUnaryOperator along =
        tried -> {
          double[] product = Algebra.dot(wanted, stacked(heard, tried));
          return Math.hypot(product[0], product[1]);
        };
    double heardRad = bestDelay(along);
    return new Comparison(
        Algebra.energy(wanted),
        Algebra.energy(stacked(heard, heardRad)),
        along.applyAsDouble(heardRad));
  }

  private ZMatrixRMaj stacked(List<ZMatrixRMaj[]> channels, double delayRad) {
    double[] values =
        channels.stream()
            .flatMapToDouble(channel -> Arrays.stream(centred(channel, delayRad).data))
            .toArray();
    return new ZMatrixRMaj(values.length / 2, 1, true, values);
  }

  /** Returns a CPI's channel at the first one's gain, phase and delay. */
  public ZMatrixRMaj[] aligned(ZMatrixRMaj[] channel) {
    var products = new ZMatrixRMaj[channel.length];
    double energy = 0;
    double leakEnergy = 0;
    for (int q = 0; q < channel.length; q++) {
      ZMatrixRMaj own = Algebra.times(away, channel[q]);
      products[q] = new ZMatrixRMaj(1, 1, true, Algebra.dot(leak[q], own));
      energy += Algebra.energy(own) / channel.length;
      leakEnergy += Algebra.energy(leak[q]) / channel.length;
    }
    double delayRad = bestDelay(tried -> Algebra.energy(centred(products, tried)));
    ZMatrixRMaj gain = centred(products, delayRad);
    if (away.numRows < 2 || !(Algebra.energy(gain) > LEAST_COHERENCE * energy * leakEnergy)) {
      return channel;
    }
    locked++;
    double size = leakEnergy / Math.sqrt(Algebra.energy(gain));
    double phaseRad = Math.atan2(gain.data[1], gain.data[0]);
    return IntStream.range(0, channel.length)
        .mapToObj(
            q ->
                Algebra.scaled(
                    channel[q],
                    size * Math.cos(delayRad * offsets[q] - phaseRad),
                    size * Math.sin(delayRad * offsets[q] - phaseRad)))
        .toArray(ZMatrixRMaj[]::new);
  }

  /** Returns the mean over the subcarriers, with a delay undone. */
  private ZMatrixRMaj centred(ZMatrixRMaj[] channel, double delayRad) {
    ZMatrixRMaj mean = channel[0].createLike();
    for (int q = 0; q < channel.length; q++) {
      Algebra.add(
          mean,
          Math.cos(delayRad * offsets[q]) / channel.length,
          Math.sin(delayRad * offsets[q]) / channel.length,
          channel[q]);
    }
    return mean;
  }

  /**
   * Searches all delays that the subcarriers can tell apart, and then halves its step around the
   * best.
   */
  private double bestDelay(DoubleUnaryOperator score) {
    if (offsets.length < 2) {
      return 0;
    }
    double stride =
        IntStream.range(1, offsets.length)
            .mapToDouble(q -> offsets[q] - offsets[q - 1])
            .min()
            .orElseThrow();
    int steps = STEPS_IN_A_CELL * offsets.length;
    double step = 2 * Math.PI / stride / steps;
    double best =
        highest(IntStream.range(-steps / 2, steps / 2).mapToDouble(i -> i * step).toArray(), score);
    for (double finer = step / 2; finer > step / 500; finer /= 2) {
      best = highest(new double[] {best, best - finer, best + finer}, score);
    }
    return best;
  }

  private static double highest(double[] candidates, DoubleUnaryOperator score) {
    double[] scores = Arrays.stream(candidates).map(score).toArray();
    int best = 0;
    for (int i = 1; i < scores.length; i++) {
      best = scores[i] > scores[best] ? i : best;
    }
    return candidates[best];
  }

  /** Returns the projection away from the loudest directions of the receive panel. */
  private static ZMatrixRMaj awayFromTheSurface(List<ZMatrixRMaj[]> channels) {
    int antennas = channels.get(0)[0].numRows;
    var heard = new ZMatrixRMaj(antennas, antennas);
    channels.stream()
        .flatMap(Arrays::stream)
        .forEach(part -> CommonOps_ZDRM.multAddTransB(part, part, heard));
    ZMatrixRMaj away = CommonOps_ZDRM.identity(antennas);
    for (int mode = 0; mode < Math.min(MOST_MODES, antennas / 2); mode++) {
      ZMatrixRMaj loudest = Algebra.leading(Algebra.times(away, Algebra.times(heard, away)), 60);
      CommonOps_ZDRM.multAddTransB(-1, 0, loudest, loudest, away);
    }
    return away;
  }
}
