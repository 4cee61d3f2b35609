package periscope.sources.waveform;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import periscope.detection.Cpi;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Decibels;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;
import periscope.site.Site;

/**
 * Makes a reference channel as like what the cell sent as it can be, and says what it still costs.
 *
 * <p>Each change of the reference is one of the fixed scene too. So what is learned from one CPI is
 * kept until the reference's ripple has changed, or the decisions fail.
 */
final class ReferenceCleaner {
  private static final Logger LOG = LoggerFactory.getLogger(ReferenceCleaner.class);
  private static final int CPIS_BETWEEN_LOOKS = 100;

  /** New reflections with this much of the direct path's power are worth a new fixed scene. */
  private static final double CHANGED = 0.01;

  /** Decisions must win 3 dB; and they are given up after failing in so many CPIs in a row. */
  private static final double WORTH = 2;

  private static final int MOST_FAILURES = 5;

  /** Anything at all lies this near to a point of 256-QAM, in mean power. */
  private static final double ANY_POINT = 1 / 255.0;

  /**
   * Over the noise in an element that was sent: the reference and the leak. And the reflections
   * against the direct path.
   */
  record Quality(double referenceSnr, double leakSnr, double reflected, boolean rebuilt) {
    /** Returns how many times the reference's noise raises the map's, if it is not rebuilt. */
    double loss() {
      return 1 + (leakSnr + 1) / referenceSnr;
    }
  }

  /** A look takes symbols from all over a CPI, with about so many elements in all. */
  private static final int ELEMENTS_LOOKED_AT = 1 << 18;

  /** The noise is measured on so many of them. */
  private static final int NOISE_SYMBOLS = 64;

  private final Site site;
  private final String name;
  private final double latest;
  private final Demodulator demodulator;
  private final double capturedBins;
  private @Nullable ReferenceEqualiser equaliser;
  private @Nullable ReferenceRebuilder rebuilder;
  private double mostNoiseShare;
  private int cpis;
  private int failures;

  /** What the last look found, while decisions are still to be tried. */
  private @Nullable Quality untried;

  private @Nullable Quality told;

  ReferenceCleaner(
      Site site, OfdmFrame frame, Demodulator demodulator, double capturedBins, String name) {
    this.site = site;
    this.name = name;
    this.demodulator = demodulator;
    this.capturedBins = capturedBins;
    latest = (double) frame.prefix() / frame.fftLength();
  }

  /**
   * Begins the CPI whose symbols start at these places, with the reference equalised. Says whether
   * it must also be {@link #rebuild rebuilt}.
   */
  boolean prepare(int[] starts) {
    if (cpis++ % CPIS_BETWEEN_LOOKS == 0 && !look(starts)) {
      cpis = 0;
    }
    demodulator.begin(starts);
    return rebuilder != null || untried != null;
  }

  /** Replaces a CPI's reference by decisions, if those are better. */
  void rebuild(Cpi cpi) {
    if (untried != null) {
      var fit = new LeakFit(cpi);
      mostNoiseShare = Math.min(fit.restPower / fit.leakPower, ANY_POINT) / WORTH;
      var tried = new ReferenceRebuilder(cpi, fit);
      rebuilder = tried.rebuild(cpi, mostNoiseShare) ? tried : null;
      failures = 0;
      tell(
          new Quality(untried.referenceSnr, untried.leakSnr, untried.reflected, rebuilder != null));
      untried = null;
    } else if (rebuilder != null) {
      failures = rebuilder.rebuild(cpi, mostNoiseShare) ? 0 : failures + 1;
      rebuilder = failures < MOST_FAILURES ? rebuilder : null;
      cpis = rebuilder == null ? 0 : cpis;
    }
  }

  /** Says whether anything was sent in the symbols that it looked at. */
  private boolean look(int[] starts) {
    int subcarriers = demodulator.subcarriers();
    int count = Math.min(starts.length, ELEMENTS_LOOKED_AT / subcarriers);
    int[] some = IntStream.range(0, count).map(i -> starts[i * starts.length / count]).toArray();
    var sample =
        new Cpi(
            Samples.allocate(SampleFormat.CF32, site.antennas(), count, subcarriers),
            Samples.allocate(SampleFormat.CF32, 1, count, subcarriers));
    demodulator.begin(some);
    if (!demodulator.write(n -> n, sample)) {
      return false;
    }
    var fit = new LeakFit(sample);
    if (equaliser == null || new ReferenceEqualiser(fit, latest).reflected() > CHANGED) {
      fit = equaliser == null ? fit : fitUnder(ComplexMatrix.row(subcarriers, q -> 1), sample);
      equaliser = new ReferenceEqualiser(fit, latest);
      rebuilder = null;
      fit = equaliser.reflected() == 0 ? fit : fitUnder(equaliser.inverse, sample);
    }
    if (rebuilder == null) {
      int[] few = Arrays.copyOf(some, Math.min(count, NOISE_SYMBOLS));
      var found =
          new Quality(
              fit.sentPower / CellBand.noiseOf(demodulator, -1, few, capturedBins),
              fit.leakPower / CellBand.noiseOf(demodulator, fit.antenna, few, capturedBins),
              equaliser.reflected(),
              false);
      untried = found.leakSnr > WORTH * found.referenceSnr ? found : null;
      if (untried == null) {
        tell(found);
      }
    }
    return true;
  }

  /** Equalises the reference from now on, and the sample too. */
  private LeakFit fitUnder(ComplexMatrix inverse, Cpi sample) {
    demodulator.equalise(inverse);
    demodulator.write(n -> n, sample);
    return new LeakFit(sample);
  }

  private void tell(Quality now) {
    if (Double.isFinite(now.loss()) && (told == null || told.rebuilt != now.rebuilt)) {
      LOG.atLevel(now.loss() > WORTH && !now.rebuilt ? Level.WARN : Level.INFO)
          .log("{}: {}", name, describe(now));
    }
    told = now;
  }

  private static String describe(Quality quality) {
    return String.format(
        Locale.ROOT,
        "the reference stands %.0f dB above its noise and the leak %.0f dB, so the reference %s %.1f dB of sensitivity%s",
        Decibels.of(quality.referenceSnr),
        Decibels.of(quality.leakSnr),
        quality.rebuilt ? "is rebuilt from decisions, and would else cost" : "costs",
        Decibels.of(quality.loss()),
        quality.reflected > CHANGED
            ? String.format(
                Locale.ROOT,
                "; its reflections of %.0f dB are taken out",
                Decibels.of(quality.reflected))
            : "");
  }
}
