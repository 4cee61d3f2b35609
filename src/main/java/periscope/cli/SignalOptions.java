package periscope.cli;

import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import periscope.config.ConfigurationException;
import periscope.replay.Conventions;
import periscope.replay.OfdmSignal;
import picocli.CommandLine.Option;

/** How somebody else's samples are to be understood. */
final class SignalOptions {
  @Option(
      names = "--conjugate",
      description = "Conjugate the samples: for when range and range rate are both mirrored.")
  private boolean conjugate;

  @Option(names = "--fftshift", description = "The subcarriers are in an FFT's order, DC first.")
  private boolean fftShift;

  @Option(
      names = "--reverse-symbols",
      description = "Reverse the symbols: for when range rate alone is mirrored.")
  private boolean reverseSymbols;

  @Option(
      names = "--fft",
      paramLabel = "N",
      description = "The samples are time-domain IQ, with this FFT length.")
  private @Nullable Integer fftLength;

  @Option(
      names = "--prefix",
      paramLabel = "N",
      description = "Time domain: the cyclic prefix, in samples.")
  private @Nullable Integer prefixLength;

  @Option(
      names = "--sample-rate",
      paramLabel = "HZ",
      description =
          "Time domain: without it, SigMF's, or the FFT length times the subcarrier spacing.")
  private @Nullable Double sampleRateHz;

  @Option(
      names = "--reference",
      paramLabel = "CHANNEL",
      description = "Time domain: the channel that holds what was sent.")
  private int reference;

  Conventions conventions() {
    return new Conventions(conjugate, fftShift, reverseSymbols);
  }

  Optional<OfdmSignal> ofdm() {
    if (fftLength == null && prefixLength == null) {
      return Optional.empty();
    }
    if (fftLength == null || prefixLength == null) {
      throw new ConfigurationException("--fft and --prefix go together");
    }
    return Optional.of(
        new OfdmSignal(
            fftLength,
            prefixLength,
            sampleRateHz == null ? OptionalDouble.empty() : OptionalDouble.of(sampleRateHz),
            reference));
  }
}
