package periscope.sources.waveform;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.dsp.Fft;
import periscope.proto.RadioProto;
import periscope.site.Radio;

/** A 16-QAM OFDM signal at 10 MS/s and its echo, as I, Q pairs [sample][channel]. */
public record OfdmSignals(int fft, int prefix) {
  public static final int DELAY_SAMPLES = 5;
  public static final double RANGE_M = DELAY_SAMPLES / 10e6 * Radio.LIGHT_MPS / 2;
  public static final double RATE_MPS = -12;

  /** Every second subcarrier of every third symbol, sixteen symbols to a CPI. */
  public Configuration configuration() {
    return Fixtures.configuration(
        Fixtures.PLAIN,
        "{radio: {carrier_hz: 60e9, subcarriers: "
            + (fft / 2 - 3)
            + ", subcarrier_spacing_hz: "
            + 2 * 10e6 / fft
            + ", guard_symbols: 1, symbol_s: "
            + 3 * (fft + prefix) / 10e6
            + "}, scan: {range_m: {to: 150}, range_rate_mps: {from: -20, to: 20}}, detector: {remove_clutter: false}}");
  }

  public OfdmSignal signal() {
    return new OfdmSignal(fft, prefix, OptionalDouble.of(10e6), 0);
  }

  public int samplesPerCpi() {
    return 17 * 3 * (fft + prefix);
  }

  /** The signal begins so many samples into a symbol. */
  public float[] samples(int cpis, int lateBy) {
    var random = new SplittableRandom(1);
    var symbol = new Fft(fft);
    var pairs = new float[4 * (cpis * samplesPerCpi() + fft + prefix)];
    for (int t = 0; t < pairs.length / 4; t++) {
      int within = (t + lateBy) % (fft + prefix);
      if (within == 0 || t == 0) {
        IntStream.range(2, 2 * fft).forEach(i -> symbol.pairs[i] = 2 * random.nextInt(4) - 3);
        Arrays.fill(symbol.pairs, 0, 2, 0);
        symbol.backward();
      }
      System.arraycopy(symbol.pairs, 2 * Math.floorMod(within - prefix, fft), pairs, 4 * t, 2);
      double turn = -4 * Math.PI * RATE_MPS * 60e9 / Radio.LIGHT_MPS * t / 10e6;
      int then = 4 * Math.max(0, t - DELAY_SAMPLES);
      pairs[4 * t + 2] =
          (float)
              (0.01 * (pairs[then] * Math.cos(turn) - pairs[then + 1] * Math.sin(turn))
                  + 0.1 * random.nextGaussian());
      pairs[4 * t + 3] =
          (float)
              (0.01 * (pairs[then] * Math.sin(turn) + pairs[then + 1] * Math.cos(turn))
                  + 0.1 * random.nextGaussian());
    }
    return pairs;
  }

  public static byte[] bytes(float[] pairs) {
    ByteBuffer bytes = ByteBuffer.allocate(4 * pairs.length).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asFloatBuffer().put(pairs);
    return bytes.array();
  }

  public static void assertEcho(RadioProto.ScanReport report) {
    assertThat(report.getPlots(0).getRangeM()).isCloseTo(RANGE_M, within(1.5));
    assertThat(report.getPlots(0).getRangeRateMps()).isCloseTo(RATE_MPS, within(0.6));
  }
}
