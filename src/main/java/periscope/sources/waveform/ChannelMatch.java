package periscope.sources.waveform;

import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.dsp.Fft;
import periscope.site.Radio;
import periscope.site.Site;

/**
 * Keeps each echo channel in step with the reference, by the strongest path that they share. Two
 * radios may start apart, and one that overflows slips against the other.
 */
final class ChannelMatch {
  private static final Logger LOG = LoggerFactory.getLogger(ChannelMatch.class);

  /** The search covers half of this to each side, which is 4 ms at 30.72 MS/s. */
  private static final int MOST_SAMPLES = 1 << 18;

  /**
   * Over the correlation's mean power. Noise reaches 13 in a search, and gaps in a cell's signal
   * treble that.
   */
  private static final double STANDS_OUT = 50;

  /**
   * A path counts as gone under this share of the strongest. A cyclic prefix leaves an image of
   * 0.04 at most.
   */
  private static final double GONE = 0.06;

  /** A path is watched over enough samples to give it this SNR, in so many runs. */
  private static final double WATCHED_SNR = 200;

  private static final int RUNS = 32;
  private static final int MOST_IN_A_RUN = 1 << 13;

  /**
   * A search that changed nothing may have had a slip in the middle of its samples, so the next
   * follows at once. After that the pauses double, up to so many CPIs.
   */
  private static final int LONGEST_PAUSE = 128;

  private final IqWindow window;
  private final int reference;
  private final String name;
  private final int earliest;
  private final int latest;

  /**
   * By channel: the path's delay, and its share of the channel's power, or 0 while none is known.
   */
  private final int[] lags;

  private final double[] shares;

  /** Those delays between the samples. */
  private final double[] tops;

  private final float[] sent = new float[2 * MOST_IN_A_RUN];
  private final float[] heard = new float[sent.length];
  private int aligned = -1;
  private int pause;
  private int nextPause;
  private long warnings;

  ChannelMatch(
      IqWindow window, int reference, Site site, double sampleRateHz, int prefix, String name) {
    this.window = window;
    this.reference = reference;
    this.name = name;
    earliest = -prefix / 4 - 1;
    latest =
        Math.max(prefix, (int) (2 * site.scan().rangeM().to() / Radio.LIGHT_MPS * sampleRateHz));
    lags = new int[window.channels];
    shares = new double[lags.length];
    tops = new double[lags.length];
  }

  /**
   * Looks at a window in which the reference has a signal. Says whether it had to move a channel.
   */
  boolean realign() {
    if (aligned >= 0) {
      shares[aligned] = share(aligned, window.filled);
      aligned = -1;
    }
    if (pause > 0) {
      pause--;
      return false;
    }
    boolean allThere = true;
    for (int c = 0; c < lags.length; c++) {
      if (c != reference && !stillThere(c)) {
        allThere = false;
        if (search(c)) {
          return true;
        }
      }
    }
    nextPause = allThere ? 0 : nextPause;
    return false;
  }

  private boolean stillThere(int channel) {
    double share = shares[channel];
    return share > 0
        && share(channel, (int) Math.min(window.filled, WATCHED_SNR / share)) > share / 4;
  }

  private void pause() {
    pause = nextPause;
    nextPause = Math.min(LONGEST_PAUSE, 2 * nextPause + 1);
  }

