package periscope.sources.waveform;

import java.util.Arrays;
import periscope.dsp.Batch;
import periscope.dsp.BatchFft;
import periscope.dsp.BatchKernels;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Kernels;
import periscope.dsp.SampleFormat;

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

  /** The sum of the last signals' samples, in each lane. */
  final Batch sums = new Batch(1);

  private final BatchKernels kernels = Kernels.fastest().batches();
  private final IqWindow window;
  private final SymbolLayout layout;
  private final BatchFft fft;
  private final BatchFft.Loader loader = this::convert;
  private final Batch unresampled;
  private final long[] starts = new long[Batch.LANES];
  private final int[] tileStarts = new int[Batch.LANES];
  private final int tileBytes;
  private final byte[] tiles;

  /** By channel: where its strand's words lie, and the words themselves once it has had to read. */
  private final SymbolLayout.Words[] places;

  private final float[][] words;

  /** By channel, whose words hold this batch of it, or −1. */
  private final int[] heldBy;

  // The transform under way.
  private int channel;
  private ComplexMatrix factors;
  private Batch converted;

  SymbolFft(IqWindow window, SymbolLayout layout, SymbolLayout.Words[] places) {
    this.window = window;
    this.layout = layout;
    fft = new BatchFft(Kernels.fastest(), layout.length);
    converted = unresampled = new Batch(layout.resampler == null ? 0 : layout.inputs);
    factors = layout.shift;
    tileBytes = Math.max(TILE_BYTES, 2 * window.channels * SampleFormat.CF32.bytes());
    Arrays.setAll(tileStarts, lane -> SLACK + lane * (tileBytes + SLACK));
    tiles = new byte[SLACK + Batch.LANES * (tileBytes + SLACK)];
    this.places = places;
    words = new float[window.channels][0];
    heldBy = new int[window.channels];
  }

  /** Turns to the symbols that start at these places, from one on. Spare lanes repeat the last. */
  void seek(int[] cuts, int first) {
    for (int lane = 0; lane < Batch.LANES; lane++) {
      starts[lane] =
          Math.round(window.inStream(cuts[Math.min(first + lane, cuts.length - 1)])) - layout.lead;
    }
    Arrays.fill(heldBy, -1);
  }

  /** Transforms one channel, under factors from {@link SymbolLayout#tune}. */
  void transform(int of, ComplexMatrix tuning, Batch out) {
    if (heldBy[of] < 0) {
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
      kernels.filter(unresampled, layout.resampler, out);
      kernels.scale(out, layout.shift, 0, false, out);
      fft.forward(out, LOADED);
    }
  }

  /** Reads a channel's bytes once, for all the channels that lie among them. */
  private void load(int of) {
    IqStream.Strand strand = window.strand(of);
    int owner = -1;
    for (int c = 0; c < heldBy.length; c++) {
      if (window.together(c, of)) {
        owner = owner < 0 ? c : owner;
        heldBy[c] = owner;
      }
    }
    if (words[owner].length == 0) {
      words[owner] = new float[strand.channels() * places[of].pitch];
    }
    int inSample = strand.bytes() / 4;
    for (int from = 0, most = (tileBytes / strand.bytes()) & ~1;
        from < layout.inputs;
        from += most) {
      int count = Math.min(most, layout.inputs - from);
      for (int lane = 0; lane < Batch.LANES; lane++) {
        window.copy(of, starts[lane] + from, count, tiles, tileStarts[lane]);
      }
      kernels.transpose(
          tiles,
          tileStarts,
          0,
          places[of].places,
          from * inSample,
          (from + count) * inSample,
          words[owner],
          0);
    }
  }

  private void convert(int first, int end) {
    ComplexMatrix means = window.means();
    kernels.convert(
        words[heldBy[channel]],
        window.strand(channel).format(),
        window.place(channel) * places[channel].pitch,
        places[channel].byRow,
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
