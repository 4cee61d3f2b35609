package periscope.signal.condition;

import periscope.signal.dsp.ComplexMatrix;

/** Divides a dwell's echo by a radio's error, and can trade that for a better estimate or none. */
final class Derotator {
  /** The error that is undone in the dwell now. */
  final RadioError undone;

  private final Dwell dwell;
  private final ComplexMatrix bySymbol;
  private final ComplexMatrix bySubcarrier;

  Derotator(Dwell dwell) {
    this.dwell = dwell;
    undone = new RadioError(dwell.symbols);
    bySymbol = new ComplexMatrix(1, dwell.symbols);
    bySubcarrier = new ComplexMatrix(1, dwell.subcarriers);
  }

  void undo(RadioError error) {
    double firstDelayRad = error.delayRad[0] - undone.delayRad[0];
    boolean oneDelay = true;
    for (int n = 0; n < dwell.symbols; n++) {
      bySymbol.setPolar(
          0, n, undone.gain[n] / error.gain[n], undone.phaseRad[n] - error.phaseRad[n]);
      oneDelay &= error.delayRad[n] - undone.delayRad[n] == firstDelayRad;
    }
    bySubcarrier.setCentredRamp(0, oneDelay ? firstDelayRad : 0);
    dwell.kernels.turn(dwell.echo, bySymbol, bySubcarrier, dwell.residual);
    for (int n = 0; n < dwell.symbols && !oneDelay; n++) {
      bySubcarrier.setCentredRamp(0, error.delayRad[n] - undone.delayRad[n]);
      for (int q = 0, i = n * dwell.echo.stride; q < dwell.subcarriers; q++, i++) {
        float re = dwell.echo.re[i];
        float im = dwell.echo.im[i];
        dwell.echo.scale(n, q, bySubcarrier.re[q], bySubcarrier.im[q]);
        dwell.residual.re[i] += dwell.echo.re[i] - re;
        dwell.residual.im[i] += dwell.echo.im[i] - im;
      }
    }
    undone.set(error);
  }
}
