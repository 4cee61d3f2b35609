package periscope.sources.waveform;

import java.util.Arrays;
import java.util.stream.IntStream;
import periscope.detection.Cpi;
import periscope.dsp.BatchFft;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Kernels;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;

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

  /** So many subcarriers of a batch stay in the first-level cache. */
  private static final int RUN = 8 * BLOCK;

  private final int subcarriers;
  final BatchFft fft;

  /** Where the bins lie: the configured subcarriers first, and the rest of the band after them. */
  private final int[] places;

  /** The subcarriers from runStart on, [subcarrier][symbol]. */
  private final ComplexMatrix run = new ComplexMatrix(RUN, BATCH);

  private int runStart;

  // By symbol of the batch.
  private final double[] thresholds = new double[BATCH];
  private final float[] blockPowers = new float[BATCH];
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
    for (int start = 0; start < subcarriers; start += RUN) {
      int end = Math.min(subcarriers, start + RUN);
      gather(start, end);
      for (int from = start; from < end; from += BLOCK) {
        measure(from, Math.min(end, from + BLOCK));
        for (int lane = 0; lane < count; lane++) {
          sent[lane] |= putSent(cpi.streams, first + lane, from, lane);
        }
      }
    }
    for (int antenna = 0; antenna < cpi.received.planes(); antenna++) {
      fft.forward(channels[antenna < reference ? antenna : antenna + 1], starts, first, count);
      putPlane(cpi.received, antenna, first, count);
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
    Arrays.fill(sent, true);
    for (int antenna = 0; antenna < into.planes(); antenna++) {
      fft.forward(channels[antenna], starts, first, count);
      putPlane(into, antenna, first, count);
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
      if (from < subcarriers + 2 * BLOCK || from + 3 * BLOCK > places.length) {
        gather(from, from + BLOCK);
        measure(from, from + BLOCK);
        for (int lane = 0; lane < count; lane++) {
          thresholds[lane] = Math.min(thresholds[lane], OVER_QUIETEST * blockPowers[lane]);
        }
      }
    }
  }

  /** Writes what one resource block sent, and says whether that is anything. */
  private boolean putSent(Samples into, int symbol, int from, int lane) {
    int until = Math.min(subcarriers, from + BLOCK);
    int row = into.index(0, symbol, 0);
    if (blockPowers[lane] > thresholds[lane]) {
      put(into, row, from, until, lane, true);
      return true;
    }
    boolean any = false;
    for (int q = from; q < until; q++) {
      boolean kept = run.power(q - runStart, lane) > LONE * thresholds[lane];
      put(into, row, q, q + 1, lane, kept);
      any |= kept;
    }
    return any;
  }

  private void putPlane(Samples into, int antenna, int first, int count) {
    for (int start = 0; start < subcarriers; start += RUN) {
      int end = Math.min(subcarriers, start + RUN);
      gather(start, end);
      for (int lane = 0; lane < count; lane++) {
        put(into, into.index(antenna, first + lane, 0), start, end, lane, sent[lane]);
      }
    }
  }

  /**
   * The FFT leaves neighbouring bins a power of two apart, where they would evict each other from
   * the cache.
   */
  private void gather(int from, int until) {
    runStart = from;
    for (int q = from; q < until; q++) {
      System.arraycopy(fft.bins.re, places[q], run.re, (q - from) * BATCH, BATCH);
      System.arraycopy(fft.bins.im, places[q], run.im, (q - from) * BATCH, BATCH);
    }
  }

  private void put(Samples into, int row, int from, int until, int lane, boolean kept) {
    for (int q = from, i = (from - runStart) * BATCH + lane; q < until; q++, i += BATCH) {
      into.setFloats(row + q, kept ? run.re[i] : 0, kept ? run.im[i] : 0);
    }
  }

  /** Sets the mean power of some gathered subcarriers, for every symbol. */
  private void measure(int from, int until) {
    float[] re = run.re;
    float[] im = run.im;
    for (int lane = 0; lane < BATCH; lane++) {
      float sum = 0;
      for (int i = (from - runStart) * BATCH + lane; i < (until - runStart) * BATCH; i += BATCH) {
        sum += re[i] * re[i] + im[i] * im[i];
      }
      blockPowers[lane] = sum / (until - from);
    }
  }
}
