package periscope.dsp;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * A {@link Zoom} as a convolution with a chirp (Bluestein's algorithm), by FFTs that take a signal
 * in each lane. Long inputs go in sections, which keeps the FFT short where the outputs are few.
 *
 * <p>The way back is the forward FFT of the conjugates, so the later factors are conjugated too.
 */
final class ChirpZ implements Zoom.Block {
  // Cycles for a row: in one pass, and in a product with a chirp. From TransformBenchmark.
  private static final double PASS_CYCLES = 7;
  private static final double CHIRP_CYCLES = 8;

  private final BatchKernels kernels;
  private final Lanes lanes;
  private final BatchFft fft;
  private final int inputs;

  // By section and row of the FFT: where its input lies, and the chirp that it is multiplied by.
  private final int[][] places;
  private final ComplexMatrix[] before;

  /** The chirp's spectrum, for each section. */
  private final ComplexMatrix filters;

  // The same for the way back, and for the outputs.
  private final int[] bins;
  private final ComplexMatrix between;
  private final int[] inOrder;
  private final ComplexMatrix after;

  private final Work work;
  private final BatchFft.Loader forwards = this::loadSection;
  private final BatchFft.Loader backwards = this::loadSpectrum;
  private int section;

  /** The batches, which all the bands of one thread share. */
  static final class Work {
    private final Batch signals;
    private final Batch spectrum;
    private final Batch sum;
    private final Batch unused = new Batch(1);

    Work(Zoom zoom) {
      int length = bestLength(zoom);
      signals = new Batch(Math.max(length, zoom.inputs()));
      spectrum = new Batch(length);
      sum = sections(zoom, length) == 1 ? spectrum : new Batch(length);
    }
  }

  ChirpZ(Kernels kernels, Zoom zoom, Work work) {
    this.kernels = kernels.batches();
    this.work = work;
    lanes = new Lanes(kernels, zoom.inputs());
    inputs = zoom.inputs();
    int length = bestLength(zoom);
    int taken = length - zoom.outputs() + 1;
    fft = new BatchFft(kernels, length);
    double half = zoom.stepRad() / 2;
    places = new int[sections(zoom, length)][length];
    before = new ComplexMatrix[places.length];
    filters = new ComplexMatrix(places.length, length);
    for (int part = 0; part < places.length; part++) {
      before[part] = new ComplexMatrix(1, length);
      int first = part * taken;
      for (int row = 0; row < length; row++) {
        int n = first + fft.order[row];
        if (fft.order[row] < taken && n < inputs) {
          places[part][row] = n * Batch.ROW;
          before[part].setPolar(0, row, zoom.weights()[n], (zoom.firstRad() + half * n) * n);
        }
      }
      transformChirp(part, first, half, zoom.outputs());
    }
    bins = Arrays.stream(fft.order).map(bin -> bin * Batch.ROW).toArray();
    between = ComplexMatrix.row(length, row -> 1);
    // A lone section is filtered on its way back.
    for (int row = 0; row < length && places.length == 1; row++) {
      between.set(0, row, filters.re[fft.order[row]], -filters.im[fft.order[row]]);
    }
    inOrder = IntStream.range(0, zoom.outputs()).map(k -> k * Batch.ROW).toArray();
    after = new ComplexMatrix(1, zoom.outputs());
    for (int k = 0; k < after.columns; k++) {
      after.setPolar(
          0,
          k,
          1.0 / length,
          half * k * k - zoom.middle() * (zoom.firstRad() + k * zoom.stepRad()));
    }
  }

  private void transformChirp(int part, int firstInput, double half, int outputs) {
    Batch chirp = work.spectrum;
    fft.forward(
        chirp,
        (first, end) -> {
          for (int row = first; row < end; row++) {
            double lag = fft.order[row] - (fft.order[row] < outputs ? 0 : chirp.rows) - firstInput;
            Arrays.fill(chirp.values, row * Batch.ROW, (row + 1) * Batch.ROW, 0);
            chirp.set(row, 0, Math.cos(half * lag * lag), -Math.sin(half * lag * lag));
          }
        });
    for (int bin = 0; bin < chirp.rows; bin++) {
      filters.set(part, bin, chirp.re(bin, 0), chirp.im(bin, 0));
    }
  }

  static double cycles(Zoom zoom) {
    return cycles(zoom, bestLength(zoom));
  }

  /** Tries the powers of two, and those times three and five. */
  private static int bestLength(Zoom zoom) {
    return IntStream.iterate(
            4, power -> power < 8 * (zoom.inputs() + zoom.outputs()), power -> 2 * power)
        .flatMap(power -> IntStream.of(power, 3 * power, 5 * power))
        .filter(length -> length > zoom.outputs())
        .boxed()
        .min(Comparator.comparingDouble(length -> cycles(zoom, length)))
        .orElseThrow();
  }

  private static int sections(Zoom zoom, int length) {
    return (zoom.inputs() + length - zoom.outputs()) / (length - zoom.outputs() + 1);
  }

  private static double cycles(Zoom zoom, int length) {
    int sections = sections(zoom, length);

    int passes = (Integer.numberOfTrailingZeros(length) + 1) / 2 + Integer.bitCount(length) - 1;
    return length
        * ((sections + 1) * (PASS_CYCLES * passes + CHIRP_CYCLES)
            + (sections > 1 ? sections * CHIRP_CYCLES : 0));
  }

  @Override
  public void columns(ComplexMatrix in, int inColumn, int width, ComplexMatrix out, int outColumn) {
    for (int lane = 0; lane < width; lane += Batch.LANES) {
      for (int n = 0, from = inColumn + lane; n < inputs; n++, from += in.stride) {
        System.arraycopy(in.re, from, work.signals.values, n * Batch.ROW, Batch.LANES);
        System.arraycopy(
            in.im, from, work.signals.values, n * Batch.ROW + Batch.LANES, Batch.LANES);
      }
      transform().copyColumns(after.columns, out, outColumn + lane);
    }
  }

  @Override
  public void rows(ComplexMatrix in, int first, int count, ComplexMatrix out) {
    for (int row = first; row < first + count; row += Batch.LANES) {
      lanes.load(in, row, work.signals);
      lanes.store(transform(), out, row);
    }
  }

  private Batch transform() {
    for (section = 0; section < places.length; section++) {
      fft.forward(work.spectrum, forwards);
      if (places.length > 1) {
        kernels.scale(work.spectrum, filters, section, section > 0, work.sum);
      }
    }
    fft.forward(work.signals, backwards);
    convert(work.signals, inOrder, 0, inOrder.length, -1, after, work.signals);
    return work.signals;
  }

  private void loadSection(int first, int end) {
    convert(work.signals, places[section], first, end, 1, before[section], work.spectrum);
  }

  private void loadSpectrum(int first, int end) {
    convert(work.sum, bins, first, end, -1, between, work.signals);
  }

  private void convert(
      Batch in, int[] from, int first, int end, float sign, ComplexMatrix factors, Batch out) {
    kernels.convert(
        in.values, SampleFormat.CF32, 0, from, first, end, 0, 0, sign, factors, work.unused, out);
  }
}
