package periscope.signal.waveform;

import java.util.Arrays;
import java.util.stream.IntStream;
import periscope.io.replay.Conventions;
import periscope.signal.detect.Cpi;
import periscope.signal.dsp.BatchFft;
import periscope.signal.dsp.Kernels;
import periscope.signal.dsp.Samples;
import periscope.site.Radio;

/**
 * Turns a batch of NR symbols into what was sent and what came back, subcarrier by subcarrier.
 *
 * <p>Nothing is divided. Where the reference holds only its own noise, nothing was sent, and it is
 * set to zero. A symbol with nothing in it may be the uplink's, so its echoes are left out as well.
 * Each thread has its own.
 */
final class NrDemodulator {
  static final int BATCH = BatchFft.SIGNALS;

  /** The subcarriers in a resource block. */
  private static final int BLOCK = 12;

  /**
   * The quietest block is about half the noise, and noise alone reaches thrice its mean once in a
   * million blocks.
   */
  private static final float OVER_QUIETEST = 8;

  /** A lone element, such as a pilot, must be this much above that again. */
  private static final float LONE = 5;

  private final float imaginarySign;
  private final int subcarriers;
  private final BatchFft fft;

  /** Where the bins lie: the configured subcarriers first, and the rest of the band after them. */
  private final int[] places;

  // By symbol of the batch.
  private final double[] thresholds = new double[BATCH];
  private final boolean[] sent = new boolean[BATCH];

  NrDemodulator(Radio radio, NrFrame frame, Conventions conventions) {
    imaginarySign = (float) conventions.imaginary(1);
    subcarriers = radio.subcarriers();
    fft = new BatchFft(Kernels.fastest(), frame.fftLength());
    places =
        IntStream.range(0, frame.fftLength())
            .map(q -> (conventions.conjugate() ? -1 : 1) * (q - subcarriers / 2))
            .map(bin -> fft.indexOf(Math.floorMod(bin, frame.fftLength())))
            .toArray();
  }

  /**
   * Fills a batch of a CPI's symbols, from the first on, given where each symbol's FFT starts. Says
   * whether anything was sent in them.
   */
  boolean demodulate(float[][] channels, int reference, int[] starts, int first, Cpi cpi) {
    int count = Math.min(BATCH, starts.length - first);
    fft.forward(channels[reference], starts, first, count);
    findThresholds(count);
    Arrays.fill(sent, false);
    for (int from = 0; from < subcarriers; from += BLOCK) {
      for (int lane = 0; lane < count; lane++) {
        sent[lane] |= putSent(cpi.streams, first + lane, from, lane);
      }
    }
    for (int antenna = 0; antenna < cpi.received.planes(); antenna++) {
      fft.forward(channels[antenna < reference ? antenna : antenna + 1], starts, first, count);
      for (int from = 0; from < subcarriers; from += 4 * BLOCK) {
        int until = Math.min(subcarriers, from + 4 * BLOCK);
        for (int lane = 0; lane < count; lane++) {
          put(
              cpi.received,
              cpi.received.index(antenna, first + lane, 0),
              from,
              until,
              lane,
              sent[lane]);
        }
      }
    }
    boolean any = false;
    for (boolean inSymbol : sent) {
      any |= inSymbol;
    }
    return any;
  }

  /** Returns how many subcarriers around the carrier hold signal in the symbols at these starts. */
  int occupied(float[] reference, int[] starts) {
    var powers = new double[places.length];
    for (int first = 0; first < starts.length; first += BATCH) {
      fft.forward(reference, starts, first, Math.min(BATCH, starts.length - first));
      for (int bin = 0; bin < powers.length; bin++) {
        for (int lane = 0, place = fft.indexOf(bin);
            lane < Math.min(BATCH, starts.length - first);
            lane++) {
          powers[bin] = Math.max(powers[bin], power(place + lane));
        }
      }
    }
    double least = Arrays.stream(powers).max().orElse(0) / 10;
    return IntStream.range(0, powers.length)
        .filter(bin -> powers[bin] > least)
        .map(bin -> 2 * (bin < powers.length / 2 ? bin + 1 : powers.length - bin))
        .max()
        .orElse(0);
  }

  /** The guard band shows the reference's noise; a neighbouring carrier may fill some of it. */
  private void findThresholds(int count) {
    Arrays.fill(thresholds, subcarriers + BLOCK <= places.length ? Double.POSITIVE_INFINITY : 0);
    for (int from = subcarriers; from + BLOCK <= places.length; from += BLOCK) {
      for (int lane = 0; lane < count; lane++) {
        thresholds[lane] =
            Math.min(thresholds[lane], OVER_QUIETEST * meanPower(from, from + BLOCK, lane));
      }
    }
  }

  /** Writes what one resource block sent, and says whether that is anything. */
  private boolean putSent(Samples into, int symbol, int from, int lane) {
    int until = Math.min(subcarriers, from + BLOCK);
    int row = into.index(0, symbol, 0);
    if (meanPower(from, until, lane) > thresholds[lane]) {
      put(into, row, from, until, lane, true);
      return true;
    }
    boolean any = false;
    for (int q = from; q < until; q++) {
      boolean kept = power(places[q] + lane) > LONE * thresholds[lane];
      put(into, row, q, q + 1, lane, kept);
      any |= kept;
    }
    return any;
  }

  private void put(Samples into, int row, int from, int until, int lane, boolean kept) {
    float[] re = fft.bins.re;
    float[] im = fft.bins.im;
    for (int q = from; q < until; q++) {
      int place = places[q] + lane;
      into.setFloats(row + q, kept ? re[place] : 0, kept ? imaginarySign * im[place] : 0);
    }
  }

  private double meanPower(int from, int until, int lane) {
    double sum = 0;
    for (int q = from; q < until; q++) {
      sum += power(places[q] + lane);
    }
    return sum / (until - from);
  }

  private float power(int place) {
    return fft.bins.re[place] * fft.bins.re[place] + fft.bins.im[place] * fft.bins.im[place];
  }
}
