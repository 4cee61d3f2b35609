package periscope.sources.waveform;

import java.io.IOException;
import java.util.Objects;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.config.Configuration;
import periscope.detection.Cpi;
import periscope.dsp.Team;
import periscope.formats.arrays.UnreadableFileException;
import periscope.service.pipeline.Crew;
import periscope.service.replay.Conventions;
import periscope.service.replay.CpiReader;
import periscope.site.Radio;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;

/**
 * Turns time-domain IQ into CPIs whose one stream is what was sent. They are reduced on the way
 * where that gains, so a wide CPI is never at hand as a whole.
 *
 * <p>The timing and the carrier are found once and then corrected in every CPI, which follows a
 * drifting oscillator. Where that fails, samples were lost or the transmitter is idle; that CPI is
 * left out, and they are found anew.
 */
final class OfdmReader implements CpiReader {
  private static final Logger LOG = LoggerFactory.getLogger(OfdmReader.class);

  /**
   * A timing that keeps less than this share of the last CPI's likeness has a gap in it. A noisy
   * cell's goes with its load, so it may keep less.
   */
  private static final double KEPT_LIKENESS = 0.75;

  /**
   * Ten of a cell's periods hold a downlink slot, and so many products keep noise from seeming
   * alike.
   */
  private static final int FEWEST_PERIODS = 10;

  private static final int FEWEST_PRODUCTS = 512;

  /** A clock may be 50 ppm off, and a short CPI's may have been so for 20 ms. */
  private static final double MOST_DRIFT = 50e-6;

  private static final double LEAST_DRIFTING_S = 0.02;

  private final Radio radio;
  private final OfdmFrame frame;
  private final Conventions conventions;
  private final IqStream stream;
  private final String name;
  private final IqWindow window;
  private final int timed;
  private final SymbolTiming timing;
  private final @Nullable ChannelMatch match;
  private final Demodulator demodulator;
  private final Receiver receiver;
  private final CpiMaker maker;
  private final int[] starts;
  private long sequence;

  /** Where in the window symbol 0 would start, and the next CPI's first symbol. */
  private int origin;

  private int firstSymbol;

  /** That of the last CPI; 0 while the timing is not known. */
  private double likeness;

  private @Nullable String trouble;

  /** The name is the source's, for messages. */
  OfdmReader(
      Configuration configuration,
      TimeDomain signal,
      OfdmFrame frame,
      Conventions conventions,
      IqStream stream,
      String name) {
    Site site = configuration.site();
    radio = site.radio();
    this.frame = frame;
    this.conventions = conventions;
    this.stream = stream;
    this.name = name;
    timed = Math.max(0, signal.reference());
    window =
        new IqWindow(
            stream,
            name,
            signal.sampleRateHz(site),
            frame,
            (int) capacity(radio, frame),
            conventions.conjugate());
    double driftS = MOST_DRIFT * Math.max(LEAST_DRIFTING_S, radio.dwellS());
    timing =
        new SymbolTiming(
            frame,
            window,
            timed,
            (int) Math.min(frame.fftLength() / 4.0, Math.ceil(driftS * frame.sampleRateHz())));
    match =
        signal.references() == 0
            ? null
            : new ChannelMatch(window, timed, site, frame.sampleRateHz(), frame.prefix(), name);
    Team team = Crew.of(site, configuration.ring().cores());
    demodulator =
        new Demodulator(
            window,
            frame,
            radio.subcarriers(),
            signal.reference(),
            signal instanceof NrSignal,
            team);
    receiver =
        signal instanceof NrSignal cell
            ? new CellReceiver(site, cell, frame, window, demodulator, name)
            : new PlainReceiver(frame, demodulator, timed);
    maker = new CpiMaker(configuration, demodulator, team);
    starts = new int[radio.symbols()];
  }

  /** Returns the samples of each channel that are held at a time. */
  static double capacity(Radio radio, OfdmFrame frame) {
    double symbols =
        Math.max((radio.symbols() - 1.0) * frame.symbolStep() + 1, fewestSymbols(frame));
    return symbols / frame.symbolsInPeriod() * frame.period()
        + frame.prefix()
        + 2.0 * frame.fftLength();
  }

  private static int fewestSymbols(OfdmFrame frame) {
    return Math.max(FEWEST_PERIODS * frame.symbolsInPeriod(), FEWEST_PRODUCTS / frame.prefix());
  }

