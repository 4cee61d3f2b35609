package periscope.sources.waveform;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import periscope.detection.Cpi;
import periscope.detection.reduce.Symbols;
import periscope.dsp.Batch;
import periscope.dsp.BatchKernels;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Kernels;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;
import periscope.dsp.Team;

/**
 * The symbols of a window: what was sent and what came back, subcarrier by subcarrier.
 *
 * <p>Nothing is divided. Where a cell's reference holds only its own noise, nothing was sent, and
 * it is set to zero. A symbol with nothing in it may be the uplink's, so its echoes are left out as
 * well. It belongs to the thread that leads its team.
 */
final class Demodulator implements Symbols {
  /** The subcarriers in a resource block. */
  private static final int BLOCK = 12;

  /**
   * The quietest of four blocks is about 0.7 of the noise, and noise alone reaches thrice its mean
   * once in a million blocks.
   */
  private static final float OVER_QUIETEST = 6;

  /** A lone element, such as a pilot, must be this much above that again. */
  private static final float LONE = 5;

  /** Where in the window each symbol's FFT starts. */
  int[] starts = {};

  private final BatchKernels kernels = Kernels.fastest().batches();
  private final IqWindow window;
  private final int subcarriers;
  private final int binStep;
  private final int reference;
  private final boolean gated;
  private final Team team;
  private final SymbolLayout layout;
  private final SymbolLayout.Words[] words;
  private final Member[] members;
  private final ComplexMatrix sentTuning;
  private final ComplexMatrix heardTuning;

  /** What the reference is multiplied by: 1, or the inverse of its channel. */
  private final ComplexMatrix equaliser;

  private final ComplexMatrix ones;
  private double offset;
  private double sentGain = 1;
  private double heardGain = 1;
  private double unit = 1;

  /** [channel][symbol]: the sum of its samples, or NaN if it was not read. */
  private ComplexMatrix sums = new ComplexMatrix(0, 0);

  private final class Member {
    final SymbolFft fft = new SymbolFft(window, layout, words);
    final ComplexMatrix factors = new ComplexMatrix(1, subcarriers);
    final float[] thresholds = new float[Batch.LANES];
    final Batch bins = new Batch(layout.length);
    int first;
  }

  /**
   * Makes one for so many subcarriers around the tuning.
   *
   * @param reference the channel of what was sent, or −1
   * @param gated whether parts of the reference may be empty, as a cell's are
   */
  Demodulator(
      IqWindow window, OfdmFrame frame, int subcarriers, int reference, boolean gated, Team team) {
    this.window = window;
    this.subcarriers = subcarriers;
    this.reference = reference;
    this.gated = gated;
    this.team = team;
    binStep = frame.binStep();
    layout = new SymbolLayout(window, frame, subcarriers * binStep, subcarriers / 2 * binStep);
    words = new SymbolLayout.Words[window.channels];
    Arrays.setAll(
        words, c -> window.place(c) > 0 ? words[c - 1] : layout.new Words(window.strand(c)));
    members = Stream.generate(Member::new).limit(team.size()).toArray(Member[]::new);
    sentTuning = new ComplexMatrix(1, layout.inputs);
    heardTuning = new ComplexMatrix(1, layout.inputs);
    equaliser = ComplexMatrix.row(subcarriers, q -> 1);
    ones = ComplexMatrix.row(subcarriers, q -> 1);
    tune(0);
  }

  /** Returns one for all the bins of every channel, with the tuning in the middle. */
  static Demodulator ofWholeBand(IqWindow window, OfdmFrame frame) {
    return new Demodulator(
        window, frame, SymbolLayout.lengthOf(window, frame), -1, false, Team.ALONE);
  }

  int subcarriers() {
    return subcarriers;
  }

  /** Returns how many bins the signal's centre is taken to lie above the receiver's tuning. */
  double offset() {
    return offset;
  }

  void tune(double bins) {
    offset = bins;
    layout.tune(bins, sentGain, sentTuning);
    layout.tune(bins, heardGain, heardTuning);
  }

