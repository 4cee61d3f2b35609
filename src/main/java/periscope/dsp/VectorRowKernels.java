package periscope.dsp;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The {@link VectorKernels} whose rows do not depend on each other. Each does the rows from first
 * to end.
 */
final class VectorRowKernels {
  private static final VectorSpecies<Float> FLOATS = VectorKernels.FLOATS;
  private static final int LANES = FLOATS.length();
  private static final int WIDTH = ComplexMatrix.WIDEST_VECTOR;

  private VectorRowKernels() {}

  static void demodulate(
      ComplexMatrix signal, ComplexMatrix reference, ComplexMatrix out, int first, int end) {
    for (int i = first * signal.stride; i < end * signal.stride; i += LANES) {
      FloatVector sRe = FloatVector.fromArray(FLOATS, signal.re, i);
      FloatVector sIm = FloatVector.fromArray(FLOATS, signal.im, i);
      FloatVector cRe = FloatVector.fromArray(FLOATS, reference.re, i);
      FloatVector cIm = FloatVector.fromArray(FLOATS, reference.im, i);
      sRe.fma(cRe, sIm.mul(cIm)).intoArray(out.re, i);
      sIm.mul(cRe).sub(sRe.mul(cIm)).intoArray(out.im, i);
    }
  }

  static void subtract(ComplexMatrix a, ComplexMatrix b, ComplexMatrix out, int first, int end) {
    for (int i = first * a.stride; i < end * a.stride; i += LANES) {
      FloatVector.fromArray(FLOATS, a.re, i)
          .sub(FloatVector.fromArray(FLOATS, b.re, i))
          .intoArray(out.re, i);
      FloatVector.fromArray(FLOATS, a.im, i)
          .sub(FloatVector.fromArray(FLOATS, b.im, i))
          .intoArray(out.im, i);
    }
  }

  static void modulate(
      ComplexMatrix in,
      ComplexMatrix byRow,
      ComplexMatrix byColumn,
      boolean add,
      ComplexMatrix out,
      int first,
      int end) {
    // A factor stands for the branch, across which the vectors would be allocated.
    float kept = add ? 1 : 0;
    ComplexMatrix base = add ? out : in;
    for (int n = first; n < end; n++) {
      float rowRe = byRow.re[n];
      float rowIm = byRow.im[n];
      for (int q = 0; q < in.stride; q += LANES) {
        int i = n * in.stride + q;
        FloatVector columnRe = FloatVector.fromArray(FLOATS, byColumn.re, q);
        FloatVector columnIm = FloatVector.fromArray(FLOATS, byColumn.im, q);
        FloatVector byRe = columnRe.mul(rowRe).sub(columnIm.mul(rowIm));
        FloatVector byIm = columnIm.mul(rowRe).add(columnRe.mul(rowIm));
        FloatVector re = FloatVector.fromArray(FLOATS, in.re, i);
        FloatVector im = FloatVector.fromArray(FLOATS, in.im, i);
        FloatVector baseRe = FloatVector.fromArray(FLOATS, base.re, i).mul(kept);
        FloatVector baseIm = FloatVector.fromArray(FLOATS, base.im, i).mul(kept);
        re.fma(byRe, baseRe.sub(im.mul(byIm))).intoArray(out.re, i);
        re.fma(byIm, im.fma(byRe, baseIm)).intoArray(out.im, i);
      }
    }
  }

  static void turn(
      ComplexMatrix echo,
      ComplexMatrix byBlock,
      ComplexMatrix byLane,
      ComplexMatrix residual,
      int first,
      int end) {
    for (int n = first; n < end; n++) {
      for (int q = 0; q < echo.stride; q += LANES) {
        int i = n * echo.stride + q;
        float blockRe = byBlock.re[n * byBlock.stride + q / WIDTH];
        float blockIm = byBlock.im[n * byBlock.stride + q / WIDTH];
        FloatVector laneRe = FloatVector.fromArray(FLOATS, byLane.re, n * WIDTH + q % WIDTH);
        FloatVector laneIm = FloatVector.fromArray(FLOATS, byLane.im, n * WIDTH + q % WIDTH);
        FloatVector byRe = laneRe.mul(blockRe).sub(laneIm.mul(blockIm));
        FloatVector byIm = laneIm.mul(blockRe).add(laneRe.mul(blockIm));
        FloatVector re = FloatVector.fromArray(FLOATS, echo.re, i);
        FloatVector im = FloatVector.fromArray(FLOATS, echo.im, i);
        FloatVector turnedRe = re.mul(byRe).sub(im.mul(byIm));
        FloatVector turnedIm = re.fma(byIm, im.mul(byRe));
        turnedRe.intoArray(echo.re, i);
        turnedIm.intoArray(echo.im, i);
        turnedRe
            .sub(re)
            .add(FloatVector.fromArray(FLOATS, residual.re, i))
            .intoArray(residual.re, i);
        turnedIm
            .sub(im)
            .add(FloatVector.fromArray(FLOATS, residual.im, i))
            .intoArray(residual.im, i);
      }
    }
  }

