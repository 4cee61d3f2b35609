package periscope.signal.waveform;

import java.io.IOException;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.config.Figures;
import periscope.io.arrays.UnreadableFileException;
import periscope.io.replay.Conventions;
import periscope.io.replay.CpiReader;
import periscope.service.pipeline.Crew;
import periscope.signal.detect.Cpi;
import periscope.signal.dsp.SampleFormat;
import periscope.signal.dsp.Samples;
import periscope.signal.dsp.Team;
import periscope.site.Radio;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;

/**
 * Turns an NR or LTE downlink and its echoes into CPIs whose one stream is what the cell sent.
 *
 * <p>The timing is found once and then corrected in every CPI, which follows a drifting sample
 * clock. Where that fails, samples were lost or the cell is idle, and it is found anew.
 */
final class NrReader implements CpiReader {
  private static final Logger LOG = LoggerFactory.getLogger(NrReader.class);

  /** That of a reference as noisy as it is strong. */
  private static final double LEAST_LIKENESS = 0.5;

  /** A timing that keeps less than this share of the last CPI's likeness has a gap in it. */
  private static final double KEPT_LIKENESS = 0.75;

  /**
   * The timing is looked for over at least so many half milliseconds, which hold a downlink slot.
   */
  private static final int PERIODS_TO_ACQUIRE = 10;

  private final Radio radio;
  private final NrFrame frame;
  private final int reference;
  private final Conventions conventions;
  private final IqStream stream;
  private final String name;
  private final IqWindow window;
  private final NrTiming timing;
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

  /** Where in the window symbol 0 would start, and the next CPI's first symbol. */
  private int origin;

  private int firstSymbol;

  /** That of the last CPI; 0 while the timing is not known. */
  private double likeness;

  private @Nullable String trouble;

  NrReader(
      Site site,
      NrFrame frame,
      int reference,
      Conventions conventions,
      IqStream stream,
      String name) {
    radio = site.radio();
    this.frame = frame;
    this.reference = reference;
    this.conventions = conventions;
    this.stream = stream;
    this.name = name;
    window = new IqWindow(stream, name, site.antennas() + 1, capacity(radio, frame));
    timing = new NrTiming(frame);
    team = Crew.of(site, 0);
    demodulators = new NrDemodulator[team.size()];
    Arrays.setAll(demodulators, member -> new NrDemodulator(site.radio(), frame, conventions));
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
      boolean inStep = timing.likeness >= Math.max(LEAST_LIKENESS, KEPT_LIKENESS * likeness);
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
    if (!(timing.likeness >= LEAST_LIKENESS) || window.filled < frame.period()) {
      explainOnce();
      return false;
    }
    likeness = timing.likeness;
    firstSymbol = 0;
    while (start(0) < frame.prefix() + reach) {
      firstSymbol++;
    }
    if (cpi.sequence == 0) {
      checkBandwidth();
    }
    return true;
  }

  private boolean demodulate() {
    window.warnOfClipping();
    for (int n = 0; n < radio.symbols(); n++) {
      // The FFT starts late in the prefix, which leaves nearly all of it for the echoes' delay.
      fftStarts[n] = start(conventions.symbol(n, radio.symbols())) - frame.prefix() / 16;
    }
    anySent = false;
    team.run((fftStarts.length + NrDemodulator.BATCH - 1) / NrDemodulator.BATCH, batchTask);
    cpi.sequence += anySent ? 1 : 0;
    cpi.timeNs = window.timeNs(start(0) - frame.prefix(), frame.sampleRateHz());
    return anySent;
  }

  private void demodulateBatch(int batch, int member) {
    if (demodulators[member].demodulate(
        window.channels, reference, fftStarts, batch * NrDemodulator.BATCH, cpi)) {
      anySent = true;
    }
  }

  private void advance() {
    long next = (long) firstSymbol + radio.symbols() + radio.guardSymbols();
    long periods = next / frame.symbolsInPeriod();
    firstSymbol = (int) (next % frame.symbolsInPeriod());
    int kept = frame.prefix() + reach;
    window.discard(
        origin
            + Math.round((double) periods * frame.period())
            + frame.bodyStart(firstSymbol)
            - kept);
    origin = kept - frame.bodyStart(firstSymbol);
  }

  private void checkBandwidth() {
    int[] starts =
        IntStream.iterate(0, n -> start(n) + frame.fftLength() <= window.filled, n -> n + 1)
            .map(n -> start(n) - frame.prefix() / 2)
            .toArray();
    int blocks = (demodulators[0].occupied(window.channels[reference], starts) + 6) / 12;
    if (12 * blocks > radio.subcarriers() + 12) {
      LOG.warn(
          "{}: the signal is wider than the configuration; radio.subcarriers: {} would use all that was seen",
          name,
          12 * blocks);
    }
  }

  private void explainOnce() {
    if (trouble != null || window.filled < frame.period()) {
      return;
    }
    trouble =
        "channel "
            + reference
            + " shows no NR symbols at "
            + Figures.of(frame.spacingHz(), "Hz")
            + "; check the sample rate and --reference, and that the cell is sending";
    for (double spacingHz : NrFrame.SPACINGS_HZ) {
      NrFrame other = NrFrame.of(frame.sampleRateHz(), spacingHz).orElse(frame);
      var search = new NrTiming(other);
      search.acquire(window.channels[reference], window.filled);
      if (search.likeness >= LEAST_LIKENESS) {
        trouble = "holds a cell of another numerology, which needs " + other.settings();
      }
    }
    LOG.warn("{}: {}", name, trouble);
  }
}
