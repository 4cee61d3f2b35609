package periscope.signal.condition;

import periscope.signal.dsp.ComplexMatrix;

/**
 * Divides a dwell's echoes by a radio's error, and can trade that for a better estimate or none.
 */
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

  /** Says whether that changed the dwell. */
  boolean undo(RadioError error) {
    if (error.sameAs(undone)) {
      return false;
    }
    double firstDelayRad = error.delayRad[0] - undone.delayRad[0];
    boolean oneDelay = true;
    for (int n = 0; n < dwell.symbols; n++) {
      double inverse = 1 / error.gainPower(n);
      bySymbol.set(0, n, undone.gainRe[n], undone.gainIm[n]);
      bySymbol.scale(0, n, error.gainRe[n] * inverse, -error.gainIm[n] * inverse);
      oneDelay &= error.delayRad[n] - undone.delayRad[n] == firstDelayRad;
    }
    bySubcarrier.setCentredRamp(0, oneDelay ? firstDelayRad : 0);
    for (Dwell.Channel channel : dwell.channels) {
      dwell.kernels.turn(channel.echo, bySymbol, bySubcarrier, channel.residual);
    }
    for (int n = 0; n < dwell.symbols && !oneDelay; n++) {
      bySubcarrier.setCentredRamp(0, error.delayRad[n] - undone.delayRad[n]);
      for (Dwell.Channel channel : dwell.channels) {
        turnSymbol(channel, n);
      }
    }
    undone.set(error);
    return true;
  }

  private void turnSymbol(Dwell.Channel channel, int n) {
    ComplexMatrix echo = channel.echo;
    for (int q = 0, i = n * echo.stride; q < dwell.subcarriers; q++, i++) {
      float re = echo.re[i];
      float im = echo.im[i];
      echo.scale(n, q, bySubcarrier.re[q], bySubcarrier.im[q]);
      channel.residual.re[i] += echo.re[i] - re;
      channel.residual.im[i] += echo.im[i] - im;
    }
  }
}
