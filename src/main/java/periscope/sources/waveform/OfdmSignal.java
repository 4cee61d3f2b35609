package periscope.sources.waveform;

import java.util.OptionalDouble;
import periscope.service.replay.Conventions;
import periscope.service.replay.CpiReader;
import periscope.site.Site;

/**
 * What must be known of time-domain IQ beyond the configuration.
 *
 * @param sampleRateHz without it, the configured subcarriers are taken to be neighbouring bins
 * @param reference which channel holds what was sent
 */
public record OfdmSignal(
    int fftLength, int prefixLength, OptionalDouble sampleRateHz, int reference)
    implements TimeDomain {

  @Override
  public OfdmSignal orAt(double rateHz) {
    return new OfdmSignal(
        fftLength, prefixLength, OptionalDouble.of(sampleRateHz.orElse(rateHz)), reference);
  }

  @Override
  public double sampleRateHz(Site site) {
    return OfdmGrid.of(site, this).sampleRateHz();
  }

  @Override
  public CpiReader read(Site site, Conventions conventions, IqStream stream, String name) {
    return new OfdmReader(site, OfdmGrid.of(site, this), conventions, stream, name);
  }
}
