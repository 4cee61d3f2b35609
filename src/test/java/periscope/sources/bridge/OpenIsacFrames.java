package periscope.sources.bridge;

import java.nio.ByteBuffer;
import java.util.Arrays;
import periscope.Fixtures;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;
import periscope.service.replay.Conventions;
import periscope.site.Site;

/**
 * Lets the fuzzer at OpenISAC's parameters and frames: the first 88 bytes are the one, the rest the
 * other.
 */
public final class OpenIsacFrames {
  private static final Site SITE =
      Fixtures.configuration(
              Fixtures.PLAIN,
              "{radio: {symbols: 3, subcarriers: 4}, base_station: {rx_elements: [2, 1]}}")
          .site();

  private OpenIsacFrames() {}

  public static byte[] seed() {
    byte[] frame = BridgeTest.frame(2, true, 0);
    return ByteBuffer.allocate(88 + frame.length)
        .put(BridgeTest.parameters(2, true, 4))
        .put(frame)
        .array();
  }

  public static void read(byte[] bytes) {
    byte[] frame = Arrays.copyOfRange(bytes, Math.min(88, bytes.length), bytes.length);
    OpenIsacFormat.parse(Arrays.copyOf(bytes, Math.min(88, bytes.length)))
        .ifPresent(
            format -> {
              format.check(SITE);
              if (format.fits(frame)) {
                format.copy(frame, Conventions.OURS, Samples.allocate(SampleFormat.CF32, 2, 3, 4));
              }
            });
  }
}
