package periscope.dsp;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The kernels on the Vector API, using only calls that Java 17 and 25 both have. This class shares
 * the work out, and the loops are in the other classes of its name.
 *
 * <p>A vector that crosses a call that was not inlined, or a branch, is allocated. So each case has
 * a loop of its own, and no helper takes or returns a vector: C2 stops inlining those once a loop
 * has itself been inlined into a large caller.
 */
final class VectorKernels implements Kernels {
  static final VectorSpecies<Float> FLOATS =
      FloatVector.SPECIES_PREFERRED.length() > ComplexMatrix.WIDEST_VECTOR
          ? FloatVector.SPECIES_512
          : FloatVector.SPECIES_PREFERRED;

  private static final BlockKernels BLOCKS = new VectorBlockKernels();

  private static final BatchKernels BATCHES = new VectorBatchKernels();

  private final SharedPass pass;

  VectorKernels(Team team) {
    pass = new SharedPass(team);
  }

  @Override
  public void combine(
      Samples in, ComplexMatrix weights, float gain, boolean add, ComplexMatrix out) {
    if (pass.suits(out)) {
      pass.samples = in;
      pass.gain = gain;
      pass.add = add;
      pass.with(weights)
          .with(out)
          .byRows(
              out,
              (p, first, end) ->
                  VectorSampleKernels.combine(
                      p.samples, p.operands[0], p.gain, p.add, p.operands[1], first, end));
    } else {
      VectorSampleKernels.combine(in, weights, gain, add, out, 0, out.rows);
    }
    out.clearPadding();
  }

  @Override
  public void project(
      ComplexMatrix signal, Samples in, float gain, ComplexMatrix sums, float[] energies) {
    sums.clear();
    Arrays.fill(energies, 0);
    if (pass.suits(signal)) {
      pass.samples = in;
      pass.gain = gain;
      pass.sums = energies;
      pass.with(signal)
          .with(sums)
          .byColumns(
              signal,
              (p, first, end) ->
                  VectorSampleKernels.project(
                      p.operands[0], p.samples, p.gain, p.operands[1], p.sums, first, end));
    } else {
      VectorSampleKernels.project(signal, in, gain, sums, energies, 0, signal.stride);
    }
    sums.clearPadding();
  }

  @Override
  public void demodulate(ComplexMatrix signal, ComplexMatrix reference, ComplexMatrix out) {
    if (pass.suits(signal)) {
      pass.with(signal)
          .with(reference)
          .with(out)
          .byRows(
              signal,
              (p, first, end) ->
                  VectorRowKernels.demodulate(
                      p.operands[0], p.operands[1], p.operands[2], first, end));
    } else {
      VectorRowKernels.demodulate(signal, reference, out, 0, signal.rows);
    }
  }

  @Override
  public void subtract(ComplexMatrix a, ComplexMatrix b, ComplexMatrix out) {
    if (pass.suits(a)) {
      pass.with(a)
          .with(b)
          .with(out)
          .byRows(
              a,
              (p, first, end) ->
                  VectorRowKernels.subtract(
                      p.operands[0], p.operands[1], p.operands[2], first, end));
    } else {
      VectorRowKernels.subtract(a, b, out, 0, a.rows);
    }
  }

  @Override
  public void modulate(
      ComplexMatrix in,
      ComplexMatrix byRow,
      ComplexMatrix byColumn,
      boolean add,
      ComplexMatrix out) {
    if (pass.suits(in)) {
      pass.add = add;
      pass.with(in)
          .with(byRow)
          .with(byColumn)
          .with(out)
          .byRows(
              in,
              (p, first, end) ->
                  VectorRowKernels.modulate(
                      p.operands[0],
                      p.operands[1],
                      p.operands[2],
                      p.add,
                      p.operands[3],
                      first,
                      end));
    } else {
      VectorRowKernels.modulate(in, byRow, byColumn, add, out, 0, in.rows);
    }
  }

