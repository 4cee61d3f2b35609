package periscope.sources.waveform;

import static periscope.sources.waveform.LteSequence.COMB;
import static periscope.sources.waveform.LteSequence.SLOTS;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Kernels;
import periscope.dsp.Samples;

/**
 * Finds an LTE cell by trying every number, slot and centre on its pilots. Neighbouring pilots have
 * nearly one channel, so their products need neither that nor the synchronisation signals.
 */
final class LteSearch {
  /** The carriers' resource blocks (TS 36.101, table 5.6-1). */
  private static final int[] BLOCKS = {6, 15, 25, 50, 75, 100};

  private static final int NUMBERS = 504;

  /** An oscillator that is 50 ppm off moves a cell at 2.7 GHz by so many subcarriers. */
  private static final int MOST_SHIFT = 9;

  private static final int SHIFTS = 2 * MOST_SHIFT + 1;
  // With so many pilots a side and loud slots, the measured cell, 3 dB above its noise, stands
  // about 100 high.
  private static final int PILOTS_SEARCHED = 20;
  private static final int SLOTS_SEARCHED = 8;

  /** Over the mean of all 190,000 guesses, of which noise takes the best to 13. */
  private static final double STANDS_OUT = 30;

  /**
   * A cell that was found.
   *
   * @param origin the sample at which one of its slots starts
   * @param slot which of the frame's twenty that is
   * @param centre how many subcarriers it lies above the tuning
   */
  record Cell(int number, int origin, int slot, int centre, int blocks, double score) {}

  /** By slot and subcarrier: the one a comb further up, times this one's conjugate. */
  private final ComplexMatrix products;

  private final int symbol;
  private final double[] loudness;
  private final float[] sumsRe = new float[SHIFTS];
  private final float[] sumsIm = new float[SHIFTS];

  /** Takes one symbol of each slot. */
  private LteSearch(
      Demodulator demodulator, OfdmFrame frame, int channel, int samples, int origin, int symbol) {
    this.symbol = symbol;
    Samples heard =
        demodulator.spectra(
            channel,
            IntStream.iterate(
                    origin + frame.bodyStart(symbol) - frame.prefix() / 2,
                    at -> at + frame.fftLength() <= samples,
                    at -> at + frame.period())
                .toArray());
    loudness = new double[heard.symbols()];
    products = new ComplexMatrix(heard.symbols(), heard.subcarriers());
    for (int n = 0; n < heard.symbols(); n++) {
      for (int q = 0, i = heard.index(0, n, 0); q + COMB < heard.subcarriers(); q++, i++) {
        products.set(n, q, heard.re(i + COMB), heard.im(i + COMB));
        products.scale(n, q, heard.re(i), -heard.im(i));
        loudness[n] += Math.hypot(products.re(n, q), products.im(n, q));
      }
    }
    // Only the phases count, so that a tone or a burst weighs no more than a pilot.
    Kernels.fastest().keepPhase(products);
  }

  /**
   * Searches a window's channel, near the tuning and near another centre. The prefixes of a noisy
   * cell give its symbols, but not which of them starts a slot, so each is tried.
   *
   * @param offset what is known of the carrier's, in subcarriers
   */
  static Optional<Cell> find(
      OfdmFrame frame, IqWindow window, int channel, int origin, double offset, int otherCentre) {
    Optional<Cell> best = Optional.empty();
    var demodulator = Demodulator.ofWholeBand(window, frame);
    for (int centre :
        IntStream.of(0, otherCentre)
            .filter(it -> it == 0 || Math.abs(it) > MOST_SHIFT)
            .distinct()
            .toArray()) {
      demodulator.tune(offset + centre);
      for (int symbol = 0; symbol < frame.symbolsInPeriod(); symbol++) {
        int start =
            Math.floorMod(origin + frame.bodyStart(symbol) - frame.bodyStart(0), frame.period());
        Optional<Cell> found =
            new LteSearch(demodulator, frame, channel, window.filled, start, 0)
                .search(start, centre);
        // The sequences of some cells are alike, so a wrong symbol may fit one of those in part.
        if (found.isPresent() && found.get().score > best.map(Cell::score).orElse(0.0)) {
          Cell cell = found.get();
          int shift =
              new LteSearch(
                      demodulator, frame, channel, window.filled, start, LteSequence.SECOND_SYMBOL)
                  .ofPortZero(cell, cell.centre - centre);
          best =
              Optional.of(
                  new Cell(cell.number, start, cell.slot, centre + shift, cell.blocks, cell.score));
        }
      }
    }
    return best;
  }

