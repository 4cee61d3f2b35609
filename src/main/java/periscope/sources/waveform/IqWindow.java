package periscope.sources.waveform;

import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Rails;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;
import periscope.formats.Figures;

/**
 * A view of the next samples of a stream, with no known gap among them. It copies nothing.
 *
 * <p>Places count from its start at the frame's rate, which may be above the stream's. Each channel
 * may be moved against the others, and has its mean taken out, which is the spike at a receiver's
 * tuning. What lies outside the view reads as zero.
 */
final class IqWindow {
  private static final Logger LOG = LoggerFactory.getLogger(IqWindow.class);

  /** A mean over so many samples is good to 66 dB, and follows a receiver that warms up. */
  private static final long MEAN_MEMORY = 1 << 22;

  private static final int FIRST_MEAN = 1 << 18;

  /** So many samples of all channels stay in the cache while one channel is picked out of them. */
  private static final int RUN = 1024;

  /** Clipping is looked for in so many runs. */
  private static final int CLIPPING_RUNS = 8;

  /** A channel's delay is measured to about this share of a sample, and a slip is whole samples. */
  private static final double LEAST_FRACTION = 0.1;

  final int channels;

  /** The stream's samples for each of the frame's. It is at most 1. */
  final double step;

  final float imaginarySign;

  /** How many samples it holds. */
  int filled;

  private final IqStream stream;
  private final String name;
  private final double rateHz;
  private final int capacity;

  // By channel: its strand, its place in that, how many samples it has skipped, and its mean.
  private final IqStream.Strand[] strands;
  private final int[] places;
  private final long[] skews;
  private final ComplexMatrix means;

  /** By channel, the share of a sample that it is still late by. The transforms take that out. */
  private final double[] fractions;

  private final Rails rails = new Rails();
  private final Samples run = new Samples();
  private final byte[] runBytes;
  private float[] unresampled = {};
  private long meanOf;

  /** The first sample, at the frame's rate. */
  private long first;

  // The stream's samples that may be read, and where the last gap ended.
  private long heldFrom;
  private long heldUntil;
  private long lost;
  private long gaps;
  private long clipped;

  IqWindow(
      IqStream stream,
      String name,
      double rateHz,
      OfdmFrame frame,
      int capacity,
      boolean conjugate) {
    this.stream = stream;
    this.name = name;
    this.rateHz = rateHz;
    this.capacity = capacity;
    step = rateHz / frame.sampleRateHz();
    imaginarySign = conjugate ? -1 : 1;
    strands =
        stream.strands().stream()
            .flatMap(strand -> Collections.nCopies(strand.channels(), strand).stream())
            .toArray(IqStream.Strand[]::new);
    places =
        stream.strands().stream()
            .flatMapToInt(strand -> IntStream.range(0, strand.channels()))
            .toArray();
    channels = strands.length;
    skews = new long[channels];
    fractions = new double[channels];
    means = new ComplexMatrix(1, channels);
    runBytes = new byte[RUN * channels * SampleFormat.CF32.bytes()];
  }

  /** Waits until it is full or the stream ends. Says whether it had to start again after a gap. */
  boolean fill() throws IOException {
    long least = Long.MAX_VALUE;
    long most = 0;
    for (long skew : skews) {
      least = Math.min(least, skew);
      most = Math.max(most, skew);
    }
    int margin = step == 1 ? 0 : Resampler.MOST_REACH;
    for (boolean broken = false; ; broken = true) {
      heldFrom = Math.max(heldFrom, (long) (first * step) + least - margin);
      long wanted = (long) Math.ceil((first + capacity) * step) + most + margin;
      heldUntil = stream.hold(heldFrom, wanted);
      if (stream.lost() != lost) {
        lost = stream.lost();
        broken = true;
        countGap();
      }
      if (heldUntil == wanted || stream.ended()) {
        filled = (int) Math.max(0, Math.min(capacity, (long) ((heldUntil - most) / step) - first));
        return broken;
      }
      heldFrom = heldUntil;
      first = Math.max(first, (long) Math.ceil((heldUntil - least) / step));
    }
  }

  /** Forgets so many samples, of which some may not have arrived yet. */
  void discard(long samples) {
    filled = (int) Math.max(0, filled - samples);
    first += samples;
  }

  /**
   * Skips so many samples of one channel, which is late by that; or, for a negative number, of all
   * others. It must then be filled again.
   */
  void align(int late, double samples) {
    double exact = fractions[late] + samples * step;
    long whole = Math.round(exact);
    fractions[late] = Math.abs(exact - whole) < LEAST_FRACTION ? 0 : exact - whole;
    for (int c = 0; c < channels; c++) {
      skews[c] += (c == late) == (whole > 0) ? Math.abs(whole) : 0;
    }
  }

  double fraction(int channel) {
    return fractions[channel];
  }

  IqStream.Strand strand(int channel) {
    return strands[channel];
  }

  /** Returns which of its strand's channels one is. */
  int place(int channel) {
    return places[channel];
  }

  /** Says whether one copy serves both channels. */
  boolean together(int channel, int other) {
    return channel - places[channel] == other - places[other] && skews[channel] == skews[other];
  }

  /** Returns a place as the stream counts it, before any channel is moved. */
  double inStream(int place) {
    return (first + place) * step;
  }

