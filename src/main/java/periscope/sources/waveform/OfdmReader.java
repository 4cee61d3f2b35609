package periscope.sources.waveform;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.detection.Cpi;
import periscope.dsp.Fft;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;
import periscope.formats.arrays.UnreadableFileException;
import periscope.service.replay.Conventions;
import periscope.service.replay.CpiReader;
import periscope.site.Radio;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;

/**
 * Turns time-domain IQ into CPIs of channel estimates: each echo channel's spectrum over that of
 * the reference, symbol by symbol.
 *
 * <p>The timing is found anew for every CPI, which follows drifting clocks and finds gaps that the
 * source could not tell of. A CPI with a gap in it is left out.
 */
public final class OfdmReader implements CpiReader {
  private static final Logger LOG = LoggerFactory.getLogger(OfdmReader.class);
  private static final double LEAST_LIKENESS = 0.4;

  /**
   * A bin this far below the reference's mean carries nothing. 256-QAM's weakest point has 1.2%.
   */
  private static final double EMPTY = 0.004;

  private final Radio radio;
  private final OfdmGrid grid;
  private final Conventions conventions;
  private final IqStream stream;
  private final String name;
  private final BeamPlan plan;
  private final SymbolTiming timing;
  private final Fft fft;
  private final float[] inverse;
  private final IqWindow window;
  private final ChannelMatch match;
  private final Cpi cpi;

  /** From a CPI's first prefix to the end of its last symbol. */
  private final int span;

  /** How far two timings may differ and still be the same. */
  private final int slack;

  private int expectedStart = -1;
  private boolean warned;

  /** The name is the source's, for messages. */
  public OfdmReader(
      Site site, OfdmGrid grid, Conventions conventions, IqStream stream, String name) {
    this.radio = site.radio();
    this.grid = grid;
    this.conventions = conventions;
    this.stream = stream;
    this.name = name;
    plan = BeamPlan.plain(site);
    timing = new SymbolTiming(grid.signal());
    fft = new Fft(grid.signal().fftLength());
    inverse = new float[2 * radio.subcarriers()];
    span = (radio.symbols() - 1) * grid.symbolStep() + grid.symbolLength();
    slack = Math.max(1, grid.signal().prefixLength() / 8);
    // A short CPI alone holds too few prefixes to time it by.
    window =
        new IqWindow(
            stream,
            name,
            site.antennas() + 1,
            Math.max(span, 16 * grid.symbolLength()) + grid.symbolLength());
    match =
        new ChannelMatch(
            window,
            grid.signal().reference(),
            site,
            grid.sampleRateHz(),
            grid.signal().prefixLength(),
            name);
    cpi =
        new Cpi(
            Samples.allocate(
                SampleFormat.CF32, site.antennas(), radio.symbols(), radio.subcarriers()),
            new Samples());
  }

  @Override
  public @Nullable Cpi next() throws IOException {
    float[] reference = window.channels[grid.signal().reference()];
    for (fill(); window.filled >= span; fill()) {
      int start =
          timing.find(
              reference,
              0,
              Math.min(
                  window.filled,
                  Math.min(timing.span(), Math.max(span / 2, 8 * grid.symbolLength()))));
      if (start + span > window.filled) {
        break;
      }
      if (!(timing.likeness >= LEAST_LIKENESS)) {
        noSymbols();
      } else if (match.realign()) {
        expectedStart = -1;
        continue;
      } else if (endsInStep(reference, start)) {
        if (expectedStart >= 0 && Math.abs(start - expectedStart) > slack) {
          window.untoldGap();
        }
        window.warnOfClipping();
        estimate(start);
        expectedStart = grid.symbolLength() / 2;
        window.discard(
            start
                + ((long) radio.symbols() + radio.guardSymbols()) * grid.symbolStep()
                - expectedStart);
        return cpi;
      } else {
        window.untoldGap();
      }
      expectedStart = -1;
      window.discard(span);
    }
    if (cpi.sequence == 0 && stream.progress() == 1) {
      throw new UnreadableFileException(
          name,
          warned
              ? noSymbolsText()
              : "is too short for one CPI, which takes " + span + " samples of each channel");
    }
    window.tellOfTheRest(2 * grid.symbolLength(), grid.sampleRateHz());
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

  private boolean endsInStep(float[] reference, int start) {
    int length = grid.symbolLength();
    int from = start + span - Math.min(timing.span(), span / 4) / length * length - length / 2;
    return span < 16 * length
        || Math.abs(timing.find(reference, from, start + span) - from - length / 2) <= slack;
  }

  private void fill() throws IOException {
    expectedStart = window.fill() ? -1 : expectedStart;
  }

  private void estimate(int start) {
    cpi.sequence++;
    cpi.planId = plan.id();
    cpi.timeNs = window.timeNs(start, grid.sampleRateHz());
    // The window opens late in the prefix, which leaves nearly all of it for the echoes' delay.
    int lead = grid.signal().prefixLength() - grid.signal().prefixLength() / 16;
    for (int n = 0; n < radio.symbols(); n++) {
      int at = start + conventions.symbol(n, radio.symbols()) * grid.symbolStep() + lead;
      invertReference(at);
      for (int antenna = 0; antenna < cpi.received.planes(); antenna++) {
        transform(antenna < grid.signal().reference() ? antenna : antenna + 1, at);
        for (int q = 0; q < radio.subcarriers(); q++) {
          float re = fft.pairs[2 * bin(q)];
          float im = fft.pairs[2 * bin(q) + 1];
          cpi.received.set(
              cpi.received.index(antenna, n, q),
              re * inverse[2 * q] - im * inverse[2 * q + 1],
              conventions.imaginary(re * inverse[2 * q + 1] + im * inverse[2 * q]));
        }
      }
    }
  }

  private void invertReference(int at) {
    transform(grid.signal().reference(), at);
    double mean = 0;
    for (int q = 0; q < radio.subcarriers(); q++) {
      mean += fft.power(bin(q)) / radio.subcarriers();
    }
    for (int q = 0; q < radio.subcarriers(); q++) {
      double power = fft.power(bin(q));
      inverse[2 * q] = power > EMPTY * mean ? (float) (fft.pairs[2 * bin(q)] / power) : 0;
      inverse[2 * q + 1] = power > EMPTY * mean ? (float) (-fft.pairs[2 * bin(q) + 1] / power) : 0;
    }
  }

  private void transform(int channel, int at) {
    System.arraycopy(window.channels[channel], 2 * at, fft.pairs, 0, fft.pairs.length);
    fft.forward();
  }

  /** DC is the middle subcarrier. Conjugated samples have their spectrum mirrored as well. */
  private int bin(int q) {
    return Math.floorMod(
        (conventions.conjugate() ? -1 : 1) * (q - radio.subcarriers() / 2) * grid.binStep(),
        fft.length());
  }

  private void noSymbols() {
    if (!warned) {
      LOG.warn("{}: {}", name, noSymbolsText());
    }
    warned = true;
  }

  private String noSymbolsText() {
    return "channel "
        + grid.signal().reference()
        + " shows no symbols of "
        + grid.signal().fftLength()
        + " + "
        + grid.signal().prefixLength()
        + " samples; check --fft, --prefix and --reference, or pass --nr for a 5G or LTE downlink";
  }
}
