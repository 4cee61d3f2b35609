package periscope.dsp;

import static periscope.dsp.Batch.LANES;
import static periscope.dsp.Batch.ROW;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** The plain statement of each of the {@link BatchKernels}. */
final class ScalarBatchKernels implements BatchKernels {
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(float[].class, ByteOrder.LITTLE_ENDIAN);

  @Override
  public void transpose(
      byte[] in, int[] starts, int from, int[] places, int first, int end, float[] out, int to) {
    for (int lane = 0; lane < LANES; lane++) {
      for (int i = first; i < end + (end - first) % 2; i++) {
        out[to + places[i] + lane] = (float) WORDS.get(in, starts[lane] + from + 4 * (i - first));
      }
    }
  }

  @Override
  public void transpose(
      float[] in, int[] starts, int from, int[] places, int first, int end, float[] out, int to) {
    for (int lane = 0; lane < LANES; lane++) {
      for (int i = first; i < end + (end - first) % 2; i++) {
        out[to + places[i] + lane] = in[starts[lane] + from + i - first];
      }
    }
  }

  @Override
  public void convert(
      float[] words,
      SampleFormat format,
      int from,
      int[] places,
      int first,
      int end,
      float meanRe,
      float meanIm,
      float imaginarySign,
      ComplexMatrix factors,
      Batch sums,
      Batch out) {
    boolean floats = format == SampleFormat.CF32;
    for (int row = first; row < end; row++) {
      for (int lane = 0, at = from + places[row]; lane < LANES; lane++, at++) {
        int pair = Float.floatToRawIntBits(words[at]);
        float re = floats ? words[at] : (short) pair;
        float im = floats ? words[at + LANES] : pair >> 16;
        sums.set(0, lane, sums.re(0, lane) + re, sums.im(0, lane) + im);
        out.set(row, lane, re - meanRe, imaginarySign * (im - meanIm));
        out.scale(row, lane, factors.re[row], factors.im[row]);
      }
    }
  }

  @Override
  public void butterflies(
      Batch batch, int first, int end, int radix, int span, float[] twiddles, Batch scratch) {
    int roots = 2 * span * (radix - 1);
    for (int group = first; group < end; group += radix * span) {
      for (int j = 0; j < span; j++) {
        for (int k = 0, at = 2 * j * (radix - 1) - 2; k < radix; k++, at += 2) {
          System.arraycopy(
              batch.values, (group + j + k * span) * ROW, scratch.values, k * ROW, ROW);
          for (int lane = 0; lane < LANES && k > 0; lane++) {
            scratch.scale(k, lane, twiddles[at], twiddles[at + 1]);
          }
        }
        for (int i = 0; i < radix * LANES; i++) {
          int bin = i / LANES;
          int lane = i % LANES;
          float re = 0;
          float im = 0;
          for (int k = 0, root = 0;
              k < radix;
              k++, root += root + bin < radix ? bin : bin - radix) {
            float cos = twiddles[roots + 2 * root];
            float sin = twiddles[roots + 2 * root + 1];
            re += scratch.re(k, lane) * cos - scratch.im(k, lane) * sin;
            im += scratch.re(k, lane) * sin + scratch.im(k, lane) * cos;
          }
          batch.set(group + j + bin * span, lane, re, im);
        }
      }
    }
  }

  @Override
  public void filter(Batch in, Taps taps, Batch out) {
    for (int m = 0, to = 0; m < taps.outputs; m++, to += ROW) {
      Arrays.fill(out.values, to, to + ROW, 0);
      for (int t = 0, from = taps.first[m] * ROW; t < taps.length; t++, from += ROW) {
        for (int i = 0; i < ROW; i++) {
          out.values[to + i] += taps.weights[m * taps.length + t] * in.values[from + i];
        }
      }
    }
  }

  @Override
  public void convolve(float[] in, int from, float[] taps, int count, float[] out, int to) {
    for (int j = 0; j < (count + LANES - 1) / LANES * LANES; j++) {
      float sum = 0;
      for (int t = 0; t < taps.length; t++) {
        sum += taps[t] * in[from + j + t];
      }
      out[to + j] = sum;
    }
  }

