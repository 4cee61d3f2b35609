package periscope.sources.waveform;

import java.util.Locale;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import periscope.detection.Cpi;
import periscope.dsp.Decibels;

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

  private final String name;
  private final double latest;
  private final IntToDoubleFunction noise;
  private @Nullable ReferenceEqualiser equaliser;
  private @Nullable ReferenceRebuilder rebuilder;
  private double mostNoiseShare;
  private int cpis;
  private int failures;

  private @Nullable Quality quality;

  /**
   * The function gives the noise in a bin of an antenna's newest CPI, and of the reference for −1.
   */
  ReferenceCleaner(NrFrame frame, IntToDoubleFunction noise, String name) {
    this.name = name;
    this.noise = noise;
    latest = (double) frame.prefix() / frame.fftLength();
  }

  void clean(Cpi cpi) {
    boolean due = cpis++ % CPIS_BETWEEN_LOOKS == 0;
    if (due && equaliser != null) {
      var trial = new Cpi(cpi.received, cpi.streams.copy());
      equaliser.apply(trial.streams);
      equaliser =
          new ReferenceEqualiser(new LeakFit(trial), latest).reflected() > CHANGED
              ? null
              : equaliser;
    }
    if (equaliser == null) {
      equaliser = new ReferenceEqualiser(new LeakFit(cpi), latest);
      rebuilder = null;
    }
    equaliser.apply(cpi.streams);
    if (rebuilder != null) {
      failures = rebuilder.rebuild(cpi, mostNoiseShare) ? 0 : failures + 1;
      rebuilder = failures < MOST_FAILURES ? rebuilder : null;
      cpis = rebuilder == null ? 0 : cpis;
    } else if (due) {
      judge(cpi, equaliser.reflected());
    }
  }

  private void judge(Cpi cpi, double reflected) {
    var fit = new LeakFit(cpi);
    double referenceSnr = fit.sentPower / noise.applyAsDouble(-1);
    double leakSnr = fit.leakPower / noise.applyAsDouble(fit.antenna);
    if (leakSnr > WORTH * referenceSnr) {
      mostNoiseShare = Math.min(fit.restPower / fit.leakPower, ANY_POINT) / WORTH;
      var tried = new ReferenceRebuilder(cpi, fit);
      rebuilder = tried.rebuild(cpi, mostNoiseShare) ? tried : null;
      failures = 0;
    }
    var now = new Quality(referenceSnr, leakSnr, reflected, rebuilder != null);
    if (Double.isFinite(now.loss()) && (quality == null || quality.rebuilt != now.rebuilt)) {
      LOG.atLevel(now.loss() > WORTH && !now.rebuilt ? Level.WARN : Level.INFO)
          .log("{}: {}", name, describe(now));
    }
    quality = now;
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
