package periscope.detection;

import java.util.OptionalDouble;
import periscope.dsp.Samples;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;

/**
 * Keeps the range offset of {@code radio.range_offset_m: auto} true for as long as a sensor runs.
 *
 * <p>The first buffer may be stale, and a stream may restart with another delay. So the leak is
 * looked for again, often at first and then rarely. It is judged as the correlator sees it, with
 * the delay that the radio's correction has undone taken out, so jitter and slips do not move the
 * offset.
 */
public final class LeakWatch {
  /** What the user should be told. */
  public enum News {
    NONE,
    FOUND,
    MISSING
  }

  /** Two seconds at the default site; that correction holds the ranges in between. */
  private static final int MOST_SCANS_BETWEEN_LOOKS = 32;

  /** A single CPI may be a glitch. */
  private static final int LOOKS_TO_DISBELIEVE = 2;

  private static final int LOOKS_BEFORE_WARNING = 6;

  private final Site site;
  private final double leakRangeM;
  private double offsetM;
  private double slipM;
  private boolean searching;
  private final boolean enabled;
  private OptionalDouble candidateM = OptionalDouble.empty();
  private int beam;
  private int interval = 1;
  private int wait;
  private int failedLooks;
  private News news = News.NONE;

  LeakWatch(Site site, DetectorSettings settings) {
    this.site = site;
    leakRangeM = settings.leakRangeM();
    offsetM = settings.rangeOffsetM().orElse(0);
    enabled = settings.rangeOffsetM().isEmpty();
    searching = enabled;
  }

  /** Returns the offset under which to correlate a CPI. It holds only once the CPI is accepted. */
  double propose(Cpi cpi, Samples streams, BeamPlan plan) {
    candidateM =
        searching && wait == 0 ? profile(cpi, streams, plan).strongestM() : OptionalDouble.empty();
    return candidateM.isPresent() ? candidateM.getAsDouble() - leakRangeM : offsetM;
  }

  /** Takes a CPI that was correlated under the proposed offset. */
  void accept(Cpi cpi, Samples streams, BeamPlan plan, Correlator correlator) {
    news = News.NONE;
    if (candidateM.isPresent()) {
      offsetM = candidateM.getAsDouble() - leakRangeM;
      slipM = 0;
      beam = site.plain() ? 0 : cpi.beam;
      searching = false;
      news = News.FOUND;
      lookSoon();
    } else if (searching) {
      if (wait > 0) {
        wait--;
      } else if (failedLooks < LOOKS_BEFORE_WARNING) {
        news = ++failedLooks == LOOKS_BEFORE_WARNING ? News.MISSING : News.NONE;
      } else {
        lookLater(site.cpisPerScan());
      }
    } else if (enabled && (site.plain() || cpi.beam == beam)) {
      verify(cpi, streams, plan, correlator);
    }
  }

  /** Returns all that is taken out of the ranges: the offset, and a slip that has lasted since. */
  double totalM() {
    return offsetM + slipM;
  }

  News news() {
    return news;
  }

  private void verify(Cpi cpi, Samples streams, BeamPlan plan, Correlator correlator) {
    slipM = correlator.slipped(beam) ? correlator.undoneM(beam) : 0;
    if (correlator.newScene(beam) && interval > 1) {
      lookSoon();
    }
    if (wait > 0) {
      wait--;
    } else if (!profile(cpi, streams, plan)
        .contradicts(offsetM + leakRangeM + correlator.undoneM(beam))) {
      failedLooks = 0;
      lookLater(1);
    } else if (++failedLooks == LOOKS_TO_DISBELIEVE) {
      searching = true;
      lookSoon();
    }
  }

  private void lookSoon() {
    interval = 1;
    wait = 0;
    failedLooks = 0;
  }

  private void lookLater(int stepsPerScan) {
    wait = interval * stepsPerScan;
    interval = Math.min(2 * interval, MOST_SCANS_BETWEEN_LOOKS);
  }

  private LeakProfile profile(Cpi cpi, Samples streams, BeamPlan plan) {
    return new LeakProfile(
        site, cpi.received, streams, plan.beams().get(site.plain() ? 0 : cpi.beam));
  }
}
