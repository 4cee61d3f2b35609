package periscope.detect;

import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Samples;

/** Least squares within one CPI: the m_kq for which Σ_k m_kq x_kq(n) comes closest to an echo. */
final class StreamFit {
  /** Keeps the equations solvable where a stream is silent or repeats another. */
  private static final double RIDGE = 1e-7;

  private StreamFit() {}

  static void fit(ComplexMatrix echo, Samples streams, double streamsGain, ComplexMatrix model) {
    var sent = new ZMatrixRMaj(streams.symbols(), streams.planes());
    var heard = new ZMatrixRMaj(streams.symbols(), 1);
    var gram = new ZMatrixRMaj(streams.planes(), streams.planes());
    var projection = new ZMatrixRMaj(streams.planes(), 1);
    var solution = new ZMatrixRMaj(streams.planes(), 1);
    for (int q = 0; q < streams.subcarriers(); q++) {
      for (int n = 0; n < streams.symbols(); n++) {
        heard.set(n, 0, echo.re(n, q), echo.im(n, q));
        for (int k = 0; k < streams.planes(); k++) {
          int i = streams.index(k, n, q);
          sent.set(n, k, streamsGain * streams.re(i), streamsGain * streams.im(i));
        }
      }
      CommonOps_ZDRM.multTransA(sent, sent, gram);
      CommonOps_ZDRM.multTransA(sent, heard, projection);
      for (int k = 0; k < streams.planes(); k++) {
        gram.setReal(k, k, gram.getReal(k, k) * (1 + RIDGE) + 1e-20);
      }
      boolean solved = CommonOps_ZDRM.solve(gram, projection, solution);
      for (int k = 0; k < streams.planes(); k++) {
        model.set(k, q, solved ? solution.getReal(k, 0) : 0, solved ? solution.getImag(k, 0) : 0);
      }
    }
  }
}
