package periscope.detection.condition;

import periscope.dsp.RowRamps;

/**
 * Divides a dwell's echoes by a radio's error, and can trade that for a better estimate or none.
 */
final class Derotator {
  /** The error that is undone in the dwell now. */
  final RadioError undone;

  private final Dwell dwell;
  private final RowRamps ramps;

  Derotator(Dwell dwell) {
    this.dwell = dwell;
    undone = new RadioError(dwell.symbols);
    ramps = new RowRamps(dwell.symbols, dwell.subcarriers);
  }

  /** Says whether that changed the dwell. */
  boolean undo(RadioError error) {
    if (error.sameAs(undone)) {
      return false;
    }
    for (int n = 0; n < dwell.symbols; n++) {
      double re = error.gainRe[n] / error.gainPower(n);
      double im = -error.gainIm[n] / error.gainPower(n);
      ramps.set(
          n,
          undone.gainRe[n] * re - undone.gainIm[n] * im,
          undone.gainRe[n] * im + undone.gainIm[n] * re,
          error.delayRad[n] - undone.delayRad[n]);
    }
    for (Dwell.Channel channel : dwell.channels) {
      dwell.kernels.turn(channel.echo, ramps, channel.residual);
    }
    undone.set(error);
    return true;
  }
}
