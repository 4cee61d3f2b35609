package periscope.sources.bridge;

import java.util.OptionalInt;
import java.util.OptionalLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.config.ConfigurationException;
import periscope.formats.Figures;
import periscope.site.Radio;

/**
 * Stamps OpenISAC's frames, which carry no time, and watches that they come at the configured pace.
 *
 * <p>The backend does not report its symbol stride, and every speed is wrong by as much as that is.
 */
final class OpenIsacClock {
  private static final Logger LOG = LoggerFactory.getLogger(OpenIsacClock.class);

  /** The backend's own, in its presets. */
  private static final int USUAL_STRIDE = 20;

  /** No cyclic prefix is longer than this share of the FFT. */
  private static final double LONGEST_PREFIX = 0.5;

  private static final double SAME = 0.01;

  /** Enough for a new stride to take effect, and for one frame to follow another without a loss. */
  private static final int FRAMES_TO_JUDGE = 16;

  /** The host's timing is good to about a frame in those, and a wrong stride is further off. */
  private static final double SAME_PACE = 1.25;

  private final Radio radio;
  private final int stride;
  private long timeNs;
  private long lastSymbol = -1;
  private long frames;
  private long gaps;
  private long judgedFromNs;
  private long leastStep = Long.MAX_VALUE;
  private boolean warned;

  /** Takes the stride that the user gave, or else the one that the configuration implies. */
  OpenIsacClock(Radio radio, OptionalInt given) {
    this.radio = radio;
    double implied = radio.symbolS() / (1 / radio.spacingHz() + radio.cyclicPrefixS());
    boolean whole = Math.abs(implied / Math.rint(implied) - 1) < SAME / 10;
    stride = given.orElse(whole ? (int) Math.rint(implied) : USUAL_STRIDE);
    double inFfts = radio.symbolS() * radio.spacingHz() / stride;
    if (whole ? stride != Math.rint(implied) : inFfts < 1 - SAME || inFfts > 1 + LONGEST_PREFIX) {
      throw new ConfigurationException(
          "a stride of "
              + stride
              + " needs radio.symbol_s: "
              + Figures.of(stride * (1 / radio.spacingHz() + radio.cyclicPrefixS()))
              + ", which is so many symbols with their radio.cyclic_prefix_s, but it is "
              + Figures.of(radio.symbolS())
              + "; change that or --stride, or every speed will be wrong");
    }
  }

  int stride() {
    return stride;
  }

  long gaps() {
    return gaps;
  }

  /** Frames are a dwell apart, unless their symbols or the wall clock say more. */
  long stamp(OptionalLong firstSymbol, long nowNs) {
    double dwellNs = radio.dwellS() * 1e9;
    double byClock = (nowNs - timeNs) / dwellNs;
    long step = lastSymbol >= 0 ? firstSymbol.orElse(-1) - lastSymbol : 0;
    double dwells = step > 0 ? (double) step / stride / radio.symbols() : byClock > 3 ? byClock : 1;
    if (frames > 0 && dwells > 1.5) {
      gap();
    }
    timeNs = frames == 0 ? nowNs : timeNs + Math.round(dwells * dwellNs);
    lastSymbol = firstSymbol.orElse(-1);
    leastStep = step > 0 ? Math.min(leastStep, step) : leastStep;
    if (frames++ % FRAMES_TO_JUDGE == 0) {
      if (frames > 1) {
        judgePace((nowNs - judgedFromNs) / dwellNs / FRAMES_TO_JUDGE);
      }
      judgedFromNs = nowNs;
      leastStep = Long.MAX_VALUE;
    }
    return timeNs;
  }

  void gap() {
    if (Long.bitCount(++gaps) == 1) {
      LOG.warn("Frames from OpenISAC are missing or unusable; {} gaps so far", gaps);
    }
  }

  /** Frames that are always too far apart may also be lost ones, so only the user can tell. */
  private void judgePace(double byClock) {
    boolean numbered = leastStep != Long.MAX_VALUE;
    double pace = numbered ? (double) leastStep / stride / radio.symbols() : byClock;
    if (!warned && Math.max(pace, 1 / pace) > (numbered ? 1 + SAME : SAME_PACE)) {
      warned = true;
      LOG.warn(
          "OpenISAC's frames come as if its stride were {}, and not {}. Unless it loses frames or is a simulation, speeds are {} times the true ones; set radio.symbol_s for that stride",
          Figures.of(Math.rint(10 * pace * stride) / 10),
          stride,
          Figures.of(pace));
    }
  }
}
