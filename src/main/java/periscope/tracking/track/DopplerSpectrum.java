package periscope.tracking.track;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import periscope.dsp.Decibels;
import periscope.site.Axis;

/**
 * A target's echo by Doppler shift in one scan, over the noise. What approaches lies above 0 Hz.
 */
public final class DopplerSpectrum {
  private final Axis dopplerHz;
  private final float[] powers;

  DopplerSpectrum(Axis dopplerHz, float[] powers) {
    this.dopplerHz = dopplerHz;
    this.powers = powers;
  }

  public Axis dopplerHz() {
    return dopplerHz;
  }

  public double levelDb(int cell) {
    return Decibels.of(Math.max(powers[cell], 1e-3));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof DopplerSpectrum it
        && dopplerHz.equals(it.dopplerHz)
        && Arrays.equals(powers, it.powers);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(powers);
  }
}
