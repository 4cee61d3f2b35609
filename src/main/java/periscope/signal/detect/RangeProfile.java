package periscope.signal.detect;

import periscope.signal.dsp.ComplexMatrix;
import periscope.signal.dsp.Taper;
import periscope.site.Radio;

/** The power of a fixed scene by range, tapered so that an object does not show at other ranges. */
final class RangeProfile {
  private final RangeDopplerTransform transform;
  private final ComplexMatrix tapered;
  private final ComplexMatrix profile;
  private final double[] taper;

  RangeProfile(RangeDopplerTransform transform, Radio radio, MapGrid grid, Taper mapTaper) {
    this.transform = transform;
    tapered = new ComplexMatrix(1, radio.subcarriers());
    profile = new ComplexMatrix(1, grid.rangeM().steps());
    // The transform applies the map's own taper.
    taper = (mapTaper == Taper.NONE ? Taper.HANN : Taper.NONE).weights(radio.subcarriers());
  }

  void of(ComplexMatrix response, float scale, float[] into) {
    for (int q = 0; q < taper.length; q++) {
      tapered.set(0, q, response.re[q] * taper[q], response.im[q] * taper[q]);
    }
    transform.overRange(tapered, profile);
    for (int range = 0; range < into.length; range++) {
      into[range] = (float) profile.power(0, range) * scale;
    }
  }
}
