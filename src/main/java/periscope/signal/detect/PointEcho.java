package periscope.signal.detect;

/** The echo α c_q(n) exp(−i q delay) exp(−i n doppler), with q and n counted from the middle. */
final class PointEcho {
  double delayRad;
  double dopplerRad;
  double re;
  double im;

  /** Its height in the map. */
  double power;
}
