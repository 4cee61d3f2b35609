package periscope.sources.waveform;

import java.util.OptionalDouble;
import periscope.config.Configuration;
import periscope.formats.Figures;
import periscope.service.replay.Conventions;
import periscope.service.replay.CpiReader;
import periscope.site.Radio;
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
  private static final int LONGEST_FFT = 1 << 16;

  @Override
  public OfdmSignal orAt(double rateHz) {
    return new OfdmSignal(
        fftLength, prefixLength, OptionalDouble.of(sampleRateHz.orElse(rateHz)), reference);
  }

  @Override
  public double sampleRateHz(Site site) {
    return frame(site).sampleRateHz();
  }

  @Override
  public CpiReader read(
      Configuration configuration, Conventions conventions, IqStream stream, String name) {
    return new OfdmReader(
        configuration, this, frame(configuration.site()), conventions, stream, name);
  }

  private OfdmFrame frame(Site site) {
    Radio radio = site.radio();
    Requirements.channels(site, reference);
    Requirements.that(
        fftLength >= 2
            && fftLength <= LONGEST_FFT
            && prefixLength >= 1
            && prefixLength <= fftLength,
        "--fft must be from 2 to " + LONGEST_FFT + ", and --prefix from 1 to that");
    double rateHz = sampleRateHz.orElse(radio.spacingHz() * fftLength);
    int length = fftLength + prefixLength;
    double bins = whole("radio.subcarrier_spacing_hz", radio.spacingHz(), rateHz / fftLength);
    double symbols = whole("radio.symbol_s", radio.symbolS(), length / rateHz);
    Requirements.that(
        bins * (radio.subcarriers() - 1) < fftLength,
        radio.subcarriers()
            + " subcarriers, "
            + Figures.of(bins)
            + " bins apart, do not fit an FFT of "
            + fftLength);
    var frame =
        new OfdmFrame(
            rateHz,
            rateHz / fftLength,
            fftLength,
            prefixLength,
            1,
            length,
            (int) bins,
            (int) symbols);
    Requirements.room(site, frame);
    return frame;
  }

  private static double whole(String key, double configured, double unit) {
    double multiple = Math.rint(configured / unit);
    Requirements.that(
        multiple >= 1 && Math.abs(configured / unit / multiple - 1) < Requirements.TOLERANCE,
        key
            + " is "
            + Figures.of(configured)
            + ", but at this sample rate, FFT and prefix it must be "
            + Figures.of(unit)
            + " or a whole multiple of that; a 5G or LTE downlink, whose prefixes differ, needs --nr instead");
    return multiple;
  }
}
