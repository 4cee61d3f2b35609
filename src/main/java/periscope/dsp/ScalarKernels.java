package periscope.dsp;

import java.util.Arrays;

/** The plain statement of each kernel: the fallback, and the oracle for the vector kernels. */
final class ScalarKernels implements Kernels {
  private static final BatchKernels BATCHES = new ScalarBatchKernels();

  /** Keeps a zero from being divided by zero, and is far below any normalised power. */
  static final float LEAST_POWER = 1e-30f;

  private static final int WIDTH = ComplexMatrix.WIDEST_VECTOR;

  @Override
  public void combine(
      Samples in, ComplexMatrix weights, float gain, boolean add, ComplexMatrix out) {
    for (int n = 0; n < in.symbols; n++) {
      for (int q = 0; q < in.subcarriers; q++) {
        float re = 0;
        float im = 0;
        for (int p = 0; p < in.planes; p++) {
          int i = in.index(p, n, q);
          re += in.re(i) * weights.re(p, q) - in.im(i) * weights.im(p, q);
          im += in.re(i) * weights.im(p, q) + in.im(i) * weights.re(p, q);
        }
        out.set(n, q, gain * re + (add ? out.re(n, q) : 0), gain * im + (add ? out.im(n, q) : 0));
      }
    }
  }

  @Override
  public void project(
      ComplexMatrix signal, Samples in, float gain, ComplexMatrix sums, float[] energies) {
    for (int p = 0; p < in.planes; p++) {
      for (int q = 0; q < in.subcarriers; q++) {
        float re = 0;
        float im = 0;
        float energy = 0;
        for (int n = 0; n < in.symbols; n++) {
          float xRe = gain * in.re(in.index(p, n, q));
          float xIm = gain * in.im(in.index(p, n, q));
          re += signal.re(n, q) * xRe + signal.im(n, q) * xIm;
          im += signal.im(n, q) * xRe - signal.re(n, q) * xIm;
          energy += xRe * xRe + xIm * xIm;
        }
        sums.set(p, q, re, im);
        energies[p * sums.stride + q] = energy;
      }
    }
  }

  @Override
  public void demodulate(ComplexMatrix signal, ComplexMatrix reference, ComplexMatrix out) {
    for (int i = 0; i < signal.rows * signal.stride; i++) {
      float re = signal.re[i] * reference.re[i] + signal.im[i] * reference.im[i];
      out.im[i] = signal.im[i] * reference.re[i] - signal.re[i] * reference.im[i];
      out.re[i] = re;
    }
  }

  @Override
  public void modulate(
      ComplexMatrix in,
      ComplexMatrix byRow,
      ComplexMatrix byColumn,
      boolean add,
      ComplexMatrix out) {
    for (int n = 0; n < in.rows; n++) {
      for (int q = 0, i = n * in.stride; q < in.columns; q++, i++) {
        float byRe = byRow.re[n] * byColumn.re[q] - byRow.im[n] * byColumn.im[q];
        float byIm = byRow.re[n] * byColumn.im[q] + byRow.im[n] * byColumn.re[q];
        float re = in.re[i] * byRe - in.im[i] * byIm;
        float im = in.re[i] * byIm + in.im[i] * byRe;
        out.re[i] = add ? out.re[i] + re : re;
        out.im[i] = add ? out.im[i] + im : im;
      }
    }
  }

  @Override
  public void foldProducts(
      ComplexMatrix a, ComplexMatrix b, ComplexMatrix byColumn, ComplexMatrix out) {
    out.clear();
    for (int n = 0; n < a.rows; n++) {
      for (int q = 0, i = n * a.stride; q < a.columns; q++, i++) {
        int to = n * out.stride + q % WIDTH;
        float re = a.re[i] * b.re[i] + a.im[i] * b.im[i];
        float im = a.im[i] * b.re[i] - a.re[i] * b.im[i];
        float termRe = re * byColumn.re[q] - im * byColumn.im[q];
        float termIm = re * byColumn.im[q] + im * byColumn.re[q];
        out.re[to] += termRe;
        out.im[to] += termIm;
        out.re[to + WIDTH] += termRe * byColumn.re(1, q);
        out.im[to + WIDTH] += termIm * byColumn.re(1, q);
        out.re[to + 2 * WIDTH] += (float) a.power(n, q) * byColumn.re[q];
      }
    }
  }