  @Override
  public void scale(Batch in, ComplexMatrix factors, int row, boolean add, Batch out) {
    for (int q = 0; q < factors.columns; q++) {
      float re = factors.re(row, q);
      float im = factors.im(row, q);
      for (int lane = 0; lane < LANES; lane++) {
        out.set(
            q,
            lane,
            in.re(q, lane) * re - in.im(q, lane) * im + (add ? out.re(q, lane) : 0),
            in.re(q, lane) * im + in.im(q, lane) * re + (add ? out.im(q, lane) : 0));
      }
    }
  }

  @Override
  public void gate(Batch batch, int rows, int block, float[] thresholds, float lone) {
    for (int from = 0; from < rows; from += block) {
      int until = Math.min(rows, from + block);
      for (int lane = 0; lane < LANES; lane++) {
        float sum = 0;
        for (int q = from; q < until; q++) {
          sum += batch.power(q, lane);
        }
        for (int q = from; q < until && sum <= thresholds[lane] * (until - from); q++) {
          if (batch.power(q, lane) <= lone * thresholds[lane]) {
            batch.set(q, lane, 0, 0);
          }
        }
      }
    }
  }

  @Override
  public void measure(
      Batch echo,
      Batch sent,
      ComplexMatrix scene,
      int row,
      Batch reference,
      ComplexMatrix byRow,
      int every,
      Batch sums) {
    Arrays.fill(sums.values, 0);
    for (int q = 0; q < scene.columns; q += every) {
      float x = byRow.im[q];
      for (int lane = 0; lane < LANES; lane++) {
        float sRe = sent.re(q, lane) * scene.re(row, q) - sent.im(q, lane) * scene.im(row, q);
        float sIm = sent.re(q, lane) * scene.im(row, q) + sent.im(q, lane) * scene.re(row, q);
        float rRe = echo.re(q, lane) - sRe;
        float rIm = echo.im(q, lane) - sIm;
        float w = byRow.re[q] * reference.power(q, lane);
        float re = w * (rRe * sRe + rIm * sIm);
        float im = w * (rIm * sRe - rRe * sIm);
        float energy = w * (sRe * sRe + sIm * sIm);
        add(sums, 0, lane, re, im);
        add(sums, 1, lane, re * x, im * x);
        add(sums, 2, lane, energy, energy * x);
        add(sums, 3, lane, energy * x * x, w * (rRe * rRe + rIm * rIm));
        add(sums, 4, lane, w, w * w);
      }
    }
  }

  @Override
  public void cancel(
      Batch echo,
      Batch sent,
      ComplexMatrix scene,
      int row,
      Batch reference,
      ComplexMatrix byRow,
      Batch byLane,
      Batch out) {
    for (int q = 0; q < scene.columns; q++) {
      for (int lane = 0; lane < LANES; lane++) {
        float sRe = sent.re(q, lane) * scene.re(row, q) - sent.im(q, lane) * scene.im(row, q);
        float sIm = sent.re(q, lane) * scene.im(row, q) + sent.im(q, lane) * scene.re(row, q);
        float gRe = byLane.re(1, lane) + byLane.re(2, lane) * byRow.im[q];
        float gIm = byLane.im(1, lane) + byLane.im(2, lane) * byRow.im[q];
        out.set(q, lane, echo.re(q, lane), echo.im(q, lane));
        out.scale(q, lane, byLane.re(0, lane), byLane.im(0, lane));
        add(out, q, lane, sIm * gIm - sRe * gRe, -sRe * gIm - sIm * gRe);
        out.scale(
            q, lane, byRow.re[q] * reference.re(q, lane), -byRow.re[q] * reference.im(q, lane));
      }
    }
  }

  @Override
  public void powers(
      Batch reference, float[] weights, ComplexMatrix byRow, float share, Batch other, Batch out) {
    for (int q = 0; q < byRow.columns; q++) {
      for (int lane = 0; lane < LANES; lane++) {
        out.set(
            q,
            lane,
            weights[lane] * byRow.re[q] * reference.power(q, lane),
            share * other.power(q, lane));
      }
    }
  }

  @Override
  public void fold(Batch batch, int rows, float[] pairs) {
    float[] values = batch.values;
    for (int i = 0, at = 0; i < 2 * rows; i++, at += LANES) {
      for (int apart = 1; apart < LANES; apart *= 2) {
        for (int lane = 0; lane < LANES; lane += 2 * apart) {
          values[at + lane] += values[at + lane + apart];
        }
      }
      pairs[i] += values[at];
    }
  }

  private static void add(Batch to, int row, int lane, float re, float im) {
    to.set(row, lane, to.re(row, lane) + re, to.im(row, lane) + im);
  }
}
