package periscope.sources.bridge;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import periscope.config.ConfigurationException;
import periscope.dsp.Samples;
import periscope.formats.arrays.NumberType;
import periscope.service.replay.Conventions;
import periscope.site.Radio;
import periscope.site.Site;

/** What an OpenISAC backend says of its frames, and how to read one. */
record OpenIsacFormat(
    int frameFormat,
    long wireRows,
    long wireColumns,
    long rows,
    long columns,
    boolean halves,
    long channels,
    double centreHz,
    double sampleRateHz) {
  static final int CHANNEL_ESTIMATES = 0;

  private static final byte[] REPLY = "CTRLPARM".getBytes(US_ASCII);
  private static final int AGGREGATE_MAGIC = 0x41534731;
  private static final int AGGREGATE_HEADER_BYTES = 24;
  private static final int VERSION = 7;

  /** Returns a control message: a header, a command and a big-endian value. */
  static byte[] command(String headerAndCommand, int value) {
    return ByteBuffer.allocate(12).put(headerAndCommand.getBytes(US_ASCII)).putInt(value).array();
  }

  /** Reads the answer to PARM; any other message on the control socket gives nothing. */
  static Optional<OpenIsacFormat> parse(byte[] reply) {
    if (!Arrays.equals(Arrays.copyOf(reply, REPLY.length), REPLY)) {
      return Optional.empty();
    }
    long[] words =
        IntStream.range(0, (reply.length - REPLY.length) / 4)
            .mapToLong(
                i -> Integer.toUnsignedLong(ByteBuffer.wrap(reply).getInt(REPLY.length + 4 * i)))
            .toArray();
    if (words.length < 20 || words[0] < VERSION) {
      throw new ConfigurationException(
          "this OpenISAC's protocol is older than version " + VERSION + "; update it");
    }
    return Optional.of(
        new OpenIsacFormat(
            (int) words[2],
            words[3],
            words[4],
            words[5],
            words[6],
            words[11] == 1,
            Math.max(1, words[12]),
            100.0 * words[17],
            100.0 * words[18]));
  }

  /** Refuses a configuration that does not describe these frames, and says what would. */
  void check(Site site) {
    Radio radio = site.radio();
    boolean sizes =
        site.plain()
            && radio.symbols() == rows
            && radio.subcarriers() == columns
            && site.antennas() == channels
            && rows <= wireRows
            && columns <= wireColumns;
    if (!sizes
        || differs(radio.carrierHz(), centreHz)
        || differs(radio.spacingHz(), sampleRateHz / (double) columns)) {
      throw new ConfigurationException(
          "OpenISAC sends "
              + channels
              + " channels x "
              + rows
              + " symbols x "
              + columns
              + " subcarriers. Give the bridge and the service a --config with "
              + "radio: {carrier_hz: "
              + centreHz
              + ", subcarriers: "
              + columns
              + ", subcarrier_spacing_hz: "
              + sampleRateHz / (double) columns
              + ", symbols: "
              + rows
              + "}, base_station: {rx_elements: ["
              + channels
              + ", 1]} and ris: {enabled: false}; config/openisac.yaml is a start");
    }
  }

  /** Says whether a frame has this format's length. */
  boolean fits(byte[] frame) {
    return (double) wireRows * (double) wireColumns * (double) channels * sampleBytes()
        == frame.length - headerBytes(frame);
  }

  /** Returns the number of the frame's first symbol; only frames of several channels have one. */
  OptionalLong firstSymbol(byte[] frame) {
    return headerBytes(frame) == 0
        ? OptionalLong.empty()
        : OptionalLong.of(ByteBuffer.wrap(frame).getLong(16));
  }

  /** Copies a frame that fits. Its subcarriers are in order of frequency already. */
  void copy(byte[] frame, Conventions conventions, Samples into) {
    ByteBuffer bytes = ByteBuffer.wrap(frame).order(ByteOrder.LITTLE_ENDIAN);
    for (int channel = 0, i = 0; channel < into.planes(); channel++) {
      for (int n = 0; n < into.symbols(); n++) {
        long row =
            headerBytes(frame)
                + (channel * wireRows + conventions.symbol(n, into.symbols()))
                    * wireColumns
                    * sampleBytes();
        for (int q = 0; q < into.subcarriers(); q++, i++) {
          int at = (int) row + conventions.subcarrier(q, into.subcarriers()) * sampleBytes();
          into.set(i, part(bytes, at), conventions.imaginary(part(bytes, at + sampleBytes() / 2)));
        }
      }
    }
  }

  private float part(ByteBuffer bytes, int at) {
    return halves ? NumberType.half(bytes.getShort(at)) : bytes.getFloat(at);
  }

  private int sampleBytes() {
    return halves ? 4 : 8;
  }

  private static int headerBytes(byte[] frame) {
    return frame.length >= AGGREGATE_HEADER_BYTES
            && ByteBuffer.wrap(frame).getInt() == AGGREGATE_MAGIC
        ? AGGREGATE_HEADER_BYTES
        : 0;
  }

  /** A backend reports 0 for what it does not know. */
  private static boolean differs(double configured, double reported) {
    return reported > 0 && Math.abs(configured / reported - 1) > 0.01;
  }
}