  @Override
  public void foldPowers(ComplexMatrix a, ComplexMatrix byColumn, ComplexMatrix out) {
    Arrays.fill(out.re, 0);
    for (int n = 0; n < a.rows; n++) {
      for (int q = 0; q < a.columns; q++) {
        float term = (float) a.power(n, q) * byColumn.re[q];
        for (int order = 0; order < 3; order++, term *= byColumn.re(1, q)) {
          out.re[n * out.stride + order * WIDTH + q % WIDTH] += term;
        }
      }
    }
  }

  @Override
  public void subtract(ComplexMatrix a, ComplexMatrix b, ComplexMatrix out) {
    for (int i = 0; i < a.rows * a.stride; i++) {
      out.re[i] = a.re[i] - b.re[i];
      out.im[i] = a.im[i] - b.im[i];
    }
  }

  @Override
  public void turn(ComplexMatrix echo, RowRamps ramps, ComplexMatrix residual) {
    for (int n = 0; n < echo.rows; n++) {
      for (int q = 0, i = n * echo.stride; q < echo.columns; q++, i++) {
        float re = echo.re[i];
        float im = echo.im[i];
        echo.scale(n, q, ramps.byBlock.re(n, q / WIDTH), ramps.byBlock.im(n, q / WIDTH));
        echo.scale(n, q, ramps.byLane.re(n, q % WIDTH), ramps.byLane.im(n, q % WIDTH));
        residual.re[i] += echo.re[i] - re;
        residual.im[i] += echo.im[i] - im;
      }
    }
  }

  @Override
  public void addEcho(
      ComplexMatrix reference,
      ComplexMatrix byRow,
      ComplexMatrix byColumn,
      ComplexMatrix residual,
      ComplexMatrix demodulated) {
    modulate(reference, byRow, byColumn, true, residual);
    demodulate(residual, reference, demodulated);
  }

  @Override
  public BlockKernels blocks() {
    return new ScalarBlockKernels();
  }

  @Override
  public BatchKernels batches() {
    return BATCHES;
  }

  @Override
  public Kernels sharedBy(Team team) {
    return this;
  }

  @Override
  public void beamPower(ComplexMatrix in, ComplexMatrix weights, int weightRow, float[] out) {
    for (int column = 0; column < in.stride; column++) {
      float re = 0;
      float im = 0;
      for (int row = 0; row < in.rows; row++) {
        re +=
            in.re(row, column) * weights.re(weightRow, row)
                - in.im(row, column) * weights.im(weightRow, row);
        im +=
            in.re(row, column) * weights.im(weightRow, row)
                + in.im(row, column) * weights.re(weightRow, row);
      }
      out[column] = re * re + im * im;
    }
  }

  @Override
  public void keepPhase(ComplexMatrix values) {
    for (int i = 0; i < values.rows * values.stride; i++) {
      float power = values.re[i] * values.re[i] + values.im[i] * values.im[i];
      float inverse = 1 / (float) Math.sqrt(power + LEAST_POWER);
      values.re[i] *= inverse;
      values.im[i] *= inverse;
    }
  }

  @Override
  public void columnProducts(ComplexMatrix a, ComplexMatrix b, float[] out) {
    Arrays.fill(out, 0, a.stride, 0);
    for (int row = 0; row < a.rows; row++) {
      for (int column = 0; column < a.columns; column++) {
        out[column] +=
            a.re(row, column) * b.re(row, column) + a.im(row, column) * b.im(row, column);
      }
    }
  }

  @Override
  public void multiply(ComplexMatrix a, ComplexMatrix b, ComplexMatrix out) {
    for (int row = 0; row < a.rows; row++) {
      int to = row * out.stride;
      Arrays.fill(out.re, to, to + b.stride, 0);
      Arrays.fill(out.im, to, to + b.stride, 0);
      for (int k = 0; k < a.columns; k++) {
        float re = a.re(row, k);
        float im = a.im(row, k);
        int from = k * b.stride;
        for (int column = 0; column < b.columns; column++) {
          out.re[to + column] += re * b.re[from + column] - im * b.im[from + column];
          out.im[to + column] += re * b.im[from + column] + im * b.re[from + column];
        }
      }
    }
  }

  @Override
  public String toString() {
    return "scalar kernels";
  }
}
