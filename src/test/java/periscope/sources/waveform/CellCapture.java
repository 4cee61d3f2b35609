package periscope.sources.waveform;

import java.util.SplittableRandom;
import periscope.dsp.Fft;
import periscope.site.Radio;

/**
 * A cell as a receiver beside it hears it, with one echo that closes at 10 m/s. Levels are over the
 * noise of an element.
 */
final class CellCapture {
  static final int FFT = 256;
  static final int SUBCARRIERS = 144;
  private static final int OVERSAMPLING = 16;

  double spacingHz = 30e3;
  String pattern = "DDDSU";
  int blocksInUse = 8;
  int cpis = 14;

  /** The receiver's samples for each of the cell's. */
  double rate = 1;

  double offsetInSubcarriers;
  double referenceDb = 45;
  double leakDb = 10;
  double echoDb = -15;
  double reflection;
  int delay = 9;

  /** The transmitter fades from symbol to symbol over so many samples. */
  int windowed;

  /** The echo channel loses so many samples, at a time. */
  int slip;

  double slipS;
  double idleFromS = 99;

  /** An LTE cell's number; it then has pilots. */
  int lteCell = -1;

  double rateHz() {
    return rate * FFT * spacingHz;
  }

  double rangeM() {
    return delay * Radio.LIGHT_MPS / (2 * FFT * spacingHz);
  }

  /** Returns the reference and the echo in turns, or for LTE the echo alone. */
  float[] samples() {
    var random = new SplittableRandom(1);
    float[] sent = downlink(random);
    int channels = lteCell < 0 ? 2 : 1;
    int count = (int) ((sent.length / (2.0 * OVERSAMPLING) - 4000) * rate);
    var all = new float[2 * channels * count];
    for (int t = 0; t < count; t++) {
      double now = 777 + t / rate;
      double late = now + (t >= slipS * rateHz() ? slip : 0);
      double tuning = 2 * Math.PI * offsetInSubcarriers / FFT;
      int echo = 2 * (channels * t + channels - 1);
      if (lteCell < 0) {
        add(all, 4 * t, sent, now, referenceDb, tuning * now);
        add(all, 4 * t, sent, now - 4, referenceDb + 20 * Math.log10(reflection), tuning * now + 1);
      }
      add(all, echo, sent, late, leakDb, tuning * late);
      add(
          all,
          echo,
          sent,
          late - delay,
          echoDb,
          (tuning + 4 * Math.PI * 10 * 3.5e9 / Radio.LIGHT_MPS / (FFT * spacingHz)) * late);
    }
    for (int i = 0; i < all.length; i++) {
      all[i] += (float) (3 + random.nextGaussian() * Math.sqrt(rate * FFT / 2));
    }
    return all;
  }

  private static void add(
      float[] into, int at, float[] sent, double time, double levelDb, double turnRad) {
    int i = 2 * (int) (time * OVERSAMPLING);
    double share = time * OVERSAMPLING % 1;
    double size = Math.exp(levelDb * Math.log(10) / 20);
    double re = size * (sent[i] + share * (sent[i + 2] - sent[i]));
    double im = size * (sent[i + 1] + share * (sent[i + 3] - sent[i + 1]));
    double sin = Math.sin(turnRad % (2 * Math.PI));
    double cos = Math.cos(turnRad % (2 * Math.PI));
    into[at] += (float) (re * cos - im * sin);
    into[at + 1] += (float) (re * sin + im * cos);
  }

  /** 64-QAM on a run of blocks, elsewhere in each slot. */
  private float[] downlink(SplittableRandom random) {
    int scale = (int) (spacingHz / 15e3);
    int length = FFT * OVERSAMPLING;
    var pairs = new float[2 * OVERSAMPLING * (cpis * 150 * scale * FFT + 5000)];
    var fft = new Fft(length);
    for (int symbol = 0, at = 0, from = 0; at < pairs.length; symbol++) {
      from = symbol % 14 == 0 ? 12 * random.nextInt(13 - blocksInUse) - SUBCARRIERS / 2 : from;
      double idleS = symbol / (14e3 * scale) - idleFromS;
      char kind = idleS > 0 && idleS < 0.3 ? 'U' : pattern.charAt(symbol / 14 % pattern.length());
      fft.clear();
      for (int i = 0;
          i < 24 * blocksInUse && (kind == 'D' || (kind == 'S' && symbol % 14 < 10));
          i++) {
        fft.pairs[Math.floorMod(2 * from + i, 2 * length)] =
            (float) ((random.nextInt(8) - 3.5) / Math.sqrt(10.5));
      }
      if (lteCell >= 0 && (symbol % 7 == 0 || symbol % 7 == 4)) {
        boolean[] sequence = LteSequence.sequence(lteCell, symbol / 7 % 20, symbol % 7);
        for (int pilot = -12; pilot < 12; pilot++) {
          int bin = 2 * Math.floorMod(LteSequence.subcarrier(lteCell, symbol % 7, pilot), length);
          fft.pairs[bin] = 0.707f * LteSequence.re(sequence, pilot);
          fft.pairs[bin + 1] = 0.707f * LteSequence.im(sequence, pilot);
        }
      }
      fft.backward();
      int prefix = 2 * OVERSAMPLING * (18 + (symbol % (7 * scale) == 0 ? 2 * scale : 0));
      int ramp = 2 * OVERSAMPLING * windowed;
      for (int i = -ramp / 2, whole = prefix + 2 * length; i < whole + ramp / 2; i++) {
        double weight = ramp == 0 ? 1 : Math.min(1, 0.5 + (double) Math.min(i, whole - i) / ramp);
        if (at + i >= 0 && at + i < pairs.length) {
          pairs[at + i] += (float) (weight * fft.pairs[Math.floorMod(i - prefix, 2 * length)]);
        }
      }
      at += prefix + 2 * length;
    }
    return pairs;
  }
}