  private Optional<Cell> search(int origin, int centre) {
    int side = Math.min(PILOTS_SEARCHED, mostASide());
    // A TDD cell's uplink slots are passed over.
    int[] loudest =
        IntStream.range(0, Math.min(SLOTS, products.rows))
            .boxed()
            .sorted(Comparator.comparingDouble(n -> -loudness[n]))
            .limit(side < PILOTS_SEARCHED ? SLOTS : SLOTS_SEARCHED)
            .mapToInt(n -> n)
            .toArray();
    var best = new Cell(0, origin, 0, 0, 0, 0);
    double highest = 0;
    double mean = 0;
    for (int number = 0; number < NUMBERS; number++) {
      boolean[][] sequences = sequences(number);
      for (int slot = 0; slot < SLOTS; slot++) {
        correlate(number, sequences, slot, loudest, -side, side);
        for (int shift = -MOST_SHIFT; shift <= MOST_SHIFT; shift++) {
          double score = score(shift);
          mean += score / (NUMBERS * SLOTS * SHIFTS);
          best = score > highest ? new Cell(number, origin, slot, shift, 0, score) : best;
          highest = Math.max(highest, score);
        }
      }
    }
    return highest > STANDS_OUT * mean
        ? Optional.of(
            new Cell(
                best.number, origin, best.slot, centre + best.centre, blocks(best), highest / mean))
        : Optional.empty();
  }

  /**
   * In a slot's first symbol, port 1 looks like port 0 of a cell half a comb aside. In this one it
   * does not.
   */
  private int ofPortZero(Cell cell, int shift) {
    int side = Math.min(cell.blocks, mostASide());
    correlate(
        cell.number,
        sequences(cell.number),
        cell.slot,
        IntStream.range(0, products.rows).toArray(),
        -side,
        side);
    int aside = shift + (cell.number % COMB < COMB / 2 ? -COMB / 2 : COMB / 2);
    return Math.abs(aside) <= MOST_SHIFT && score(aside) > score(shift) ? aside : shift;
  }

  /**
   * Returns the widest carrier whose outermost pilots are there, or as much of it as was captured.
   */
  private int blocks(Cell cell) {
    boolean[][] sequences = sequences(cell.number);
    int[] all = IntStream.range(0, products.rows).toArray();
    int blocks = BLOCKS[0];
    for (int i = 1; i < BLOCKS.length && BLOCKS[i - 1] + 1 < mostASide(); i++) {
      int outer = Math.min(BLOCKS[i], mostASide());
      var scores = new double[SLOTS];
      for (int slot = 0; slot < SLOTS; slot++) {
        for (int from : new int[] {-outer, BLOCKS[i - 1]}) {
          correlate(cell.number, sequences, slot, all, from, from + outer - BLOCKS[i - 1]);
          scores[slot] += score(cell.centre);
        }
      }
      double chance = (Arrays.stream(scores).sum() - scores[cell.slot]) / (SLOTS - 1);
      blocks = scores[cell.slot] > STANDS_OUT / 3 * chance ? outer : blocks;
    }
    return blocks;
  }

  private int mostASide() {
    return LteSequence.pilotsASide(products.columns - 2 * MOST_SHIFT - 2);
  }

  private boolean[][] sequences(int number) {
    return IntStream.range(0, SLOTS)
        .mapToObj(slot -> LteSequence.sequence(number, slot, symbol))
        .toArray(boolean[][]::new);
  }

  /** Sums some slots' products along a run of pilots, for every shift at once. */
  private void correlate(
      int number, boolean[][] sequences, int firstSlot, int[] slots, int from, int until) {
    Arrays.fill(sumsRe, 0);
    Arrays.fill(sumsIm, 0);
    for (int n : slots) {
      boolean[] bits = sequences[(firstSlot + n) % SLOTS];
      for (int pilot = from; pilot + 1 < until; pilot++) {
        // The unused centre puts one pair further apart, which is one product of many.
        int at =
            n * products.stride
                + products.columns / 2
                - MOST_SHIFT
                + LteSequence.subcarrier(number, symbol, pilot);
        int re =
            LteSequence.re(bits, pilot) * LteSequence.re(bits, pilot + 1)
                + LteSequence.im(bits, pilot) * LteSequence.im(bits, pilot + 1);
        int im =
            LteSequence.im(bits, pilot) * LteSequence.re(bits, pilot + 1)
                - LteSequence.re(bits, pilot) * LteSequence.im(bits, pilot + 1);
        for (int i = 0; i < SHIFTS; i++) {
          sumsRe[i] += products.re[at + i] * re - products.im[at + i] * im;
          sumsIm[i] += products.re[at + i] * im + products.im[at + i] * re;
        }
      }
    }
  }

  private double score(int shift) {
    double re = sumsRe[MOST_SHIFT + shift];
    double im = sumsIm[MOST_SHIFT + shift];
    return re * re + im * im;
  }
}
