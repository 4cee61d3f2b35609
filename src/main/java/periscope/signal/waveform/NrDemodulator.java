package periscope.signal.waveform;

import java.util.Arrays;
import java.util.stream.IntStream;
import periscope.io.replay.Conventions;
import periscope.signal.detect.Cpi;
import periscope.signal.dsp.Fft;
import periscope.signal.dsp.Samples;
import periscope.site.Radio;

/**
 * Turns one NR symbol into what was sent and what came back, subcarrier by subcarrier.
 *
 * <p>Nothing is divided. Where the reference holds only its own noise, nothing was sent, and it is
 * set to zero. A symbol with nothing in it may be the uplink's, so its echoes are left out as well.
 */
final class NrDemodulator {

  /** The subcarriers in a resource block. */
  private static final int BLOCK = 12;

  /**
   * The quietest block is about half the noise, and noise alone reaches thrice its mean once in a
   * million blocks.
   */
  private static final double OVER_QUIETEST = 8;

  /** A lone element, such as a pilot, must be this much above that again. */
  private static final double LONE = 5;

  private final Conventions conventions;
  private final int subcarriers;
  private final Fft fft;
  private final int[] bins;

  NrDemodulator(Radio radio, NrFrame frame, Conventions conventions) {
    this.conventions = conventions;
    subcarriers = radio.subcarriers();
    fft = new Fft(frame.fftLength());
    // The configured subcarriers come first, and the rest of the band after them.
    bins =
        IntStream.range(0, fft.length())
            .map(
                q ->
                    Math.floorMod(
                        (conventions.conjugate() ? -1 : 1) * (q - subcarriers / 2), fft.length()))
            .toArray();
  }

  /**
   * Fills a symbol of a CPI from the samples at an FFT's start. Says whether anything was sent in
   * it.
   */
  boolean demodulate(float[][] channels, int reference, int at, int symbol, Cpi cpi) {
    transform(channels[reference], at);
    double threshold = OVER_QUIETEST * quietestOutside();
    boolean any = false;
    for (int from = 0; from < subcarriers; from += BLOCK) {
      int until = Math.min(subcarriers, from + BLOCK);
      boolean sent = meanPower(from, until) > threshold;
      for (int q = from; q < until; q++) {
        boolean kept = sent || fft.power(bins[q]) > LONE * threshold;
        put(cpi.streams, 0, symbol, q, kept);
        any |= kept;
      }
    }
    for (int antenna = 0; antenna < cpi.received.planes(); antenna++) {
      if (any) {
        transform(channels[antenna < reference ? antenna : antenna + 1], at);
      }
      for (int q = 0; q < subcarriers; q++) {
        put(cpi.received, antenna, symbol, q, any);
      }
    }
    return any;
  }

  /** Returns how many subcarriers around the carrier hold signal in the symbols at these starts. */
  int occupied(float[] reference, int[] starts) {
    var powers = new double[fft.length()];
    for (int start : starts) {
      transform(reference, start);
      Arrays.setAll(powers, bin -> Math.max(powers[bin], fft.power(bin)));
    }
    double least = Arrays.stream(powers).max().orElse(0) / 10;
    return IntStream.range(0, powers.length)
        .filter(bin -> powers[bin] > least)
        .map(bin -> 2 * (bin < powers.length / 2 ? bin + 1 : powers.length - bin))
        .max()
        .orElse(0);
  }

  /** The guard band shows the reference's noise; a neighbouring carrier may fill some of it. */
  private double quietestOutside() {
    double quietest = Double.POSITIVE_INFINITY;
    for (int from = subcarriers; from + BLOCK <= bins.length; from += BLOCK) {
      quietest = Math.min(quietest, meanPower(from, from + BLOCK));
    }
    return Double.isInfinite(quietest) ? 0 : quietest;
  }

  private double meanPower(int from, int until) {
    double sum = 0;
    for (int q = from; q < until; q++) {
      sum += fft.power(bins[q]);
    }
    return sum / (until - from);
  }

  private void put(Samples into, int plane, int symbol, int q, boolean kept) {
    into.set(
        into.index(plane, symbol, q),
        kept ? fft.pairs[2 * bins[q]] : 0,
        kept ? conventions.imaginary(fft.pairs[2 * bins[q] + 1]) : 0);
  }

  private void transform(float[] pairs, int at) {
    System.arraycopy(pairs, 2 * at, fft.pairs, 0, fft.pairs.length);
    fft.forward();
  }
}
