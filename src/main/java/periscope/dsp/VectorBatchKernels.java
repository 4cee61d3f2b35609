package periscope.dsp;

import static jdk.incubator.vector.VectorOperators.LE;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorSpecies;

/**
 * The {@link BatchKernels} on the Vector API; {@link VectorKernels} says why they have no helpers.
 */
final class VectorBatchKernels implements BatchKernels {
  private static final VectorSpecies<Float> FLOATS = VectorKernels.FLOATS;
  private static final int LANES = FLOATS.length();
  private static final int ROW = 2 * LANES;
  private static final float[] ZEROS = new float[ROW];

  @Override
  public void transpose(
      byte[] in, int[] starts, int from, int[] places, int first, int end, float[] out, int to) {
    VectorLaneKernels.transpose(in, starts, from, places, first, end, out, to);
  }

  @Override
  public void transpose(
      float[] in, int[] starts, int from, int[] places, int first, int end, float[] out, int to) {
    VectorLaneKernels.transpose(in, starts, from, places, first, end, out, to);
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
    if (format == SampleFormat.CF32) {
      VectorLaneKernels.convertCf32(
          words,
          from,
          places,
          first,
          end,
          meanRe,
          meanIm,
          imaginarySign,
          factors,
          sums.values,
          out.values);
    } else {
      VectorLaneKernels.convertCi16(
          words,
          from,
          places,
          first,
          end,
          meanRe,
          meanIm,
          imaginarySign,
          factors,
          sums.values,
          out.values);
    }
  }

  @Override
  public void butterflies(
      Batch batch, int first, int end, int radix, int span, float[] twiddles, Batch scratch) {
    float[] v = batch.values;
    if (span == 1 && radix >= 3 && radix <= 5) {
      switch (radix) {
        case 3 -> VectorFftKernels.firstRadix3(v, first, end);
        case 4 -> VectorFftKernels.firstRadix4(v, first, end);
        default -> VectorFftKernels.firstRadix5(v, first, end);
      }
    } else if (radix == 4) {
      VectorFftKernels.radix4(v, first, end, span, twiddles);
    } else if (radix == 2) {
      VectorFftKernels.radix2(v, first, end, span, twiddles);
    } else {
      for (int group = first; group < end; group += radix * span) {
        VectorFftKernels.oddRadix(v, group, radix, span, twiddles, scratch.values);
      }
    }
  }

  @Override
  public void filter(Batch in, Taps taps, Batch out) {
    float[] v = in.values;
    float[] weights = taps.weights;
    for (int m = 0, t = 0; m < taps.outputs; m++) {
      FloatVector evenRe = FloatVector.zero(FLOATS),
          evenIm = evenRe,
          oddRe = evenRe,
          oddIm = evenRe;
      int at = taps.first[m] * ROW;
      for (int end = t + taps.length; t != end; t += 2, at += 2 * ROW) {
        FloatVector even = FloatVector.broadcast(FLOATS, weights[t]);
        FloatVector odd = FloatVector.broadcast(FLOATS, weights[t + 1]);
        evenRe = FloatVector.fromArray(FLOATS, v, at).fma(even, evenRe);
        evenIm = FloatVector.fromArray(FLOATS, v, at + LANES).fma(even, evenIm);
        oddRe = FloatVector.fromArray(FLOATS, v, at + ROW).fma(odd, oddRe);
        oddIm = FloatVector.fromArray(FLOATS, v, at + ROW + LANES).fma(odd, oddIm);
      }
      evenRe.add(oddRe).intoArray(out.values, m * ROW);
      evenIm.add(oddIm).intoArray(out.values, m * ROW + LANES);
    }
  }

