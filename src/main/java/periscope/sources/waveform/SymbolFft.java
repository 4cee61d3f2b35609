package periscope.sources.waveform;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import periscope.dsp.Batch;
import periscope.dsp.BatchFft;
import periscope.dsp.BatchKernels;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Kernels;
import periscope.dsp.Taps;

/**
 * Takes a batch of symbols from a window's bytes to their subcarriers: into the lanes, to numbers,
 * tuned, resampled if need be, and transformed. Each thread has its own.
 */
final class SymbolFft {
  /** So many bytes of each symbol are copied at a time: long runs, which the cache still holds. */
  private static final int TILE_BYTES = 8 << 10;

  /**
   * Room for the vectors that reach past a tile, which also keeps tiles off each other's cache
   * sets.
   */
  private static final int SLACK = 3 * 64;

  private static final BatchFft.Loader LOADED = (first, end) -> {};

  /** What all threads share: how a symbol's samples become the FFT's. */
  static final class Layout {
    final int length;

    /** The stream's samples that a symbol takes, and how many of them lie before it. */
    final int inputs;

    final int lead;

    /** A symbol's length in the stream's samples. */
    final double body;

    /** By row that is converted, its sample. */
    final int[] order;

    private final @Nullable Taps resampler;

    /** Moves the lowest subcarrier to the first bin, in the FFT's order. */
    private final ComplexMatrix shift;

    private final ComplexMatrix ramp;

    /** Makes it for a band of so many bins, whose lowest lies so many below the middle. */
    Layout(IqWindow window, OfdmFrame frame, int bins, int below) {
      length = lengthOf(window, frame);
      body = frame.fftLength() * window.step;
      int[] fftOrder = new BatchFft(Kernels.fastest(), length).order;
      boolean whole = Math.abs(body - length) < 0.01;
      int reach = Resampler.reach(bins / body);
      resampler =
          whole ? null : Resampler.taps(length, reach, row -> fftOrder[row] * body / length);
      lead = whole ? 0 : reach - 1;
      inputs = whole ? length : (int) body + 2 * reach + 1;
      order = whole ? fftOrder : IntStream.range(0, inputs).toArray();
      ramp = new ComplexMatrix(1, inputs);
      shift = new ComplexMatrix(1, length);
      for (int row = 0; row < length; row++) {
        shift.setPolar(0, row, 1, 2 * Math.PI * below * fftOrder[row] / length);
      }
    }

    /** A symbol that is a whole number of the stream's samples needs no resampling. */
    static int lengthOf(IqWindow window, OfdmFrame frame) {
      double body = frame.fftLength() * window.step;
      int whole = (int) Math.round(body);
      return Math.abs(body - whole) < 0.01 && BatchFft.isQuick(whole) ? whole : frame.fftLength();
    }

    /** Writes the factors that move the spectrum down by so many bins, at a gain. */
    void tune(double bins, double gain, ComplexMatrix factors) {
      ramp.setRamp(0, 0, -2 * Math.PI * bins / body);
      for (int row = 0; row < inputs; row++) {
        factors.set(0, row, gain * ramp.re[order[row]], gain * ramp.im[order[row]]);
        if (resampler == null) {
          factors.scale(0, row, shift.re[row], shift.im[row]);
        }
      }
    }
  }

  /** The sum of the last signals' samples, in each lane. */
  final Batch sums = new Batch(1);

  private final BatchKernels kernels = Kernels.fastest().batches();
  private final IqWindow window;
  private final Layout layout;
  private final BatchFft fft;
  private final BatchFft.Loader loader = this::convert;
  private final Batch unresampled;
  private final long[] starts = new long[Batch.LANES];
  private final int[] tileStarts = new int[Batch.LANES];
  private final byte[] tiles;

  /** By channel, the batch's samples in the lanes, and whether those are this batch's yet. */
  private final float[][] words;

  private final boolean[] loaded;

  // The transform under way.
  private int channel;
  private ComplexMatrix factors;
  private Batch converted;

  SymbolFft(IqWindow window, Layout layout) {
    this.window = window;
    this.layout = layout;
    fft = new BatchFft(Kernels.fastest(), layout.length);
    converted = unresampled = new Batch(layout.resampler == null ? 0 : layout.inputs);
    factors = layout.shift;
    Arrays.setAll(tileStarts, lane -> SLACK + lane * (TILE_BYTES + SLACK));
    tiles = new byte[SLACK + Batch.LANES * (TILE_BYTES + SLACK)];
    words = new float[window.channels][];
    Arrays.setAll(
        words, c -> new float[layout.inputs * Batch.LANES * window.strand(c).format().bytes() / 4]);
    loaded = new boolean[window.channels];
  }

  /** Turns to the symbols that start at these places, from one on. Spare lanes repeat the last. */
  void seek(int[] places, int first) {
    for (int lane = 0; lane < Batch.LANES; lane++) {
      starts[lane] =
          Math.round(window.inStream(places[Math.min(first + lane, places.length - 1)]))
              - layout.lead;
    }
    Arrays.fill(loaded, false);
  }

  /** Transforms one channel, under factors from {@link Layout#tune}. */
  void transform(int of, ComplexMatrix tuning, Batch out) {
    if (!loaded[of]) {
      load(of);
    }
    channel = of;
    factors = tuning;
    Arrays.fill(sums.values, 0, Batch.ROW, 0);
    if (layout.resampler == null) {
      converted = out;
      fft.forward(out, loader);
    } else {
      convert(0, layout.inputs);
      kernels.filter(unresampled, 0, layout.resampler, out, 0);
      kernels.scale(out, layout.shift, 0, false, out);
      fft.forward(out, LOADED);
    }
  }

  /** Reads a channel's bytes once, for all the channels that lie among them. */
  private void load(int of) {
    IqStream.Strand strand = window.strand(of);
    int parts = strand.format().bytes() / 4;
    for (int from = 0, most = TILE_BYTES / strand.bytes(); from < layout.inputs; from += most) {
      int count = Math.min(most, layout.inputs - from);
      for (int lane = 0; lane < Batch.LANES; lane++) {
        window.copy(of, starts[lane] + from, count, tiles, tileStarts[lane]);
      }
      for (int c = 0; c < loaded.length; c++) {
        for (int part = 0; part < parts && window.together(c, of); part++) {
          kernels.transpose(
              tiles,
              tileStarts,
              window.offset(c) + 4 * part,
              strand.bytes(),
              count,
              words[c],
              (from * parts + part) * Batch.LANES,
              parts * Batch.LANES);
          loaded[c] = true;
        }
      }
    }
  }

  private void convert(int first, int end) {
    ComplexMatrix means = window.means();
    kernels.convert(
        words[channel],
        window.strand(channel).format(),
        layout.order,
        first,
        end,
        means.re[channel],
        means.im[channel],
        window.imaginarySign,
        factors,
        sums,
        converted);
  }
}
