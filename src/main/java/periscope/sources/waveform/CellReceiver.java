package periscope.sources.waveform;

import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.detection.Cpi;
import periscope.formats.Figures;
import periscope.lab.study.Outcome;
import periscope.site.Radio;
import periscope.site.Site;

/**
 * Receives an NR or LTE downlink, which may lie anywhere in the capture. What the cell sent is the
 * reference channel, cleaned, or without one LTE's pilots.
 */
final class CellReceiver implements Receiver {
  private static final Logger LOG = LoggerFactory.getLogger(CellReceiver.class);

  private final Site site;
  private final OfdmFrame frame;
  private final IqWindow window;
  private final Demodulator demodulator;
  private final String name;

  /** The channel that is timed, which is the first antenna's if there is no reference. */
  private final int timed;

  private final double capturedBins;
  private final @Nullable ReferenceCleaner cleaner;
  private @Nullable LtePilots pilots;
  private boolean pilotsMissing;

  /** The LTE slot that symbol 0 starts. */
  private int slot;

  CellReceiver(
      Site site,
      NrSignal signal,
      OfdmFrame frame,
      IqWindow window,
      Demodulator demodulator,
      String name) {
    this.site = site;
    this.frame = frame;
    this.window = window;
    this.demodulator = demodulator;
    this.name = name;
    timed = Math.max(0, signal.reference());
    capturedBins = frame.fftLength() * window.step;
    cleaner =
        signal.references() == 0
            ? null
            : new ReferenceCleaner(site, frame, demodulator, capturedBins, name);
    double carrierHz = site.radio().carrierHz();
    double offset = (carrierHz - signal.tunedHz().orElse(carrierHz)) / frame.spacingHz();
    demodulator.tune(Math.abs(offset) < frame.fftLength() / 2.0 ? offset : 0);
  }

  /**
   * A transmitter's window spoils up to a quarter of the prefix at each end, and an echo its delay.
   */
  @Override
  public int lead() {
    int latest = (int) (2 * site.scan().rangeM().to() / Radio.LIGHT_MPS * frame.sampleRateHz());
    return Math.max(frame.prefix() / 4, (frame.prefix() - latest) / 2);
  }

  @Override
  public OptionalInt lock(int origin, boolean first) {
    if (first) {
      demodulator.level(false);
    }
    int centre = first ? findBand(origin) : 0;
    if (cleaner != null) {
      demodulator.tune(demodulator.offset() + centre);
      return OptionalInt.of(origin);
    }
    Optional<LteSearch.Cell> found =
        LteSearch.find(frame, window, 0, origin, demodulator.offset(), centre);
    pilotsMissing = found.isEmpty();
    if (found.isEmpty()) {
      return OptionalInt.empty();
    }
    LteSearch.Cell cell = found.get();
    demodulator.tune(demodulator.offset() + cell.centre());
    slot = Math.floorMod(cell.slot() - 1, LteSequence.SLOTS);
    if (pilots == null || pilots.number != cell.number()) {
      pilots = new LtePilots(cell.number(), site.antennas(), site.radio().subcarriers());
    }
    return OptionalInt.of(cell.origin() - frame.period());
  }

  @Override
  public void skip(long periods) {
    slot = (int) ((slot + periods) % LteSequence.SLOTS);
  }

  @Override
  public Outcome receive(int[] starts, int firstSymbol, Supplier<Cpi> whole) {
    boolean sent;
    if (pilots != null) {
      sent =
          pilots.estimate(
              demodulator, starts, slot * frame.symbolsInPeriod() + firstSymbol, whole.get());
    } else if (cleaner != null && cleaner.prepare(starts)) {
      sent = demodulator.write(n -> n, whole.get());
      if (sent) {
        cleaner.rebuild(whole.get());
      }
    } else {
      return Outcome.IN_THE_DEMODULATOR;
    }
    return sent ? Outcome.WRITTEN_WHOLE : Outcome.NOTHING_SENT;
  }

  @Override
  public void announce(double afterS) {
    LOG.info(
        "{}: {} lies {} {} the tuning; the first {} come before its first whole symbol",
        name,
        pilots == null ? "the cell" : "LTE cell " + pilots.number,
        Figures.of(Math.abs(demodulator.offset()) * frame.spacingHz(), "Hz"),
        demodulator.offset() < 0 ? "below" : "above",
        Figures.of(afterS, "s"));
  }

  @Override
  public String trouble() {
    if (pilotsMissing) {
      return "shows OFDM symbols of 15 kHz, but no LTE pilots; a 5G cell needs a reference channel, and a mirrored spectrum --conjugate";
    }
    for (double spacingHz : OfdmFrame.CELL_SPACINGS_HZ) {
      Optional<OfdmFrame> other =
          OfdmFrame.ofCell(frame.sampleRateHz(), spacingHz)
              .filter(it -> it.sampleRateHz() == frame.sampleRateHz());
      var search = new SymbolTiming(other.orElse(frame), window, timed, 0);
      search.acquire();
      if (other.isPresent() && search.likeness >= SymbolTiming.LEAST_LIKENESS) {
        return "holds a cell of another numerology, which needs " + other.get().settings();
      }
    }
    return "channel "
        + timed
        + " shows no NR symbols at "
        + Figures.of(frame.spacingHz(), "Hz")
        + "; check the sample rate and --reference, and that the cell is sending, or ask periscope inspect";
  }

  /** Returns how many subcarriers the cell's centre lies above the tuning so far. */
  private int findBand(int origin) {
    int subcarriers = site.radio().subcarriers();
    int[] cuts = frame.cuts(origin, lead(), window.filled);
    var band = new CellBand(demodulator.powers(timed, cuts), cuts.length, capturedBins);
    int[] edges = band.edges(subcarriers, 0);
    int blocks = (edges[1] - edges[0] + 6) / 12;
    if (12 * blocks > subcarriers + 12 && subcarriers + 12 < CellBand.FLAT_SHARE * capturedBins) {
      LOG.warn(
          "{}: the signal is wider than the configuration; radio.subcarriers: {} would use all that was seen",
          name,
          12 * blocks);
    }
    return band.centre(subcarriers, 0);
  }
}
