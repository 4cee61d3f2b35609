package periscope.detection;

import java.util.List;
import periscope.detection.clutter.PointEcho;
import periscope.site.Radio;

/**
 * Where one beam's last dwell had strong echoes. They are seldom gone in the next, and fitting them
 * there first spares a transform of the whole map for each.
 */
final class ExpectedEchoes {
  /** Newton's steps reach about half a cell, and a prediction over a longer way is off by more. */
  private static final double MOST_CELLS_MOVED = 2;

  final double[] delayRad = new double[StrongEchoes.MOST_ECHOES];
  final double[] dopplerRad = new double[StrongEchoes.MOST_ECHOES];
  final double[] walkRad = new double[StrongEchoes.MOST_ECHOES];
  int count;
  private long timeNs;

  /** Carries them to a dwell's time at their range rates. */
  void moveTo(long nowNs, Radio radio) {
    double seconds = ((double) nowNs - timeNs) * 1e-9;
    timeNs = nowNs;
    int kept = 0;
    for (int i = 0; i < count; i++) {
      double wayM =
          Math.IEEEremainder(dopplerRad[i] / (2 * Math.PI), 1)
              * radio.unambiguousRateMps()
              * seconds;
      if (Math.abs(wayM) < MOST_CELLS_MOVED * radio.rangeResolutionM()) {
        delayRad[kept] = delayRad[i] + radio.delayStepRad(wayM);
        walkRad[kept] = walkRad[i];
        dopplerRad[kept++] = dopplerRad[i];
      }
    }
    count = kept;
  }

  void remember(List<PointEcho> echoes) {
    for (count = 0; count < echoes.size(); count++) {
      delayRad[count] = echoes.get(count).delayRad;
      walkRad[count] = echoes.get(count).walkRad;
      dopplerRad[count] = echoes.get(count).dopplerRad;
    }
  }
}
