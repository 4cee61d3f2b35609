package periscope.detection.clutter;

import java.util.stream.Stream;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.factory.LinearSolverFactory_ZDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;
import periscope.detection.condition.Dwell;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Samples;

/**
 * The products of a beam's streams with each other, on each subcarrier.
 *
 * <p>Users' data are nearly orthogonal, so a scene is learned for each stream alone. What leaves a
 * station's antennas is not: a few users' beams make all of them. Recursive least squares then
 * needs the whole matrix, summed over the CPIs that are remembered.
 */
final class StreamProducts {
  /** Keeps the directions in which nothing has been sent yet from taking up noise. */
  private static final double RIDGE = 1e-5;

  private static final int SUBCARRIERS_LOOKED_AT = 4;

  private final Dwell dwell;
  private final int streams;

  /** For each stream j, the last CPI's Σ_n x_j conj(x_k) as [k][subcarrier]. */
  private final ComplexMatrix[] last;

  private final ZMatrixRMaj[] sums;
  private final ComplexMatrix one;
  private final ComplexMatrix symbolWeights;
  private final Samples plane = new Samples();
  private final float[] energies;
  private final LinearSolverDense<ZMatrixRMaj> solver;
  private final ZMatrixRMaj system;
  private final ZMatrixRMaj wanted;
  private final ZMatrixRMaj solution;

  StreamProducts(Dwell dwell, int streams) {
    this.dwell = dwell;
    this.streams = streams;
    last =
        Stream.generate(() -> new ComplexMatrix(streams, dwell.subcarriers))
            .limit(streams)
            .toArray(ComplexMatrix[]::new);
    sums =
        Stream.generate(() -> new ZMatrixRMaj(streams, streams))
            .limit(dwell.subcarriers)
            .toArray(ZMatrixRMaj[]::new);
    one = ComplexMatrix.row(dwell.subcarriers, q -> 1);
    symbolWeights = new ComplexMatrix(1, dwell.symbols);
    energies = new float[last[0].re.length];
    solver = LinearSolverFactory_ZDRM.chol(streams);
    system = new ZMatrixRMaj(streams, streams);
    wanted = new ZMatrixRMaj(streams, 1);
    solution = new ZMatrixRMaj(streams, 1);
  }

  /**
   * Measures the dwell's streams under its symbols' weights. It uses the demodulated matrix as
   * scratch.
   */
  void measure(Samples sent) {
    float gain = dwell.streamsLevel.gainFor(sent);
    for (int n = 0; n < dwell.symbols; n++) {
      symbolWeights.re[n] = (float) (dwell.symbolWeights[n] * dwell.symbolWeights[n]);
    }
    ComplexMatrix scratch = dwell.channels[0].demodulated;
    for (int j = 0; j < streams; j++) {
      dwell.kernels.combine(plane.viewOf(sent, j), one, gain, false, scratch);
      dwell.kernels.modulate(scratch, symbolWeights, one, false, scratch);
      dwell.kernels.project(scratch, sent, gain, last[j], energies);
    }
  }

  /**
   * Moves a subcarrier's model by an innovation, Σ_n residual · conj(x_k).
   *
   * @param remembered the streams' summed energy that the earlier CPIs still count for
   */
  void step(
      int q, double remembered, double weight, ComplexMatrix innovation, ComplexMatrix model) {
    ZMatrixRMaj sum = sums[q];
    double keep = trace(sum) > 0 ? remembered / trace(sum) : 0;
    for (int k = 0, at = 0; k < streams; k++) {
      for (int j = 0; j < streams; j++, at += 2) {
        sum.data[at] = keep * sum.data[at] + weight * last[j].re(k, q);
        sum.data[at + 1] = j == k ? 0 : keep * sum.data[at + 1] + weight * last[j].im(k, q);
      }
      wanted.set(k, 0, weight * innovation.re(k, q), weight * innovation.im(k, q));
    }
    system.setTo(sum);
    double ridge = RIDGE * trace(sum) / streams;
    for (int k = 0; k < streams; k++) {
      system.setReal(k, k, system.getReal(k, k) + ridge);
    }
    if (ridge > 0 && solver.setA(system)) {
      solver.solve(wanted, solution);
      for (int k = 0; k < streams; k++) {
        model.set(
            k, q, model.re(k, q) + solution.getReal(k, 0), model.im(k, q) + solution.getImag(k, 0));
      }
    }
  }

  /** Sets out to Σ_n scene · conj(x_k), for the scene that a model gave in the last CPI. */
  void correlate(ComplexMatrix model, ComplexMatrix out) {
    out.clear();
    for (int j = 0; j < streams; j++) {
      for (int k = 0; k < streams; k++) {
        for (int q = 0, m = j * model.stride, i = k * model.stride;
            q < model.columns;
            q++, m++, i++) {
          out.re[i] += model.re[m] * last[j].re[i] - model.im[m] * last[j].im[i];
          out.im[i] += model.re[m] * last[j].im[i] + model.im[m] * last[j].re[i];
        }
      }
    }
  }

  /** Returns the share of the streams that the last CPI was worth, were they independent. */
  double independentShare() {
    double squares = 0;
    int count = 0;
    for (int q = 0; q < dwell.subcarriers; q += 1 + dwell.subcarriers / SUBCARRIERS_LOOKED_AT) {
      for (int i = 0; i < streams * streams; i++) {
        double both =
            (double) last[i / streams].re(i / streams, q) * last[i % streams].re(i % streams, q);
        squares += both > 0 ? last[i / streams].power(i % streams, q) / both : 0;
        count += both > 0 && i % (streams + 1) == 0 ? 1 : 0;
      }
    }
    return count == 0 ? 1 : count / squares;
  }

  private double trace(ZMatrixRMaj matrix) {
    double trace = 0;
    for (int k = 0; k < streams; k++) {
      trace += matrix.getReal(k, k);
    }
    return trace;
  }
}