  /**
   * Chooses the gains from the window's samples.
   *
   * @param relative whether the CPIs are to count in the reference's mean size, as estimates do
   */
  void level(boolean relative) {
    double[] sizes = window.measure();
    double sent = reference < 0 ? 0 : sizes[reference];
    double heard =
        IntStream.range(0, sizes.length)
            .filter(c -> c != reference)
            .mapToDouble(c -> sizes[c])
            .max()
            .orElse(0);
    sentGain = gainFor(sent);
    heardGain = gainFor(heard);
    unit = relative ? Math.sqrt((double) subcarriers * binStep) / (sent * layout.length) : 1;
    tune(offset);
  }

  /** A power of two, so that a CPI and its export give the same reports. */
  private double gainFor(double size) {
    return size > 0 && Double.isFinite(size)
        ? Math.scalb(1.0, -Math.getExponent(size * Math.sqrt(layout.length)))
        : 1;
  }

  /** Has the reference multiplied by a row from now on. */
  void equalise(ComplexMatrix inverse) {
    equaliser.copyRow(0, inverse, 0);
  }

  @Override
  public int rows() {
    return layout.length;
  }

  @Override
  public int streams() {
    return 1;
  }

  /** Turns to a CPI whose symbols start at these places. */
  void begin(int[] places) {
    starts = places;
    sums = sums.columns == places.length ? sums : new ComplexMatrix(window.channels, places.length);
    Arrays.fill(sums.re, Float.NaN);
  }

  /** Lets the channels' means follow the samples that were read since {@link #begin}. */
  void end() {
    var means = new ComplexMatrix(1, window.channels);
    int read = 0;
    for (int n = 0; n < sums.columns; n++) {
      read += Float.isNaN(sums.re[n]) ? 0 : 1;
      for (int c = 0; c < sums.rows && !Float.isNaN(sums.re[n]); c++) {
        means.set(0, c, means.re[c] + sums.re(c, n), means.im[c] + sums.im(c, n));
      }
    }
    for (int c = 0; c < sums.rows; c++) {
      means.scale(0, c, 1.0 / read / layout.inputs, 0);
    }
    window.followMeans(means, (long) read * layout.inputs);
  }

  @Override
  public void seek(int first, int member) {
    members[member].first = first;
    members[member].fft.seek(starts, first);
  }

  @Override
  public void sent(int stream, ComplexMatrix factors, int member, Batch out) {
    Member own = members[member];
    transform(own, reference, sentTuning, out);
    if (gated) {
      findThresholds(out, own.thresholds);
      kernels.gate(out, subcarriers, BLOCK, own.thresholds, LONE);
    }
    Kernels.fastest().modulate(factors, ones, equaliser, false, own.factors);
    kernels.scale(out, own.factors, 0, false, out);
  }

  @Override
  public void heard(int antenna, int member, Batch out) {
    transform(members[member], channelOf(antenna), heardTuning, out);
  }

  @Override
  public double heardScale() {
    return unit / heardGain;
  }

  @Override
  public double sentScale() {
    return unit / sentGain;
  }

  /** Returns an antenna's channel, or the reference's for −1. */
  int channelOf(int antenna) {
    return antenna < 0 ? reference : antenna < reference || reference < 0 ? antenna : antenna + 1;
  }

  /** Returns the subcarriers of one channel's symbols at these starts. */
  Samples spectra(int channel, int[] places) {
    Samples spectra = Samples.allocate(SampleFormat.CF32, 1, places.length, subcarriers);
    Member own = members[0];
    for (int first = 0; first < places.length; first += Batch.LANES) {
      own.fft.seek(places, first);
      own.fft.transform(channel, heardTuning, own.bins);
      for (int n = first; n < Math.min(places.length, first + Batch.LANES); n++) {
        put(own, n - first, places[n], spectra, spectra.index(0, n, 0));
      }
    }
    return spectra;
  }

  /**
   * Returns one channel's mean power in each bin, counted from the tuning, over the symbols at
   * these starts. It is at the level of the channel's values.
   */
  double[] powers(int channel, int[] places) {
    var powers = new double[layout.length];
    Member own = members[0];
    for (int first = 0; first < places.length; first += Batch.LANES) {
      own.fft.seek(places, first);
      own.fft.transform(channel, channel == reference ? sentTuning : heardTuning, own.bins);
      for (int row = 0; row < powers.length; row++) {
        int bin = Math.floorMod(row - subcarriers / 2, powers.length);
        for (int lane = 0; lane < Math.min(Batch.LANES, places.length - first); lane++) {
          powers[bin] += own.bins.power(row, lane) / places.length;
        }
      }
    }
    return powers;
  }

