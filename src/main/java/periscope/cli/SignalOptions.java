package periscope.cli;

import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import periscope.config.ConfigurationException;
import periscope.dsp.KernelRehearsal;
import periscope.dsp.Kernels;
import periscope.service.pipeline.Threads;
import periscope.service.replay.Conventions;
import periscope.sources.waveform.NrSignal;
import periscope.sources.waveform.OfdmSignal;
import periscope.sources.waveform.TimeDomain;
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
      names = "--nr",
      description = "The samples are a 5G NR or LTE downlink in time, and its echoes.")
  private boolean nr;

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
      paramLabel = "CHANNEL|FILE",
      description =
          "Time domain: the channel that holds what was sent, a file that holds it alone, or none for LTE's pilots.")
  private String reference = "0";

  @Option(
      names = "--frequency",
      paramLabel = "HZ",
      description =
          "A cell: what the receiver was tuned to. Without it, SigMF's, or the cell's carrier.")
  private @Nullable Double tunedHz;

  boolean isCell() {
    return nr;
  }

  NrSignal cell() {
    return new NrSignal(
        rateHz(), channel(), tunedHz == null ? OptionalDouble.empty() : OptionalDouble.of(tunedHz));
  }

  private OptionalDouble rateHz() {
    return sampleRateHz == null ? OptionalDouble.empty() : OptionalDouble.of(sampleRateHz);
  }

  private int channel() {
    if (reference.equalsIgnoreCase("none")) {
      return NrSignal.NO_REFERENCE;
    }
    if (reference.matches("-\\d+")) {
      throw new ConfigurationException("--reference must be a channel from 0 on, a file, or none");
    }
    return referenceFile().isPresent() ? 0 : Integer.parseInt(reference);
  }

  Optional<Path> referenceFile() {
    return reference.matches("(?i)[+-]?\\d{1,9}|none")
        ? Optional.empty()
        : Optional.of(Path.of(reference));
  }

  Conventions conventions() {
    return new Conventions(conjugate, fftShift, reverseSymbols);
  }

  /** Has the kernels compiled beside the rest of the start, if time samples are about to come. */
  void rehearse() {
    if (ofdm().isPresent()) {
      Threads.start(
          "rehearse",
          () -> {
            KernelRehearsal.runBatches(Kernels.fastest());
            KernelRehearsal.run(Kernels.fastest());
          });
    }
  }

  Optional<TimeDomain> ofdm() {
    if (!nr && channel() == NrSignal.NO_REFERENCE) {
      throw new ConfigurationException("--reference none is for an LTE cell, and needs --nr");
    }
    if (nr) {
      if (reverseSymbols && channel() == NrSignal.NO_REFERENCE) {
        throw new ConfigurationException("--reverse-symbols does not go with --reference none");
      }
      if (fftLength != null || prefixLength != null) {
        throw new ConfigurationException(
            "--nr works out the FFT and the prefixes itself; leave out --fft and --prefix");
      }
      return Optional.of(cell());
    }
    if (fftLength == null && prefixLength == null && referenceFile().isEmpty()) {
      return Optional.empty();
    }
    if (fftLength == null || prefixLength == null) {
      throw new ConfigurationException(
          referenceFile().isPresent()
              ? "a --reference file is for time-domain IQ, which needs --nr, or --fft and --prefix"
              : "--fft and --prefix go together");
    }
    return Optional.of(new OfdmSignal(fftLength, prefixLength, rateHz(), channel()));
  }
}