  @Override
  public void convolve(float[] in, int from, float[] taps, int count, float[] out, int to) {
    int j = 0;
    // Four sums at a time share each tap, and do not wait for each other.
    for (; j + 3 * LANES < count; j += 4 * LANES) {
      FloatVector a = FloatVector.zero(FLOATS), b = a, c = a, d = a;
      for (int t = 0, at = from + j; t != taps.length; t++, at++) {
        FloatVector tap = FloatVector.broadcast(FLOATS, taps[t]);
        a = FloatVector.fromArray(FLOATS, in, at).fma(tap, a);
        b = FloatVector.fromArray(FLOATS, in, at + LANES).fma(tap, b);
        c = FloatVector.fromArray(FLOATS, in, at + 2 * LANES).fma(tap, c);
        d = FloatVector.fromArray(FLOATS, in, at + 3 * LANES).fma(tap, d);
      }
      a.intoArray(out, to + j);
      b.intoArray(out, to + j + LANES);
      c.intoArray(out, to + j + 2 * LANES);
      d.intoArray(out, to + j + 3 * LANES);
    }
    for (; j < count; j += LANES) {
      FloatVector sum = FloatVector.zero(FLOATS);
      for (int t = 0; t != taps.length; t++) {
        sum =
            FloatVector.fromArray(FLOATS, in, from + j + t)
                .fma(FloatVector.broadcast(FLOATS, taps[t]), sum);
      }
      sum.intoArray(out, to + j);
    }
  }

  @Override
  public void scale(Batch in, ComplexMatrix factors, int row, boolean add, Batch out) {
    float[] base = add ? out.values : ZEROS;
    int mask = add ? -1 : 0;
    for (int q = 0, from = row * factors.stride; q < factors.columns; q++) {
      FloatVector xRe = FloatVector.fromArray(FLOATS, in.values, q * ROW),
          xIm = FloatVector.fromArray(FLOATS, in.values, q * ROW + LANES);
      FloatVector cos = FloatVector.broadcast(FLOATS, factors.re[from + q]);
      FloatVector sin = FloatVector.broadcast(FLOATS, factors.im[from + q]);
      FloatVector baseRe = FloatVector.fromArray(FLOATS, base, (q * ROW & mask)),
          baseIm = FloatVector.fromArray(FLOATS, base, (q * ROW & mask) + LANES);
      xRe.fma(cos, baseRe).sub(xIm.mul(sin)).intoArray(out.values, q * ROW);
      xRe.fma(sin, xIm.fma(cos, baseIm)).intoArray(out.values, q * ROW + LANES);
    }
  }

