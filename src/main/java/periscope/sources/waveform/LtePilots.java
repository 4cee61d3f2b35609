package periscope.sources.waveform;

import java.util.Arrays;
import java.util.stream.IntStream;
import periscope.detection.Cpi;
import periscope.detection.condition.PathLock;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Samples;

/**
 * Turns a CPI of LTE symbols into channel estimates on the cell's pilots, and zeros elsewhere.
 *
 * <p>What counts as sent is the cell as it is heard. Where it comes over several paths of like
 * strength, as on the measured cell, an echo that shares them is then one peak and not several.
 */
final class LtePilots {
  /**
   * What counts as sent is kept, as the fixed scene rests on it, until it explains less of the cell
   * than this.
   */
  private static final double STILL_ALIKE = 0.8;

  final int number;
  private final ComplexMatrix heard;
  private final int subcarriers;
  private final int side;

  /** By slot, for its two symbols with pilots. */
  private final boolean[][][] sequences = new boolean[LteSequence.SLOTS][2][];

  private final ComplexMatrix ramp;
  private final PathLock lock;

  LtePilots(int number, int antennas, int subcarriers) {
    this.number = number;
    this.subcarriers = subcarriers;
    side = LteSequence.pilotsASide(subcarriers);
    for (int slot = 0; slot < LteSequence.SLOTS; slot++) {
      sequences[slot][0] = LteSequence.sequence(number, slot, 0);
      sequences[slot][1] = LteSequence.sequence(number, slot, LteSequence.SECOND_SYMBOL);
    }
    ramp = new ComplexMatrix(1, subcarriers);
    heard = new ComplexMatrix(1, subcarriers);
    lock = new PathLock(antennas, subcarriers, LteSequence.COMB);
  }

  /**
   * Writes a CPI, given where its symbols start and its first one as counted from a frame's start.
   * Says whether any pilot was there.
   */
  boolean estimate(Demodulator demodulator, int[] starts, int first, Cpi cpi) {
    int[] symbols =
        IntStream.range(0, starts.length).filter(n -> hasPilots((first + n) % 7)).toArray();
    cpi.received.clear(0, cpi.received.count());
    cpi.streams.clear(0, cpi.streams.count());
    demodulator.begin(Arrays.stream(symbols).map(n -> starts[n]).toArray());
    demodulator.write(i -> symbols[i], cpi);
    for (int n : symbols) {
      divide(cpi, n, first + n);
    }
    // What counts as sent is in the units of what is heard.
    cpi.received.scaleBy(1);
    boolean any = lock.lock(cpi.received, cpi.received);
    cpi.received.scaleBy(demodulator.heardScale());
    cpi.streams.scaleBy(demodulator.heardScale());
    if (any && !stillAlike()) {
      heard.copyRow(0, lock.mean(), 0);
    }
    for (int n : symbols) {
      for (int q = 0, i = n * subcarriers; q < subcarriers; q++, i++) {
        if (cpi.received.power(i) > 0) {
          cpi.streams.setFloats(i, heard.re[q], heard.im[q]);
        }
      }
    }
    return any;
  }

  private static boolean hasPilots(int symbol) {
    return symbol == 0 || symbol == LteSequence.SECOND_SYMBOL;
  }

  private boolean stillAlike() {
    ComplexMatrix now = lock.mean();
    double re = 0, im = 0, before = 0, after = 0;
    for (int q = 0; q < subcarriers; q++) {
      re += (double) now.re[q] * heard.re[q] + (double) now.im[q] * heard.im[q];
      im += (double) now.im[q] * heard.re[q] - (double) now.re[q] * heard.im[q];
      before += Math.pow(heard.re[q], 2) + Math.pow(heard.im[q], 2);
      after += Math.pow(now.re[q], 2) + Math.pow(now.im[q], 2);
    }
    return re * re + im * im > STILL_ALIKE * before * after;
  }

  private void divide(Cpi cpi, int n, int inFrame) {
    int symbol = inFrame % 7;
    boolean[] sequence = sequences[inFrame / 7 % LteSequence.SLOTS][symbol == 0 ? 0 : 1];
    Arrays.fill(ramp.re, 0);
    Arrays.fill(ramp.im, 0);
    for (int pilot = -side; pilot < side; pilot++) {
      ramp.set(
          0,
          subcarriers / 2 + LteSequence.subcarrier(number, symbol, pilot),
          LteSequence.re(sequence, pilot),
          -LteSequence.im(sequence, pilot));
    }
    for (int q = 0; q < subcarriers; q++) {
      turn(cpi.received, n, q, ramp.re[q], ramp.im[q]);
    }
  }

  private static void turn(Samples samples, int n, int q, float re, float im) {
    for (int plane = 0; plane < samples.planes(); plane++) {
      int i = samples.index(plane, n, q);
      samples.setFloats(
          i, samples.re(i) * re - samples.im(i) * im, samples.re(i) * im + samples.im(i) * re);
    }
  }
}
