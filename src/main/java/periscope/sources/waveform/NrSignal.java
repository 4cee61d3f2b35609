package periscope.sources.waveform;

import java.util.OptionalDouble;
import periscope.config.Configuration;
import periscope.config.ConfigurationException;
import periscope.formats.Figures;
import periscope.service.replay.Conventions;
import periscope.service.replay.CpiReader;
import periscope.site.Radio;
import periscope.site.Site;

/**
 * A 5G NR or LTE downlink, whose numerology follows from the configured subcarrier spacing.
 *
 * @param reference which channel holds what was sent, or {@link #NO_REFERENCE}
 * @param tunedHz the receiver's frequency; without it, the cell is first looked for at the
 *     capture's centre
 */
public record NrSignal(OptionalDouble rateHz, int reference, OptionalDouble tunedHz)
    implements TimeDomain {
  /** All channels are echoes, and an LTE cell's pilots are what was sent. */
  public static final int NO_REFERENCE = -1;

  @Override
  public NrSignal orAt(double statedHz) {
    return new NrSignal(OptionalDouble.of(rateHz.orElse(statedHz)), reference, tunedHz);
  }

  @Override
  public NrSignal orTunedTo(double hertz) {
    return new NrSignal(rateHz, reference, OptionalDouble.of(tunedHz.orElse(hertz)));
  }

  @Override
  public int references() {
    return reference == NO_REFERENCE ? 0 : 1;
  }

  @Override
  public double sampleRateHz(Site site) {
    frame(site);
    return rateHz.orElseThrow();
  }

  @Override
  public CpiReader read(
      Configuration configuration, Conventions conventions, IqStream stream, String name) {
    return new OfdmReader(
        configuration, this, frame(configuration.site()), conventions, stream, name);
  }

  /** Checks that the configuration describes the cell, and returns where its symbols lie. */
  public OfdmFrame frame(Site site) {
    Radio radio = site.radio();
    Requirements.channels(site, references() == 0 ? 0 : reference);
    Requirements.that(
        references() == 1 || radio.spacingHz() == 15e3,
        "--reference none is for LTE, whose radio.subcarrier_spacing_hz is 15e3; a 5G cell has no pilots that are always there");
    Requirements.that(
        rateHz.isPresent(),
        "--nr needs the sample rate: give --sample-rate, or a SigMF file that states it");
    Requirements.that(
        OfdmFrame.CELL_SPACINGS_HZ.contains(radio.spacingHz()),
        "--nr needs radio.subcarrier_spacing_hz to be the cell's: 15e3 (also for LTE), 30e3, 60e3 or 120e3; it is "
            + Figures.of(radio.spacingHz()));
    OfdmFrame frame =
        OfdmFrame.ofCell(rateHz.getAsDouble(), radio.spacingHz())
            .orElseThrow(
                () ->
                    new ConfigurationException(
                        "a sample rate of "
                            + Figures.of(rateHz.getAsDouble(), "Hz")
                            + " is not between 64 and 65536 subcarriers wide; --sample-rate is in hertz, as in 30.72e6"));
    Requirements.that(
        Math.abs(radio.symbolS() / frame.meanSymbolS() - 1) < Requirements.TOLERANCE,
        "radio.symbol_s is "
            + Figures.of(radio.symbolS())
            + ", but this cell needs "
            + frame.settings());
    Requirements.that(
        radio.subcarriers() * radio.spacingHz()
            <= rateHz.getAsDouble() * (1 + Requirements.TOLERANCE),
        radio.subcarriers()
            + " subcarriers do not fit a sample rate of "
            + Figures.of(rateHz.getAsDouble(), "Hz")
            + "; set radio.subcarriers to 12 times the cell's resource blocks");
    Requirements.room(site, frame);
    return frame;
  }
}
