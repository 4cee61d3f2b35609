package periscope.lab.sim;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.SplittableRandom;
import periscope.dsp.Fft;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;
import periscope.site.Radio;
import periscope.site.Site;
import periscope.sources.waveform.IqStream;
import periscope.sources.waveform.NrSignal;
import periscope.sources.waveform.OfdmFrame;

/**
 * The time samples of a fully loaded cell of 64-QAM, in an endless loop. The first channel is the
 * reference. Each antenna hears a leak, a drone and its own noise.
 */
public final class CellLoop implements IqStream {
  /** It is no whole number of frames, so that each CPI is cut from another place. */
  private static final int PERIODS = 23;

  /** Straight lines between samples this close are within 38 dB of the signal. */
  private static final int OVERSAMPLING = 8;

  // In the counts of a 16-bit converter.
  private static final double REFERENCE = 3000;
  private static final double LEAK = 400;
  private static final double NOISE = 100;

  private static final double DRONE_SNR = 1000;
  private static final double DRONE_RATE_MPS = -12;

  private final Samples loop;
  private final Strand strand;

  /** The signal must have its sample rate. */
  public CellLoop(Site site, NrSignal signal, SampleFormat format) {
    Radio radio = site.radio();
    OfdmFrame frame = signal.frame(site);
    double rateHz = signal.sampleRateHz(site);
    var random = new SplittableRandom(1);
    float[] sent = downlink(frame, radio.subcarriers(), rateHz, random);
    int count = sent.length / 2;
    strand = new Strand(site.antennas() + 1, format, this::copy);
    loop = Samples.allocate(format, 1, count, strand.channels());
    double rangeM = (site.scan().rangeM().from() + site.scan().rangeM().to()) / 2;
    int delay =
        (int) (2 * Math.min(rangeM, radio.cyclicPrefixRangeM() / 2) / Radio.LIGHT_MPS * rateHz);
    long turns = Math.round(-2 * DRONE_RATE_MPS / radio.wavelengthM() * count / rateHz);
    double drone = NOISE * Math.sqrt(DRONE_SNR / radio.symbols() / radio.subcarriers());
    for (int t = 0; t < count; t++) {
      int late = 2 * Math.floorMod(t - delay, count);
      double re = drone * Math.cos(2 * Math.PI * turns * t / count);
      double im = drone * Math.sin(2 * Math.PI * turns * t / count);
      double heardRe = LEAK * sent[2 * t] + re * sent[late] - im * sent[late + 1];
      double heardIm = LEAK * sent[2 * t + 1] + re * sent[late + 1] + im * sent[late];
      loop.set(t * strand.channels(), REFERENCE * sent[2 * t], REFERENCE * sent[2 * t + 1]);
      for (int channel = 1; channel < strand.channels(); channel++) {
        loop.set(
            t * strand.channels() + channel,
            heardRe + NOISE * Math.sqrt(0.5) * random.nextGaussian(),
            heardIm + NOISE * Math.sqrt(0.5) * random.nextGaussian());
      }
    }
  }

  /** Returns I, Q pairs of unit power. */
  private static float[] downlink(
      OfdmFrame frame, int subcarriers, double rateHz, SplittableRandom random) {
    double step = frame.sampleRateHz() / rateHz;
    var sent = new float[2 * (int) Math.round(PERIODS * frame.period() / step)];
    int length = 2 * OVERSAMPLING * Integer.highestOneBit(subcarriers);
    var fft = new Fft(length);
    for (int symbol = 0, t = 0; 2 * t < sent.length; symbol++) {
      fft.clear();
      for (int i = 0; i < 2 * subcarriers; i++) {
        fft.pairs[Math.floorMod(i - subcarriers / 2 * 2, 2 * length)] =
            (float) ((random.nextInt(8) - 3.5) / Math.sqrt(10.5 * subcarriers));
      }
      fft.backward();
      int start = frame.bodyStart(symbol);
      for (; 2 * t < sent.length && t * step < start + frame.fftLength(); t++) {
        double at = ((t * step - start) / frame.fftLength() + 1) * length;
        for (int part = 0; part < 2; part++) {
          float before = fft.pairs[2 * ((int) at % length) + part];
          float after = fft.pairs[2 * (((int) at + 1) % length) + part];
          sent[2 * t + part] = (float) (before + (at - (int) at) * (after - before));
        }
      }
    }
    return sent;
  }

  /** Returns one round. */
  public ByteBuffer bytes() {
    return ByteBuffer.wrap(loop.array(), 0, loop.lengthBytes());
  }

  private void copy(long first, int count, byte[] into, int at) {
    for (int done = 0; done < count; ) {
      int from = (int) ((first + done) % loop.symbols());
      int run = Math.min(count - done, loop.symbols() - from);
      System.arraycopy(
          loop.array(),
          from * strand.bytes(),
          into,
          at + done * strand.bytes(),
          run * strand.bytes());
      done += run;
    }
  }

  @Override
  public List<Strand> strands() {
    return List.of(strand);
  }

  @Override
  public long hold(long from, long until) {
    return until;
  }

  @Override
  public boolean ended() {
    return false;
  }

  @Override
  public long lost() {
    return 0;
  }

  @Override
  public long startNs() {
    return 0;
  }

  @Override
  public double progress() {
    return 0;
  }
}
