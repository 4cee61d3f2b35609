package periscope.sources.waveform;

import java.util.OptionalInt;
import java.util.function.Supplier;
import periscope.detection.Cpi;
import periscope.lab.study.Outcome;

/** Receives a user's own OFDM signal, which lies around the tuning and has a clean reference. */
record PlainReceiver(OfdmFrame frame, Demodulator demodulator, int reference) implements Receiver {
  /** The window opens late in the prefix, which leaves nearly all of it for the echoes' delay. */
  @Override
  public int lead() {
    return frame.prefix() / 16;
  }

  @Override
  public OptionalInt lock(int origin, boolean first) {
    if (first) {
      demodulator.level(true);
    }
    return OptionalInt.of(origin);
  }

  @Override
  public Outcome receive(int[] starts, int firstSymbol, Supplier<Cpi> whole) {
    demodulator.begin(starts);
    return Outcome.IN_THE_DEMODULATOR;
  }

  @Override
  public String trouble() {
    return "channel "
        + reference
        + " shows no symbols of "
        + frame.fftLength()
        + " + "
        + frame.prefix()
        + " samples; check --fft, --prefix and --reference, or pass --nr for a 5G or LTE downlink";
  }
}
