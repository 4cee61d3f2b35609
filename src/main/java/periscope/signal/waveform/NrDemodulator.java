package periscope.signal.waveform;

import java.util.Arrays;
import java.util.stream.IntStream;
import periscope.signal.detect.Cpi;
import periscope.signal.dsp.BatchFft;
import periscope.signal.dsp.Kernels;
import periscope.signal.dsp.SampleFormat;
import periscope.signal.dsp.Samples;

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
   * The quietest of four blocks is about 0.7 of the noise, and noise alone reaches thrice its mean
   * once in a million blocks.
   */
  private static final float OVER_QUIETEST = 6;

  /** A lone element, such as a pilot, must be this much above that again. */
  private static final float LONE = 5;

  private final int subcarriers;
  final BatchFft fft;

  /** Where the bins lie: the configured subcarriers first, and the rest of the band after them. */
  private final int[] places;

  // By symbol of the batch.
  private final double[] thresholds = new double[BATCH];
  private final boolean[] sent = new boolean[BATCH];

  NrDemodulator(int subcarriers, NrFrame frame) {
    this.subcarriers = subcarriers;
    fft = new BatchFft(Kernels.fastest(), frame.fftLength());
    places =
        IntStream.range(0, frame.fftLength())
            .map(q -> q - subcarriers / 2)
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

  /** Fills a batch of a CPI's symbols with all that each channel heard. */
  void transform(float[][] channels, int[] starts, int first, Samples into) {
    int count = Math.min(BATCH, starts.length - first);
    for (int antenna = 0; antenna < into.planes(); antenna++) {
      fft.forward(channels[antenna], starts, first, count);
      for (int lane = 0; lane < count; lane++) {
        put(into, into.index(antenna, first + lane, 0), 0, subcarriers, lane, true);
      }
    }
  }

  /** Returns the subcarriers of one channel's symbols at these starts. */
  Samples spectra(float[] pairs, int[] starts) {
    Samples spectra = Samples.allocate(SampleFormat.CF32, 1, starts.length, subcarriers);
    for (int first = 0; first < starts.length; first += BATCH) {
      transform(new float[][] {pairs}, starts, first, spectra);
    }
    return spectra;
  }

  /**
   * The guard band shows the reference's noise. A neighbouring carrier may fill one side of it, and
   * further out a filter empties it.
   */
  private void findThresholds(int count) {
    Arrays.fill(thresholds, subcarriers + BLOCK <= places.length ? Double.POSITIVE_INFINITY : 0);
    for (int from = subcarriers; from + BLOCK <= places.length; from += BLOCK) {
      boolean near = from < subcarriers + 2 * BLOCK || from + 3 * BLOCK > places.length;
      for (int lane = 0; lane < count && near; lane++) {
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
      into.setFloats(row + q, kept ? re[place] : 0, kept ? im[place] : 0);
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