  @Override
  public void turn(ComplexMatrix echo, RowRamps ramps, ComplexMatrix residual) {
    if (pass.suits(echo)) {
      pass.with(echo)
          .with(ramps.byBlock)
          .with(ramps.byLane)
          .with(residual)
          .byRows(
              echo,
              (p, first, end) ->
                  VectorRowKernels.turn(
                      p.operands[0], p.operands[1], p.operands[2], p.operands[3], first, end));
    } else {
      VectorRowKernels.turn(echo, ramps.byBlock, ramps.byLane, residual, 0, echo.rows);
    }
  }

  @Override
  public void addEcho(
      ComplexMatrix reference,
      ComplexMatrix byRow,
      ComplexMatrix byColumn,
      ComplexMatrix residual,
      ComplexMatrix demodulated) {
    if (pass.suits(reference)) {
      pass.with(reference)
          .with(byRow)
          .with(byColumn)
          .with(residual)
          .with(demodulated)
          .byRows(
              reference,
              (p, first, end) ->
                  VectorRowKernels.addEcho(
                      p.operands[0],
                      p.operands[1],
                      p.operands[2],
                      p.operands[3],
                      p.operands[4],
                      first,
                      end));
    } else {
      VectorRowKernels.addEcho(
          reference, byRow, byColumn, residual, demodulated, 0, reference.rows);
    }
  }

  @Override
  public void foldProducts(
      ComplexMatrix a, ComplexMatrix b, ComplexMatrix byColumn, ComplexMatrix out) {
    if (pass.suits(a)) {
      pass.with(a)
          .with(b)
          .with(byColumn)
          .with(out)
          .byRows(
              a,
              (p, first, end) ->
                  VectorRowKernels.foldProducts(
                      p.operands[0], p.operands[1], p.operands[2], p.operands[3], first, end));
    } else {
      VectorRowKernels.foldProducts(a, b, byColumn, out, 0, a.rows);
    }
  }

  @Override
  public void foldPowers(ComplexMatrix a, ComplexMatrix byColumn, ComplexMatrix out) {
    if (pass.suits(a)) {
      pass.with(a)
          .with(byColumn)
          .with(out)
          .byRows(
              a,
              (p, first, end) ->
                  VectorRowKernels.foldPowers(
                      p.operands[0], p.operands[1], p.operands[2], first, end));
    } else {
      VectorRowKernels.foldPowers(a, byColumn, out, 0, a.rows);
    }
  }

  @Override
  public void beamPower(ComplexMatrix in, ComplexMatrix weights, int weightRow, float[] out) {
    VectorColumnKernels.beamPower(in, weights, weightRow, out);
  }

  @Override
  public void keepPhase(ComplexMatrix values) {
    if (pass.suits(values)) {
      pass.with(values)
          .byRows(values, (p, first, end) -> VectorRowKernels.keepPhase(p.operands[0], first, end));
    } else {
      VectorRowKernels.keepPhase(values, 0, values.rows);
    }
  }

  @Override
  public void columnProducts(ComplexMatrix a, ComplexMatrix b, float[] out) {
    if (pass.suits(a)) {
      pass.sums = out;
      pass.with(a)
          .with(b)
          .byColumns(
              a,
              (p, first, end) ->
                  VectorColumnKernels.columnProducts(
                      p.operands[0], p.operands[1], p.sums, first, end));
    } else {
      VectorColumnKernels.columnProducts(a, b, out, 0, a.stride);
    }
  }

  @Override
  public void multiply(ComplexMatrix a, ComplexMatrix b, ComplexMatrix out) {
    out.clear();
    if (pass.suits(b)) {
      pass.with(a)
          .with(b)
          .with(out)
          .byColumns(
              b,
              (p, first, end) ->
                  VectorColumnKernels.multiply(
                      p.operands[0], p.operands[1], p.operands[2], first, end));
    } else {
      VectorColumnKernels.multiply(a, b, out, 0, b.stride);
    }
  }

  @Override
  public BlockKernels blocks() {
    return BLOCKS;
  }

  @Override
  public BatchKernels batches() {
    return BATCHES;
  }

  @Override
  public Kernels sharedBy(Team others) {
    return new VectorKernels(others);
  }

  @Override
  public String toString() {
    return FLOATS.vectorBitSize() + "-bit vector kernels";
  }
}