  private boolean search(int channel) {
    int length = Math.min(MOST_SAMPLES, Integer.highestOneBit(window.filled));
    Fft correlation = correlate(channel, length);
    int reach = length / 2;
    int peak = strongest(correlation, -reach, reach);
    double mean =
        IntStream.range(-reach, reach)
            .mapToDouble(lag -> power(correlation, lag))
            .average()
            .orElse(0);
    boolean known = shares[channel] > 0;
    if (!(power(correlation, peak) > STANDS_OUT * mean)) {
      pause();
      if (known ? Long.bitCount(++warnings) == 1 : warnings++ == 0) {
        LOG.warn(
            "{}: channel {} {} within {} samples of the reference; if its antenna hears the transmitter, the channels are further apart than that",
            name,
            channel,
            known ? "no longer matches anything" : "shows no leak or echo",
            reach);
      }
      return false;
    }
    int inPlace =
        known
            ? strongest(correlation, lags[channel] - 1, lags[channel] + 2)
            : strongest(correlation, earliest, latest + 1);
    boolean apart = power(correlation, inPlace) < GONE * power(correlation, peak);
    if (apart) {
      double late = top(correlation, peak) - tops[channel];
      if (Long.bitCount(++warnings) == 1) {
        LOG.warn(
            "{}: channel {} {} {} samples {} the reference, and is aligned by its strongest path",
            name,
            channel,
            known ? "has slipped to" : "starts",
            Math.abs(Math.round(late)),
            late > 0 ? "after" : "before");
      }
      window.align(channel, late);
      // The window must be filled again before the path can be measured.
      aligned = channel;
      return true;
    }
    lags[channel] = inPlace;
    tops[channel] = top(correlation, inPlace);
    if (known) {
      pause();
    }
    shares[channel] = share(channel, window.filled);
    return false;
  }

  private Fft correlate(int channel, int length) {
    var fft = new Fft(2 * length);
    window.read(reference, 0, length, fft.pairs);
    fft.forward();
    float[] other = fft.pairs.clone();
    fft.clear();
    window.read(channel, 0, length, fft.pairs);
    fft.forward();
    // Only the phases count, so that a tone or a narrow allocation makes no broad peak.
    for (int i = 0; i < other.length; i += 2) {
      double re = (double) fft.pairs[i] * other[i] + (double) fft.pairs[i + 1] * other[i + 1];
      double im = (double) fft.pairs[i + 1] * other[i] - (double) fft.pairs[i] * other[i + 1];
      double size = Math.sqrt(re * re + im * im) + Double.MIN_NORMAL;
      fft.pairs[i] = (float) (re / size);
      fft.pairs[i + 1] = (float) (im / size);
    }
    fft.backward();
    return fft;
  }

  private static int strongest(Fft correlation, int from, int until) {
    int best = from;
    for (int lag = from; lag < until; lag++) {
      best = power(correlation, lag) > power(correlation, best) ? lag : best;
    }
    return best;
  }

  private static double top(Fft correlation, int lag) {
    int bin = Math.floorMod(lag, correlation.length());
    return lag + correlation.peakNear(bin) - bin;
  }

  private static double power(Fft correlation, int lag) {
    return correlation.power(Math.floorMod(lag, correlation.length()));
  }

  /** Returns the path's share of a channel's power, from about so many samples. */
  private double share(int channel, int samples) {

    int lag = lags[channel];
    int span = (window.filled - Math.abs(lag)) / RUNS;
    double re = 0;
    double im = 0;
    double sentEnergy = 0;
    double heardEnergy = 0;
    for (int run = 0; run < RUNS; run++) {
      int from = Math.max(0, -lag) + run * span;
      int count = Math.min(Math.min(span, MOST_IN_A_RUN), samples / RUNS + RUNS);
      window.read(reference, from, count, sent);
      window.read(channel, from + lag, count, heard);
      for (int a = 0; a < 2 * count; a += 2) {
        re += (double) heard[a] * sent[a] + (double) heard[a + 1] * sent[a + 1];
        im += (double) heard[a + 1] * sent[a] - (double) heard[a] * sent[a + 1];
        sentEnergy += (double) sent[a] * sent[a] + (double) sent[a + 1] * sent[a + 1];
        heardEnergy += (double) heard[a] * heard[a] + (double) heard[a + 1] * heard[a + 1];
      }
    }
    return (re * re + im * im) / (sentEnergy * heardEnergy + Double.MIN_NORMAL);
  }
}
