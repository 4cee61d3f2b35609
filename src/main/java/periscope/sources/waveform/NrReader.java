package periscope.sources.waveform;

import java.io.IOException;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.detection.Cpi;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;
import periscope.dsp.Team;
import periscope.formats.Figures;
import periscope.formats.arrays.UnreadableFileException;
import periscope.service.pipeline.Crew;
import periscope.service.replay.Conventions;
import periscope.service.replay.CpiReader;
import periscope.site.Radio;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;

/**
 * Turns an NR or LTE downlink and its echoes into CPIs whose one stream is what the cell sent: the
 * reference channel or, without one, LTE's pilots.
 *
 * <p>The timing and the carrier are found once and then corrected in every CPI, which follows a
 * drifting oscillator. Where that fails, samples were lost or the cell is idle, and it is found
 * anew.
 */
final class NrReader implements CpiReader {
  private static final Logger LOG = LoggerFactory.getLogger(NrReader.class);

  /**
   * A timing that keeps less than this share of the last CPI's likeness has a gap in it. A noisy
   * cell's goes with its load, so it may keep less.
   */
  private static final double KEPT_LIKENESS = 0.75;

  /**
   * The timing is looked for over at least so many half milliseconds, which hold a downlink slot.
   */
  private static final int PERIODS_TO_ACQUIRE = 10;

  private final Radio radio;
  private final NrFrame frame;

  /** The channel that is timed, which is the first antenna's if there is no reference. */
  private final int reference;

  private final Conventions conventions;
  private final DcBlock stream;
  private final String name;
  private final IqWindow window;
  private final NrTiming timing;

  // Both are null if there is no reference.
  private final @Nullable ChannelMatch match;
  private final @Nullable ReferenceCleaner cleaner;

  private @Nullable LtePilots pilots;

  private final Team team;
  private final Team.Task batchTask = this::demodulateBatch;

  /** One for each member of the team. */
  private final NrDemodulator[] demodulators;

  /** Where in the window each symbol's FFT starts. */
  private final int[] fftStarts;

  private volatile boolean anySent;
  private final BeamPlan plan;
  private final Cpi cpi;

  /** How far the timing may move from one CPI to the next: 50 ppm over 20 ms, or more. */
  private final int reach;

  /** How many samples before its prefix ends a symbol is cut. */
  private final int lead;

  private final double capturedBins;

  /** Of the cell's centre from the tuning, in subcarriers. */
  private double offset;

  /** The LTE slot that symbol 0 starts, and the cell's number once it is known. */
  private int slot;

  private int cell = -1;

  /** Where in the window symbol 0 would start, and the next CPI's first symbol. */
  private int origin;

  private int firstSymbol;

  /** That of the last CPI; 0 while the timing is not known. */
  private double likeness;

  private @Nullable String trouble;

  NrReader(
      Site site,
      NrSignal signal,
      NrFrame frame,
      Conventions conventions,
      IqStream source,
      String name) {
    radio = site.radio();
    this.frame = frame;
    this.conventions = conventions;
    this.name = name;
    reference = Math.max(0, signal.reference());
    int channels = site.antennas() + signal.references();
    stream = new DcBlock(source, channels, conventions.conjugate());
    window =
        new IqWindow(
            frame.resampled(stream, channels, signal.rateHz().orElseThrow()),
            name,
            channels,
            capacity(radio, frame));
    timing = new NrTiming(frame);
    capturedBins = signal.rateHz().orElseThrow() / frame.spacingHz();
    match =
        signal.references() == 0
            ? null
            : new ChannelMatch(window, reference, site, frame.sampleRateHz(), frame.prefix(), name);
    cleaner = signal.references() == 0 ? null : new ReferenceCleaner(frame, this::noise, name);
    offset = (radio.carrierHz() - signal.tunedHz().orElse(radio.carrierHz())) / frame.spacingHz();
    offset = Math.abs(offset) < frame.fftLength() / 2.0 ? offset : 0;
    // A transmitter's window spoils up to a quarter of the prefix at each end, and an echo its
    // delay.
    int latest = (int) (2 * site.scan().rangeM().to() / Radio.LIGHT_MPS * frame.sampleRateHz());
    lead = Math.max(frame.prefix() / 4, (frame.prefix() - latest) / 2);
    team = Crew.of(site, 0);
    demodulators = new NrDemodulator[team.size()];
    Arrays.setAll(demodulators, member -> new NrDemodulator(radio.subcarriers(), frame));
    fftStarts = new int[radio.symbols()];
    plan = BeamPlan.plain(site);
    reach =
        Math.min(
            frame.fftLength() / 4,
            (int) Math.ceil(50e-6 * Math.max(0.02, radio.dwellS()) * frame.sampleRateHz()));
    cpi =
        new Cpi(
            Samples.allocate(
                SampleFormat.CF32, site.antennas(), radio.symbols(), radio.subcarriers()),
            Samples.allocate(SampleFormat.CF32, 1, radio.symbols(), radio.subcarriers()));
    cpi.planId = plan.id();
  }

