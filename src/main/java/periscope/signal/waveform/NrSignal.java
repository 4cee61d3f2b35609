package periscope.signal.waveform;

import java.util.OptionalDouble;
import periscope.config.ConfigurationException;
import periscope.config.Figures;
import periscope.io.replay.Conventions;
import periscope.io.replay.CpiReader;
import periscope.site.Radio;
import periscope.site.Site;

/**
 * A 5G NR or LTE downlink, whose numerology follows from the configured subcarrier spacing.
 *
 * @param reference which channel holds what was sent
 */
public record NrSignal(OptionalDouble rateHz, int reference) implements TimeDomain {
  private static final long MOST_BUFFERED = 1 << 25;
  private static final double TOLERANCE = 0.002;

  @Override
  public NrSignal orAt(double statedHz) {
    return new NrSignal(OptionalDouble.of(rateHz.orElse(statedHz)), reference);
  }

  @Override
  public double sampleRateHz(Site site) {
    return frame(site).sampleRateHz();
  }

  @Override
  public CpiReader read(Site site, Conventions conventions, IqStream stream, String name) {
    return new NrReader(site, frame(site), reference, conventions, stream, name);
  }

  private NrFrame frame(Site site) {
    Radio radio = site.radio();
    OfdmGrid.requireChannels(site, reference);
    OfdmGrid.require(
        rateHz.isPresent(),
        "--nr needs the sample rate: give --sample-rate, or a SigMF file that states it");
    OfdmGrid.require(
        NrFrame.SPACINGS_HZ.contains(radio.spacingHz()),
        "--nr needs radio.subcarrier_spacing_hz to be the cell's: 15e3 (also for LTE), 30e3, 60e3 or 120e3; it is "
            + Figures.of(radio.spacingHz()));
    NrFrame frame =
        NrFrame.of(rateHz.getAsDouble(), radio.spacingHz())
            .orElseThrow(
                () ->
                    new ConfigurationException(
                        "a sample rate of "
                            + Figures.of(rateHz.getAsDouble(), "Hz")
                            + " gives no FFT of 128 to 65536 whole samples at this spacing; capture or resample at a rate such as 30.72 or 122.88 MHz"));
    OfdmGrid.require(
        Math.abs(radio.symbolS() / frame.meanSymbolS() - 1) < TOLERANCE,
        "radio.symbol_s is "
            + Figures.of(radio.symbolS())
            + ", but this cell needs "
            + frame.settings());
    OfdmGrid.require(
        radio.subcarriers() <= frame.fftLength(),
        radio.subcarriers()
            + " subcarriers do not fit an FFT of "
            + frame.fftLength()
            + "; set radio.subcarriers to 12 times the cell's resource blocks");
    OfdmGrid.require(
        (long) NrReader.capacity(radio, frame) * (site.antennas() + 1) <= MOST_BUFFERED,
        "a CPI spans more than " + MOST_BUFFERED + " samples over all channels; use fewer symbols");
    return frame;
  }
}