  static void addEcho(
      ComplexMatrix reference,
      ComplexMatrix byRow,
      ComplexMatrix byColumn,
      ComplexMatrix residual,
      ComplexMatrix demodulated,
      int first,
      int end) {
    for (int n = first; n < end; n++) {
      float rowRe = byRow.re[n];
      float rowIm = byRow.im[n];
      for (int q = 0; q < reference.stride; q += LANES) {
        int i = n * reference.stride + q;
        FloatVector columnRe = FloatVector.fromArray(FLOATS, byColumn.re, q);
        FloatVector columnIm = FloatVector.fromArray(FLOATS, byColumn.im, q);
        FloatVector byRe = columnRe.mul(rowRe).sub(columnIm.mul(rowIm));
        FloatVector byIm = columnIm.mul(rowRe).add(columnRe.mul(rowIm));
        FloatVector re = FloatVector.fromArray(FLOATS, reference.re, i);
        FloatVector im = FloatVector.fromArray(FLOATS, reference.im, i);
        FloatVector leftRe =
            re.fma(byRe, FloatVector.fromArray(FLOATS, residual.re, i).sub(im.mul(byIm)));
        FloatVector leftIm =
            re.fma(byIm, im.fma(byRe, FloatVector.fromArray(FLOATS, residual.im, i)));
        leftRe.intoArray(residual.re, i);
        leftIm.intoArray(residual.im, i);
        leftRe.fma(re, leftIm.mul(im)).intoArray(demodulated.re, i);
        leftIm.mul(re).sub(leftRe.mul(im)).intoArray(demodulated.im, i);
      }
    }
  }

  static void foldProducts(
      ComplexMatrix a,
      ComplexMatrix b,
      ComplexMatrix byColumn,
      ComplexMatrix out,
      int first,
      int end) {
    for (int at = first * WIDTH; at < end * WIDTH; at += LANES) {
      foldProductsOfLane(a, b, byColumn, out, at / WIDTH, at % WIDTH);
    }
  }

  private static void foldProductsOfLane(
      ComplexMatrix a,
      ComplexMatrix b,
      ComplexMatrix byColumn,
      ComplexMatrix out,
      int n,
      int lane) {
    FloatVector re = FloatVector.zero(FLOATS);
    FloatVector im = re, slopeRe = re, slopeIm = re, energy = re;
    for (int q = lane, row = n * a.stride; q < a.stride; q += WIDTH) {
      FloatVector aRe = FloatVector.fromArray(FLOATS, a.re, row + q);
      FloatVector aIm = FloatVector.fromArray(FLOATS, a.im, row + q);
      FloatVector bRe = FloatVector.fromArray(FLOATS, b.re, row + q);
      FloatVector bIm = FloatVector.fromArray(FLOATS, b.im, row + q);
      FloatVector productRe = aRe.fma(bRe, aIm.mul(bIm));
      FloatVector productIm = aIm.mul(bRe).sub(aRe.mul(bIm));
      FloatVector cRe = FloatVector.fromArray(FLOATS, byColumn.re, q);
      FloatVector cIm = FloatVector.fromArray(FLOATS, byColumn.im, q);
      FloatVector termRe = productRe.mul(cRe).sub(productIm.mul(cIm));
      FloatVector termIm = productRe.fma(cIm, productIm.mul(cRe));
      FloatVector x = FloatVector.fromArray(FLOATS, byColumn.re, a.stride + q);
      re = re.add(termRe);
      im = im.add(termIm);
      slopeRe = termRe.fma(x, slopeRe);
      slopeIm = termIm.fma(x, slopeIm);
      energy = aRe.fma(aRe, aIm.mul(aIm)).fma(cRe, energy);
    }
    int to = n * out.stride + lane;
    re.intoArray(out.re, to);
    im.intoArray(out.im, to);
    slopeRe.intoArray(out.re, to + WIDTH);
    slopeIm.intoArray(out.im, to + WIDTH);
    energy.intoArray(out.re, to + 2 * WIDTH);
  }

  static void foldPowers(
      ComplexMatrix a, ComplexMatrix byColumn, ComplexMatrix out, int first, int end) {
    for (int at = first * WIDTH; at < end * WIDTH; at += LANES) {
      foldPowersOfLane(a, byColumn, out, at / WIDTH, at % WIDTH);
    }
  }

  private static void foldPowersOfLane(
      ComplexMatrix a, ComplexMatrix byColumn, ComplexMatrix out, int n, int lane) {
    FloatVector sum = FloatVector.zero(FLOATS);
    FloatVector first = sum, second = sum;
    for (int q = lane, row = n * a.stride; q < a.stride; q += WIDTH) {
      FloatVector re = FloatVector.fromArray(FLOATS, a.re, row + q);
      FloatVector im = FloatVector.fromArray(FLOATS, a.im, row + q);
      FloatVector term = re.fma(re, im.mul(im)).mul(FloatVector.fromArray(FLOATS, byColumn.re, q));
      FloatVector x = FloatVector.fromArray(FLOATS, byColumn.re, a.stride + q);
      sum = sum.add(term);
      first = term.fma(x, first);
      second = term.mul(x).fma(x, second);
    }
    int to = n * out.stride + lane;
    sum.intoArray(out.re, to);
    first.intoArray(out.re, to + WIDTH);
    second.intoArray(out.re, to + 2 * WIDTH);
  }

  static void keepPhase(ComplexMatrix values, int first, int end) {
    for (int i = first * values.stride; i < end * values.stride; i += LANES) {
      FloatVector re = FloatVector.fromArray(FLOATS, values.re, i);
      FloatVector im = FloatVector.fromArray(FLOATS, values.im, i);
      FloatVector inverse =
          FloatVector.broadcast(FLOATS, 1f)
              .div(re.fma(re, im.mul(im)).add(ScalarKernels.LEAST_POWER).sqrt());
      re.mul(inverse).intoArray(values.re, i);
      im.mul(inverse).intoArray(values.im, i);
    }
  }
}
