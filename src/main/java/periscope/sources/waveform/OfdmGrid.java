package periscope.sources.waveform;

import periscope.config.ConfigurationException;
import periscope.formats.Figures;
import periscope.site.Radio;
import periscope.site.Site;

/**
 * Where the configured subcarriers and symbols lie in a time-domain signal.
 *
 * @param binStep FFT bins from one subcarrier in use to the next
 * @param symbolStep samples from one symbol in use to the next
 */
public record OfdmGrid(OfdmSignal signal, double sampleRateHz, int binStep, int symbolStep) {
  private static final int LONGEST_FFT = 1 << 16;
  private static final long MOST_BUFFERED = 1 << 25;
  private static final double TOLERANCE = 0.002;

  /** Checks that the configuration describes this signal. */
  public static OfdmGrid of(Site site, OfdmSignal signal) {
    Radio radio = site.radio();
    requireChannels(site, signal.reference());
    require(
        signal.fftLength() >= 2
            && signal.fftLength() <= LONGEST_FFT
            && signal.prefixLength() >= 1
            && signal.prefixLength() <= signal.fftLength(),
        "--fft must be from 2 to " + LONGEST_FFT + ", and --prefix from 1 to that");
    double rateHz = signal.sampleRateHz().orElse(radio.spacingHz() * signal.fftLength());
    int length = signal.fftLength() + signal.prefixLength();
    double bins =
        whole("radio.subcarrier_spacing_hz", radio.spacingHz(), rateHz / signal.fftLength());
    double symbols = whole("radio.symbol_s", radio.symbolS(), length / rateHz);
    require(
        bins * (radio.subcarriers() - 1) < signal.fftLength(),
        radio.subcarriers()
            + " subcarriers, "
            + Figures.of(bins)
            + " bins apart, do not fit an FFT of "
            + signal.fftLength());
    require(
        symbols * length * (radio.symbols() + 1) * (site.antennas() + 1) <= MOST_BUFFERED,
        "a CPI spans more than " + MOST_BUFFERED + " samples over all channels; use fewer symbols");
    return new OfdmGrid(signal, rateHz, (int) bins, ((int) symbols) * length);
  }

  /** Returns the samples in one symbol with its prefix. */
  int symbolLength() {
    return signal.fftLength() + signal.prefixLength();
  }

  private static double whole(String key, double configured, double unit) {
    double multiple = Math.rint(configured / unit);
    require(
        multiple >= 1 && Math.abs(configured / unit / multiple - 1) < TOLERANCE,
        key
            + " is "
            + Figures.of(configured)
            + ", but at this sample rate, FFT and prefix it must be "
            + Figures.of(unit)
            + " or a whole multiple of that; a 5G or LTE downlink, whose prefixes differ, needs --nr instead");
    return multiple;
  }

  static void requireChannels(Site site, int reference) {
    require(
        site.plain(), "time-domain IQ is for a radar without a surface; set ris: {enabled: false}");
    require(
        reference >= 0 && reference <= site.antennas(),
        "--reference must be a channel from 0 to " + site.antennas());
  }

  static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new ConfigurationException(otherwise);
    }
  }
}