  /** Copies the stream's samples of a channel's whole strand. For any thread. */
  void copy(int channel, long from, int count, byte[] into, int at) {
    int bytes = strands[channel].bytes();
    long start = from + skews[channel];
    int before = (int) Math.max(0, Math.min(count, heldFrom - start));
    int end = (int) Math.max(before, Math.min(count, heldUntil - start));
    Arrays.fill(into, at, at + before * bytes, (byte) 0);
    if (end > before) {
      strands[channel].copier().copy(start + before, end - before, into, at + before * bytes);
    }
    Arrays.fill(into, at + end * bytes, at + count * bytes, (byte) 0);
  }

  /** Writes one channel's samples as I, Q pairs. It is slow, and for looks at a small part. */
  void read(int channel, int from, int count, float[] pairs) {
    double at = inStream(from) + fractions[channel];
    if (step == 1 && fractions[channel] == 0) {
      readStream(channel, (long) at, count, pairs, 0);
    } else {
      int needed = (int) (count * step) + 2 * Resampler.MOST_REACH + 2;
      unresampled = unresampled.length < 2 * needed ? new float[2 * needed] : unresampled;
      readStream(channel, (long) Math.floor(at) - Resampler.MOST_REACH + 1, needed, unresampled, 0);
      Resampler.interpolate(unresampled, at - Math.floor(at), step, count, pairs);
    }
    for (int i = 0; i < 2 * count; i += 2) {
      pairs[i] -= means.re[channel];
      pairs[i + 1] = imaginarySign * (pairs[i + 1] - means.im[channel]);
    }
  }

  private void readStream(int channel, long from, int count, float[] pairs, int to) {
    int together = strands[channel].channels();
    SampleFormat format = strands[channel].format();
    run.wrap(runBytes, places[channel] * format.bytes(), format, 1);
    for (int done = 0; done < count; done += RUN) {
      int now = Math.min(RUN, count - done);
      copy(channel, from + done, now, runBytes, 0);
      run.copyPairs(together, now, pairs, to + done);
    }
  }

  /** Measures each channel's mean anew, and returns the root mean squares about those. */
  double[] measure() {
    int count = (int) Math.min(FIRST_MEAN, filled * step);
    var pairs = new float[2 * count];
    var sizes = new double[channels];
    for (int c = 0; c < channels; c++) {
      readStream(c, (long) inStream(0), count, pairs, 0);
      double re = 0, im = 0, energy = 0;
      for (int i = 0; i < pairs.length; i += 2) {
        re += pairs[i];
        im += pairs[i + 1];
        energy += (double) pairs[i] * pairs[i] + (double) pairs[i + 1] * pairs[i + 1];
      }
      boolean usable = Double.isFinite(energy / count);
      means.set(0, c, usable ? re / count : 0, usable ? im / count : 0);
      sizes[c] = Math.sqrt(energy / count - means.power(0, c));
    }
    meanOf = count;
    return sizes;
  }

  ComplexMatrix means() {
    return means;
  }

  /** Moves the means towards those of so many further samples. */
  void followMeans(ComplexMatrix newest, long samples) {
    meanOf = Math.min(MEAN_MEMORY, meanOf + samples);
    float gain = Math.min(1, (float) samples / meanOf);
    for (int c = 0; c < channels; c++) {
      if (Double.isFinite(newest.power(0, c))) {
        means.re[c] += gain * (newest.re[c] - means.re[c]);
        means.im[c] += gain * (newest.im[c] - means.im[c]);
      }
    }
  }

  /** Says how much of a file's end made no CPI, if that is more than so many samples. */
  void tellOfTheRest(int usual) {
    if (filled > usual && stream.progress() == 1) {
      LOG.info(
          "{}: the last {} are too few for a CPI, and are left out",
          name,
          Figures.of(filled * step / rateHz, "s"));
      discard(filled);
    }
  }

  long timeNs(int channel, int place) {
    return stream.startNs() + Math.round((inStream(place) + skews[channel] + lost) / rateHz * 1e9);
  }

  /** Notes a gap that only the samples show. */
  void untoldGap() {
    stream.noteGap();
    countGap();
  }

  long gaps() {
    return gaps;
  }

  boolean clipped(int channel) {
    int length = Math.min(filled / CLIPPING_RUNS, 4 * Rails.PROBES / CLIPPING_RUNS);
    int floats = 2 * length * CLIPPING_RUNS;
    unresampled = unresampled.length < floats ? new float[floats] : unresampled;
    for (int i = 0; i < CLIPPING_RUNS; i++) {
      readStream(
          channel, (long) inStream(filled / CLIPPING_RUNS * i), length, unresampled, i * length);
    }
    return rails.clipped(unresampled, 0, floats);
  }

  /** The transforms hide the rails from the detector, so they are looked for here. */
  void warnOfClipping() {
    for (int channel = 0; channel < channels; channel++) {
      if (clipped(channel) && Long.bitCount(++clipped) == 1) {
        LOG.warn(
            "{}: channel {} is clipped, which raises the noise and makes ghosts; lower its gain",
            name,
            channel);
      }
    }
  }

  private void countGap() {
    if (Long.bitCount(++gaps) == 1) {
      LOG.warn("{}: samples are missing; {} gaps so far", name, gaps);
    }
  }
}
