package periscope.sources.waveform;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import periscope.dsp.Batch;
import periscope.dsp.BatchFft;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Kernels;
import periscope.dsp.Taps;

/** How a symbol's bytes become the rows of its FFT. All threads share one. */
final class SymbolLayout {
  /** A symbol this near to a whole number of samples leaks under −45 dB at the band's edge. */
  private static final double WHOLE = 0.002;

  final int length;

  /** The stream's samples that a symbol takes, and how many of them lie before it. */
  final int inputs;

  final int lead;

  /** A symbol's length in the stream's samples. */
  final double body;

  /** Takes the converted samples to the FFT's rows, if they are not those already. */
  final @Nullable Taps resampler;

  /** Moves the lowest subcarrier to the first bin, in the FFT's order. */
  final ComplexMatrix shift;

  /** By row that is converted, its sample. */
  private final int[] order;

  private final ComplexMatrix ramp;

  /**
   * The samples that the FFT wants together are kept together: every so many, from the first on,
   * and then those from the second on.
   */
  private final int runs;

  /** Where the transposed words of a strand are kept. */
  final class Words {
    /** The floats from one channel to the next. */
    final int pitch;

    /** By word of the strand's symbol. */
    final int[] places;

    /** By row that is converted, where the first channel's sample is. */
    final int[] byRow;

    Words(IqStream.Strand strand) {
      int parts = strand.format().bytes() / 4;
      // The spare sample keeps the runs off each other's cache sets.
      IntUnaryOperator place =
          sample -> (sample % runs * (inputs / runs + 1) + sample / runs) * parts * Batch.LANES;
      pitch = (inputs + runs + 1) * parts * Batch.LANES;
      int inSample = strand.channels() * parts;
      places = new int[inputs * inSample + 1];
      Arrays.setAll(
          places,
          word ->
              place.applyAsInt(word / inSample)
                  + word % inSample / parts * pitch
                  + word % parts * Batch.LANES);
      // An odd count takes one word more.
      places[places.length - 1] = pitch - Batch.LANES;
      byRow = Arrays.stream(order).map(place).toArray();
    }
  }

  /** Makes it for a band of so many bins, whose lowest lies so many below the middle. */
  SymbolLayout(IqWindow window, OfdmFrame frame, int bins, int below) {
    length = lengthOf(window, frame);
    body = frame.fftLength() * window.step;
    var fft = new BatchFft(Kernels.fastest(), length);
    boolean whole = Math.abs(body - length) < WHOLE;
    int reach = Resampler.reach(bins / body);
    resampler = whole ? null : Resampler.taps(length, reach, row -> fft.order[row] * body / length);
    lead = whole ? 0 : reach - 1;
    inputs = whole ? length : (int) body + 2 * reach + 1;
    order = whole ? fft.order : IntStream.range(0, inputs).toArray();
    runs = whole ? fft.runs() : 1;
    ramp = new ComplexMatrix(1, inputs);
    shift = new ComplexMatrix(1, length);
    for (int row = 0; row < length; row++) {
      shift.setPolar(0, row, 1, 2 * Math.PI * below * fft.order[row] / length);
    }
  }

  /** A symbol that is a whole number of the stream's samples needs no resampling. */
  static int lengthOf(IqWindow window, OfdmFrame frame) {
    double body = frame.fftLength() * window.step;
    int whole = (int) Math.round(body);
    return Math.abs(body - whole) < WHOLE && BatchFft.isQuick(whole) ? whole : frame.fftLength();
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
