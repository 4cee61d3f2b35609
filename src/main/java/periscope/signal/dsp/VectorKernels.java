package periscope.signal.dsp;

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

  /** A pass over fewer elements takes about as long as waking a thread. */
  private static final int LEAST_SHARED = 1 << 17;

  /** So that a helper which starts late still finds some. */
  private static final int PARTS_FOR_EACH = 4;

  private static final BlockKernels BLOCKS = new VectorBlockKernels();

  private interface Stretch {
    void run(int first, int end);
  }

  private final Team team;

  VectorKernels(Team team) {
    this.team = team;
  }

  @Override
  public void combine(
      Samples in, ComplexMatrix weights, float gain, boolean add, ComplexMatrix out) {
    if (worthSharing(out)) {
      shareRows(
          out,
          (first, end) -> VectorSampleKernels.combine(in, weights, gain, add, out, first, end));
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
    if (worthSharing(signal)) {
      shareColumns(
          signal,
          (first, end) ->
              VectorSampleKernels.project(signal, in, gain, sums, energies, first, end));
    } else {
      VectorSampleKernels.project(signal, in, gain, sums, energies, 0, signal.stride);
    }
    sums.clearPadding();
  }

  @Override
  public void demodulate(ComplexMatrix signal, ComplexMatrix reference, ComplexMatrix out) {
    if (worthSharing(signal)) {
      shareRows(
          signal, (first, end) -> VectorRowKernels.demodulate(signal, reference, out, first, end));
    } else {
      VectorRowKernels.demodulate(signal, reference, out, 0, signal.rows);
    }
  }

  @Override
  public void subtract(ComplexMatrix a, ComplexMatrix b, ComplexMatrix out) {
    if (worthSharing(a)) {
      shareRows(a, (first, end) -> VectorRowKernels.subtract(a, b, out, first, end));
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
    if (worthSharing(in)) {
      shareRows(
          in, (first, end) -> VectorRowKernels.modulate(in, byRow, byColumn, add, out, first, end));
    } else {
      VectorRowKernels.modulate(in, byRow, byColumn, add, out, 0, in.rows);
    }
  }

  @Override
  public void turn(
      ComplexMatrix echo, ComplexMatrix byRow, ComplexMatrix byColumn, ComplexMatrix residual) {
    if (worthSharing(echo)) {
      shareRows(
          echo, (first, end) -> VectorRowKernels.turn(echo, byRow, byColumn, residual, first, end));
    } else {
      VectorRowKernels.turn(echo, byRow, byColumn, residual, 0, echo.rows);
    }
  }

  @Override
  public void addEcho(
      ComplexMatrix reference,
      ComplexMatrix byRow,
      ComplexMatrix byColumn,
      ComplexMatrix residual,
      ComplexMatrix demodulated) {
    if (worthSharing(reference)) {
      shareRows(
          reference,
          (first, end) ->
              VectorRowKernels.addEcho(
                  reference, byRow, byColumn, residual, demodulated, first, end));
    } else {
      VectorRowKernels.addEcho(
          reference, byRow, byColumn, residual, demodulated, 0, reference.rows);
    }
  }

  @Override
  public void foldProducts(
      ComplexMatrix a, ComplexMatrix b, ComplexMatrix byColumn, ComplexMatrix out) {
    if (worthSharing(a)) {
      shareRows(a, (first, end) -> VectorRowKernels.foldProducts(a, b, byColumn, out, first, end));
    } else {
      VectorRowKernels.foldProducts(a, b, byColumn, out, 0, a.rows);
    }
  }

  @Override
  public void foldPowers(ComplexMatrix a, ComplexMatrix byColumn, ComplexMatrix out) {
    if (worthSharing(a)) {
      shareRows(a, (first, end) -> VectorRowKernels.foldPowers(a, byColumn, out, first, end));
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
    if (worthSharing(values)) {
      shareRows(values, (first, end) -> VectorRowKernels.keepPhase(values, first, end));
    } else {
      VectorRowKernels.keepPhase(values, 0, values.rows);
    }
  }

  @Override
  public void columnProducts(ComplexMatrix a, ComplexMatrix b, float[] out) {
    if (worthSharing(a)) {
      shareColumns(a, (first, end) -> VectorColumnKernels.columnProducts(a, b, out, first, end));
    } else {
      VectorColumnKernels.columnProducts(a, b, out, 0, a.stride);
    }
  }

  @Override
  public void multiply(ComplexMatrix a, ComplexMatrix b, ComplexMatrix out) {
    out.clear();
    if (worthSharing(b)) {
      shareColumns(b, (first, end) -> VectorColumnKernels.multiply(a, b, out, first, end));
    } else {
      VectorColumnKernels.multiply(a, b, out, 0, b.stride);
    }
  }

  @Override
  public BlockKernels blocks() {
    return BLOCKS;
  }

  @Override
  public Kernels sharedBy(Team others) {
    return new VectorKernels(others);
  }

  private boolean worthSharing(ComplexMatrix matrix) {
    return matrix.rows * matrix.stride >= LEAST_SHARED && team.size() > 1;
  }

  private void shareRows(ComplexMatrix matrix, Stretch work) {
    share(matrix.rows, 1, work);
  }

  private void shareColumns(ComplexMatrix matrix, Stretch work) {
    share(matrix.stride / ComplexMatrix.WIDEST_VECTOR, ComplexMatrix.WIDEST_VECTOR, work);
  }

  private void share(int units, int unit, Stretch work) {
    int parts = Math.min(units, PARTS_FOR_EACH * team.size());
    team.run(
        parts,
        (part, member) -> work.run(units * part / parts * unit, units * (part + 1) / parts * unit));
  }

  @Override
  public String toString() {
    return FLOATS.vectorBitSize() + "-bit vector kernels";
  }
}