  /** Returns the samples of each channel that are held at a time. */
  static int capacity(Radio radio, NrFrame frame) {
    double periods =
        Math.max(PERIODS_TO_ACQUIRE, (double) radio.symbols() / frame.symbolsInPeriod());
    return (int) Math.min(1 << 28, periods * frame.period() + 4.0 * frame.fftLength());
  }

  @Override
  public @Nullable Cpi next() throws IOException {
    while (true) {
      likeness = window.fill() ? 0 : likeness;
      if (likeness == 0 && window.filled > 0 && !acquire()) {
        window.discard(window.filled);
        continue;
      }
      if (likeness == 0 || start(radio.symbols() - 1) + frame.fftLength() + reach > window.filled) {
        break;
      }
      origin +=
          timing.follow(window.channels[reference], origin, firstSymbol, radio.symbols(), reach);

      boolean inStep =
          timing.likeness >= Math.max(NrTiming.LEAST_LIKENESS, KEPT_LIKENESS * likeness * likeness);
      if (inStep && match != null && match.realign()) {
        likeness = 0;
        continue;
      }
      boolean sent = inStep && demodulate();
      likeness = inStep ? timing.likeness : 0;
      if (!inStep) {
        window.untoldGap();
      }
      advance();
      if (sent) {
        return cpi;
      }
    }
    if (cpi.sequence == 0 && stream.progress() == 1) {
      throw new UnreadableFileException(
          name,
          Objects.requireNonNullElse(
              trouble,
              "holds no whole CPI of " + radio.symbols() + " symbols in which the cell sends"));
    }
    window.tellOfTheRest(2 * frame.fftLength(), frame.sampleRateHz());
    return null;
  }

  @Override
  public BeamPlan plan() {
    return plan;
  }

  @Override
  public double progress() {
    return stream.progress();
  }

  @Override
  public long gaps() {
    return window.gaps();
  }

  @Override
  public void close() {
    stream.close();
  }

  /** Returns where the prefix of one of the next CPI's symbols ends. */
  private int start(int symbol) {
    return origin + frame.bodyStart(firstSymbol + symbol);
  }

  private boolean acquire() {
    origin =
        timing.acquire(window.channels[reference], window.filled)
            - (int) Math.round(frame.period());
    if (!(timing.likeness >= NrTiming.LEAST_LIKENESS) || window.filled < frame.period()) {
      explainSilence();
      return false;
    }
    firstSymbol = 0;
    tune(Math.IEEEremainder(timing.offset - offset, 1));
    int centre = cpi.sequence == 0 ? findBand() : 0;
    if (cleaner != null) {
      tune(centre);
    } else if (!findPilots(centre)) {
      explainOnce(
          "shows OFDM symbols of 15 kHz, but no LTE pilots; a 5G cell needs a reference channel, and a mirrored spectrum --conjugate");
      return false;
    }
    likeness = timing.likeness;
    while (start(0) < frame.prefix() + reach) {
      firstSymbol++;
    }
    if (cpi.sequence == 0) {
      LOG.info(
          "{}: {} lies {} {} the tuning; the first {} come before its first whole symbol",
          name,
          cell < 0 ? "the cell" : "LTE cell " + cell,
          Figures.of(Math.abs(offset) * frame.spacingHz(), "Hz"),
          offset < 0 ? "below" : "above",
          Figures.of(
              (window.timeNs(start(0) - frame.prefix(), frame.sampleRateHz()) - stream.startNs())
                  * 1e-9,
              "s"));
    }
    return true;
  }

  private void tune(double further) {
    offset += further;
    for (NrDemodulator demodulator : demodulators) {
      demodulator.fft.tune(offset);
    }
  }

