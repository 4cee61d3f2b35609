package periscope.replay;

import java.util.OptionalDouble;

/**
 * What must be known of time-domain IQ beyond the configuration.
 *
 * @param sampleRateHz without it, the configured subcarriers are taken to be neighbouring bins
 * @param reference which channel holds what was sent
 */
public record OfdmSignal(
    int fftLength, int prefixLength, OptionalDouble sampleRateHz, int reference) {
  OfdmSignal at(double rateHz) {
    return new OfdmSignal(fftLength, prefixLength, OptionalDouble.of(rateHz), reference);
  }
}