  @Override
  public void gate(Batch batch, int rows, int block, float[] thresholds, float lone) {
    float[] v = batch.values;
    for (int from = 0; from < rows; from += block) {
      int until = Math.min(rows, from + block);
      FloatVector sum = FloatVector.zero(FLOATS);
      for (int q = from; q < until; q++) {
        FloatVector xRe = FloatVector.fromArray(FLOATS, v, q * ROW),
            xIm = FloatVector.fromArray(FLOATS, v, q * ROW + LANES);
        sum = xRe.fma(xRe, xIm.mul(xIm)).add(sum);
      }
      FloatVector threshold = FloatVector.fromArray(FLOATS, thresholds, 0);
      FloatVector least =
          FloatVector.broadcast(FLOATS, -1)
              .blend(threshold.mul(lone), sum.compare(LE, threshold.mul(until - from)));
      for (int q = from; q < until; q++) {
        FloatVector xRe = FloatVector.fromArray(FLOATS, v, q * ROW),
            xIm = FloatVector.fromArray(FLOATS, v, q * ROW + LANES);
        VectorMask<Float> empty = xRe.fma(xRe, xIm.mul(xIm)).compare(LE, least);
        xRe.blend(0, empty).intoArray(v, q * ROW);
        xIm.blend(0, empty).intoArray(v, q * ROW + LANES);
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
    FloatVector alongRe = FloatVector.zero(FLOATS),
        alongIm = alongRe,
        slopeRe = alongRe,
        slopeIm = alongRe;
    FloatVector energy = alongRe,
        first = alongRe,
        second = alongRe,
        left = alongRe,
        weight = alongRe,
        squares = alongRe;
    for (int q = 0, from = row * scene.stride; q < scene.columns; q += every) {
      FloatVector xRe = FloatVector.fromArray(FLOATS, sent.values, q * ROW),
          xIm = FloatVector.fromArray(FLOATS, sent.values, q * ROW + LANES);
      FloatVector cos = FloatVector.broadcast(FLOATS, scene.re[from + q]);
      FloatVector sin = FloatVector.broadcast(FLOATS, scene.im[from + q]);
      FloatVector sRe = xRe.mul(cos).sub(xIm.mul(sin)), sIm = xRe.fma(sin, xIm.mul(cos));
      FloatVector rRe = FloatVector.fromArray(FLOATS, echo.values, q * ROW).sub(sRe);
      FloatVector rIm = FloatVector.fromArray(FLOATS, echo.values, q * ROW + LANES).sub(sIm);
      FloatVector cRe = FloatVector.fromArray(FLOATS, reference.values, q * ROW),
          cIm = FloatVector.fromArray(FLOATS, reference.values, q * ROW + LANES);
      FloatVector w = cRe.fma(cRe, cIm.mul(cIm)).mul(byRow.re[q]);
      FloatVector x = FloatVector.broadcast(FLOATS, byRow.im[q]);
      FloatVector re = rRe.fma(sRe, rIm.mul(sIm)).mul(w);
      FloatVector im = rIm.mul(sRe).sub(rRe.mul(sIm)).mul(w);
      FloatVector own = sRe.fma(sRe, sIm.mul(sIm)).mul(w);
      alongRe = re.add(alongRe);
      alongIm = im.add(alongIm);
      slopeRe = re.fma(x, slopeRe);
      slopeIm = im.fma(x, slopeIm);
      energy = own.add(energy);
      first = own.fma(x, first);
      second = own.mul(x).fma(x, second);
      left = rRe.fma(rRe, rIm.mul(rIm)).fma(w, left);
      weight = w.add(weight);
      squares = w.fma(w, squares);
    }
    alongRe.intoArray(sums.values, 0);
    alongIm.intoArray(sums.values, LANES);
    slopeRe.intoArray(sums.values, 2 * LANES);
    slopeIm.intoArray(sums.values, 3 * LANES);
    energy.intoArray(sums.values, 4 * LANES);
    first.intoArray(sums.values, 5 * LANES);
    second.intoArray(sums.values, 6 * LANES);
    left.intoArray(sums.values, 7 * LANES);
    weight.intoArray(sums.values, 8 * LANES);
    squares.intoArray(sums.values, 9 * LANES);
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
    boolean steady = true;
    for (int i = 0; i < 3 * ROW; i++) {
      steady &= byLane.values[i] == (i < 2 * ROW && i % ROW < LANES ? 1 : 0);
    }
    if (steady) {
      cancelSteady(echo, sent, scene, row, reference, byRow, out);
    } else {
      cancelUnsteady(echo, sent, scene, row, reference, byRow, byLane.values, out);
    }
  }

  private static void cancelSteady(
      Batch echo,
      Batch sent,
      ComplexMatrix scene,
      int row,
      Batch reference,
      ComplexMatrix byRow,
      Batch out) {
    for (int q = 0, from = row * scene.stride; q < scene.columns; q++) {
      FloatVector xRe = FloatVector.fromArray(FLOATS, sent.values, q * ROW),
          xIm = FloatVector.fromArray(FLOATS, sent.values, q * ROW + LANES);
      FloatVector cos = FloatVector.broadcast(FLOATS, scene.re[from + q]);
      FloatVector sin = FloatVector.broadcast(FLOATS, scene.im[from + q]);
      FloatVector sRe = xRe.mul(cos).sub(xIm.mul(sin)), sIm = xRe.fma(sin, xIm.mul(cos));
      FloatVector rRe = FloatVector.fromArray(FLOATS, echo.values, q * ROW).sub(sRe);
      FloatVector rIm = FloatVector.fromArray(FLOATS, echo.values, q * ROW + LANES).sub(sIm);
      FloatVector cRe = FloatVector.fromArray(FLOATS, reference.values, q * ROW),
          cIm = FloatVector.fromArray(FLOATS, reference.values, q * ROW + LANES);
      rRe.fma(cRe, rIm.mul(cIm)).mul(byRow.re[q]).intoArray(out.values, q * ROW);
      rIm.mul(cRe).sub(rRe.mul(cIm)).mul(byRow.re[q]).intoArray(out.values, q * ROW + LANES);
    }
  }

  private static void cancelUnsteady(
      Batch echo,
      Batch sent,
      ComplexMatrix scene,
      int row,
      Batch reference,
      ComplexMatrix byRow,
      float[] byLane,
      Batch out) {
    FloatVector aRe = FloatVector.fromArray(FLOATS, byLane, 0),
        aIm = FloatVector.fromArray(FLOATS, byLane, LANES);
    FloatVector bRe = FloatVector.fromArray(FLOATS, byLane, ROW),
        bIm = FloatVector.fromArray(FLOATS, byLane, ROW + LANES);
    FloatVector slopeRe = FloatVector.fromArray(FLOATS, byLane, 2 * ROW),
        slopeIm = FloatVector.fromArray(FLOATS, byLane, 2 * ROW + LANES);
    for (int q = 0, from = row * scene.stride; q < scene.columns; q++) {
      FloatVector xRe = FloatVector.fromArray(FLOATS, sent.values, q * ROW),
          xIm = FloatVector.fromArray(FLOATS, sent.values, q * ROW + LANES);
      FloatVector cos = FloatVector.broadcast(FLOATS, scene.re[from + q]);
      FloatVector sin = FloatVector.broadcast(FLOATS, scene.im[from + q]);
      FloatVector sRe = xRe.mul(cos).sub(xIm.mul(sin)), sIm = xRe.fma(sin, xIm.mul(cos));
      FloatVector x = FloatVector.broadcast(FLOATS, byRow.im[q]);
      FloatVector gRe = x.fma(slopeRe, bRe), gIm = x.fma(slopeIm, bIm);
      FloatVector yRe = FloatVector.fromArray(FLOATS, echo.values, q * ROW),
          yIm = FloatVector.fromArray(FLOATS, echo.values, q * ROW + LANES);
      FloatVector rRe = yRe.mul(aRe).sub(yIm.mul(aIm)).sub(sRe.mul(gRe).sub(sIm.mul(gIm)));
      FloatVector rIm = yRe.fma(aIm, yIm.mul(aRe)).sub(sRe.fma(gIm, sIm.mul(gRe)));
      FloatVector cRe = FloatVector.fromArray(FLOATS, reference.values, q * ROW),
          cIm = FloatVector.fromArray(FLOATS, reference.values, q * ROW + LANES);
      rRe.fma(cRe, rIm.mul(cIm)).mul(byRow.re[q]).intoArray(out.values, q * ROW);
      rIm.mul(cRe).sub(rRe.mul(cIm)).mul(byRow.re[q]).intoArray(out.values, q * ROW + LANES);
    }
  }

  @Override
  public void powers(
      Batch reference, float[] weights, ComplexMatrix byRow, float share, Batch other, Batch out) {
    FloatVector weight = FloatVector.fromArray(FLOATS, weights, 0);
    for (int q = 0; q < byRow.columns; q++) {
      FloatVector cRe = FloatVector.fromArray(FLOATS, reference.values, q * ROW),
          cIm = FloatVector.fromArray(FLOATS, reference.values, q * ROW + LANES);
      FloatVector zRe = FloatVector.fromArray(FLOATS, other.values, q * ROW),
          zIm = FloatVector.fromArray(FLOATS, other.values, q * ROW + LANES);
      cRe.fma(cRe, cIm.mul(cIm)).mul(weight.mul(byRow.re[q])).intoArray(out.values, q * ROW);
      zRe.fma(zRe, zIm.mul(zIm)).mul(share).intoArray(out.values, q * ROW + LANES);
    }
  }

  @Override
  public void fold(Batch batch, int rows, float[] pairs) {
    VectorLaneKernels.fold(batch.values, rows, pairs);
  }
}