  /** Returns how many subcarriers the cell's centre lies above the tuning so far. */
  private int findBand() {
    int[] cuts =
        IntStream.iterate(0, n -> start(n) + frame.fftLength() <= window.filled, n -> n + 1)
            .map(n -> start(n) - lead)
            .filter(at -> at >= 0)
            .toArray();
    CellBand band = band(window.channels[reference], cuts);
    int[] edges = band.edges(radio.subcarriers(), 0);
    int blocks = (edges[1] - edges[0] + 6) / 12;
    if (12 * blocks > radio.subcarriers() + 12
        && radio.subcarriers() + 12 < CellBand.FLAT_SHARE * capturedBins) {
      LOG.warn(
          "{}: the signal is wider than the configuration; radio.subcarriers: {} would use all that was seen",
          name,
          12 * blocks);
    }
    return band.centre(radio.subcarriers(), 0);
  }

  private CellBand band(float[] pairs, int[] starts) {
    return new CellBand(demodulators[0].fft, pairs, starts, capturedBins);
  }

  private boolean findPilots(int centre) {
    Optional<LteSearch.Cell> found =
        LteSearch.find(frame, window.channels[0], window.filled, origin, offset, centre);
    if (found.isEmpty()) {
      return false;
    }
    tune(found.get().centre());
    origin = found.get().origin() - (int) frame.period();
    slot = Math.floorMod(found.get().slot() - 1, LteSequence.SLOTS);
    pilots =
        pilots != null && cell == found.get().number()
            ? pilots
            : new LtePilots(found.get().number(), cpi.received.planes(), radio.subcarriers());
    cell = found.get().number();
    return true;
  }

  /** Returns the noise in a bin of an antenna's channel, or of the reference for −1. */
  private double noise(int antenna) {
    float[] pairs =
        window.channels[antenna < 0 ? reference : antenna < reference ? antenna : antenna + 1];
    return band(
            pairs, Arrays.copyOf(fftStarts, Math.min(fftStarts.length, 4 * NrDemodulator.BATCH)))
        .noise(radio.subcarriers());
  }

  private boolean demodulate() {
    window.warnOfClipping(stream::clipped);
    tune(Math.IEEEremainder(timing.offset - offset, 1));
    for (int n = 0; n < radio.symbols(); n++) {
      fftStarts[n] = start(conventions.symbol(n, radio.symbols())) - lead;
    }
    anySent = false;
    team.run((fftStarts.length + NrDemodulator.BATCH - 1) / NrDemodulator.BATCH, batchTask);
    if (pilots != null) {
      anySent = pilots.estimate(cpi, slot * frame.symbolsInPeriod() + firstSymbol);
    } else if (cleaner != null && anySent) {
      cleaner.clean(cpi);
    }
    cpi.sequence += anySent ? 1 : 0;
    cpi.timeNs = window.timeNs(start(0) - frame.prefix(), frame.sampleRateHz());
    return anySent;
  }

  private void demodulateBatch(int batch, int member) {
    if (pilots != null) {
      demodulators[member].transform(
          window.channels, fftStarts, batch * NrDemodulator.BATCH, cpi.received);
    } else if (demodulators[member].demodulate(
        window.channels, reference, fftStarts, batch * NrDemodulator.BATCH, cpi)) {
      anySent = true;
    }
  }

  private void advance() {
    long next = (long) firstSymbol + radio.symbols() + radio.guardSymbols();
    long periods = next / frame.symbolsInPeriod();
    firstSymbol = (int) (next % frame.symbolsInPeriod());
    slot = (int) ((slot + periods) % LteSequence.SLOTS);
    int kept = frame.prefix() + reach;
    window.discard(
        origin
            + Math.round((double) periods * frame.period())
            + frame.bodyStart(firstSymbol)
            - kept);
    origin = kept - frame.bodyStart(firstSymbol);
  }

  private void explainOnce(String cause) {
    if (trouble == null) {
      trouble = cause;
      LOG.warn("{}: {}", name, cause);
    }
  }

  private void explainSilence() {
    if (trouble != null || window.filled < frame.period()) {
      return;
    }
    String cause =
        "channel "
            + reference
            + " shows no NR symbols at "
            + Figures.of(frame.spacingHz(), "Hz")
            + "; check the sample rate and --reference, and that the cell is sending, or ask periscope inspect";
    for (double spacingHz : NrFrame.SPACINGS_HZ) {
      NrFrame other =
          NrFrame.of(frame.sampleRateHz(), spacingHz)
              .filter(it -> it.sampleRateHz() == frame.sampleRateHz())
              .orElse(frame);
      var search = new NrTiming(other);
      search.acquire(window.channels[reference], window.filled);
      if (search.likeness >= NrTiming.LEAST_LIKENESS) {
        cause = "holds a cell of another numerology, which needs " + other.settings();
      }
    }
    explainOnce(cause);
  }
}