  @Override
  public @Nullable Cpi next() throws IOException {
    int spanned = frame.symbolsSpanned(radio);
    while (true) {
      likeness = window.fill() ? 0 : likeness;
      if (likeness == 0 && window.filled > 0 && !acquire()) {
        window.discard(window.filled);
        continue;
      }
      if (likeness == 0
          || start(spanned - 1) + frame.fftLength() - receiver.lead() > window.filled) {
        break;
      }
      // A short CPI alone holds too few prefixes to time it by.
      origin +=
          timing.follow(origin, firstSymbol, Math.max(spanned, FEWEST_PRODUCTS / frame.prefix()));
      boolean inStep =
          timing.likeness
                  >= Math.max(SymbolTiming.LEAST_LIKENESS, KEPT_LIKENESS * likeness * likeness)
              && timing.endsInStep(origin, firstSymbol, spanned);
      if (inStep && match != null && match.realign()) {
        likeness = 0;
        continue;
      }
      Cpi cpi = inStep ? demodulate() : null;
      likeness = inStep ? timing.likeness : 0;
      if (!inStep) {
        window.untoldGap();
      }
      advance();
      if (cpi != null) {
        return cpi;
      }
    }
    if (sequence == 0 && stream.progress() == 1) {
      throw new UnreadableFileException(
          name,
          Objects.requireNonNullElse(
              trouble,
              "is too short for one CPI in which anything is sent; its "
                  + radio.symbols()
                  + " symbols take "
                  + Math.round((frame.bodyStart(spanned - 1) + frame.fftLength()) * window.step)
                  + " samples of each channel"));
    }
    window.tellOfTheRest(2 * (frame.fftLength() + frame.prefix()));
    return null;
  }

  @Override
  public BeamPlan plan() {
    return maker.plan;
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

  /** Returns where the prefix ends of the symbol that lies so many after the next CPI's first. */
  private int start(int symbol) {
    return origin + frame.bodyStart(firstSymbol + symbol);
  }

  private boolean acquire() {
    if (window.filled < frame.period()) {
      return false;
    }
    origin = timing.acquire() - frame.period();
    boolean found = timing.likeness >= SymbolTiming.LEAST_LIKENESS;
    if (found) {
      followCarrier();
    }
    OptionalInt locked = found ? receiver.lock(origin, sequence == 0) : OptionalInt.empty();
    if (locked.isEmpty()) {
      if (trouble == null) {
        trouble = receiver.trouble();
        LOG.warn("{}: {}", name, trouble);
      }
      return false;
    }
    origin = locked.getAsInt();
    likeness = timing.likeness;
    firstSymbol = 0;
    while (start(0) < frame.prefix()) {
      firstSymbol++;
    }
    if (sequence == 0) {
      receiver.announce((timeNs() - stream.startNs()) * 1e-9);
    }
    return true;
  }

  /** The prefixes give the offset's fraction of a bin, and the whole bins stay as they were. */
  private void followCarrier() {
    demodulator.tune(
        demodulator.offset() + Math.IEEEremainder(timing.offset - demodulator.offset(), 1));
  }

  private @Nullable Cpi demodulate() {
    window.warnOfClipping();
    followCarrier();
    for (int n = 0; n < starts.length; n++) {
      starts[n] =
          start(conventions.symbol(n, starts.length) * frame.symbolStep()) - receiver.lead();
    }
    Cpi cpi = maker.make(receiver.receive(starts, firstSymbol, maker::whole));
    demodulator.end();
    if (cpi != null) {
      cpi.sequence = ++sequence;
      cpi.timeNs = timeNs();
    }
    return cpi;
  }

  private long timeNs() {
    return window.timeNs(timed, start(0) - frame.prefix());
  }

  private void advance() {
    long next = firstSymbol + ((long) radio.symbols() + radio.guardSymbols()) * frame.symbolStep();
    long periods = next / frame.symbolsInPeriod();
    firstSymbol = (int) (next % frame.symbolsInPeriod());
    receiver.skip(periods);
    int kept = frame.prefix() + timing.reach;
    window.discard(origin + periods * frame.period() + frame.bodyStart(firstSymbol) - kept);
    origin = kept - frame.bodyStart(firstSymbol);
  }
}