  /**
   * Writes the symbols into a CPI that is to be worked on as a whole. Says whether anything was
   * sent in them.
   *
   * @param symbolOf by symbol that was begun, the CPI's
   */
  boolean write(IntUnaryOperator symbolOf, Cpi into) {
    var any = new AtomicBoolean();
    team.run(
        (starts.length + Batch.LANES - 1) / Batch.LANES,
        (batch, member) -> {
          if (write(batch * Batch.LANES, member, symbolOf, into)) {
            any.set(true);
          }
        });
    into.received.scaleBy(heardScale());
    into.streams.scaleBy(sentScale());
    return any.get();
  }

  private boolean write(int first, int member, IntUnaryOperator symbolOf, Cpi into) {
    Member own = members[member];
    int count = Math.min(Batch.LANES, starts.length - first);
    int silent = 0;
    seek(first, member);
    if (reference >= 0) {
      sent(0, ones, member, own.bins);
      for (int lane = 0; lane < count; lane++) {
        int to = into.streams.index(0, symbolOf.applyAsInt(first + lane), 0);
        silent |= put(own, lane, starts[first + lane], into.streams, to) ? 0 : 1 << lane;
      }
    }
    for (int antenna = 0; antenna < into.received.planes(); antenna++) {
      heard(antenna, member, own.bins);
      for (int lane = 0; lane < count; lane++) {
        int to = into.received.index(antenna, symbolOf.applyAsInt(first + lane), 0);
        if ((silent >> lane & 1) == 0) {
          put(own, lane, starts[first + lane], into.received, to);
        } else {
          into.received.clear(to, subcarriers);
        }
      }
    }
    return Integer.bitCount(silent) < count;
  }

  /**
   * Copies one symbol, and says whether it holds anything. It was cut at a whole sample, which
   * cancels against a reference but not against pilots or decisions, so that is undone.
   */
  private boolean put(Member own, int lane, int start, Samples into, int to) {
    double at = window.inStream(start);
    double stepRad = 2 * Math.PI * (at - Math.round(at)) / layout.body;
    if (stepRad != 0) {
      own.factors.setCentredRamp(0, stepRad);
      for (int q = 0; q < subcarriers; q++) {
        own.bins.scale(q, lane, own.factors.re[q], own.factors.im[q]);
      }
    }
    boolean any = false;
    for (int q = 0; q < subcarriers; q++) {
      into.setFloats(to + q, own.bins.re(q, lane), own.bins.im(q, lane));
      any |= own.bins.power(q, lane) != 0;
    }
    return any;
  }

  private void transform(Member own, int channel, ComplexMatrix tuning, Batch out) {
    own.fft.transform(channel, tuning, out);
    for (int q = 1; q < subcarriers && binStep > 1; q++) {
      System.arraycopy(out.values, q * binStep * Batch.ROW, out.values, q * Batch.ROW, Batch.ROW);
    }
    if (window.fraction(channel) != 0) {
      own.factors.setCentredRamp(0, 2 * Math.PI * window.fraction(channel) * binStep / layout.body);
      kernels.scale(out, own.factors, 0, false, out);
    }
    for (int lane = 0; lane < Math.min(Batch.LANES, starts.length - own.first); lane++) {
      sums.set(channel, own.first + lane, own.fft.sums.re(0, lane), own.fft.sums.im(0, lane));
    }
  }

  /**
   * The guard band shows the reference's noise. A neighbouring carrier may fill one side of it, and
   * further out a filter empties it.
   */
  private void findThresholds(Batch bins, float[] thresholds) {
    Arrays.fill(thresholds, subcarriers + BLOCK <= rows() ? Float.POSITIVE_INFINITY : 0);
    for (int from = subcarriers; from + BLOCK <= rows(); from += BLOCK) {
      boolean nearTheBand = from < subcarriers + 2 * BLOCK || from + 3 * BLOCK > rows();
      for (int lane = 0; lane < Batch.LANES && nearTheBand; lane++) {
        float sum = 0;
        for (int row = from; row < from + BLOCK; row++) {
          sum += bins.power(row, lane);
        }
        thresholds[lane] = Math.min(thresholds[lane], OVER_QUIETEST * sum / BLOCK);
      }
    }
  }
}
