package periscope.service.wire;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import periscope.detection.Cpi;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;
import periscope.proto.RadioProto;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.RefusedException;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;

/**
 * Reads and writes an Uplink that holds a Cpi, without copying its samples or allocating.
 *
 * <p>Generated code would copy both sample arrays, so this one message is parsed by hand; a test
 * holds it to the generated parser. An instance belongs to one thread.
 */
public final class CpiCodec {
  /** The first byte of such an Uplink. */
  public static final int TAG = RadioProto.Uplink.CPI_FIELD_NUMBER << 3 | 2;

  /** Room for every field but the samples, and some that a later sender may add. */
  private static final int OTHER_BYTES = 1024;

  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private byte[] bytes = new byte[0];
  private int at;
  private int end;
  private long format;
  private long beam;
  private int receivedAt;
  private int receivedLength;
  private int streamsAt;
  private int streamsLength;
  private double receivedScale;
  private double streamsScale;

  /** Returns the length of a site's CPI message in CF32 with so many streams, or a little more. */
  public static int messageBytes(Site site, int streams) {
    long planes = (long) site.antennas() + (site.plain() ? 1 : streams);
    return (int)
        Math.min(
            1 << 30,
            8 * planes * site.radio().symbols() * site.radio().subcarriers() + OTHER_BYTES);
  }

  /**
   * Reads a message's fields. Those before a fault are set even then, so a refusal can quote them.
   */
  public void parse(byte[] message, int length, Cpi cpi) throws RefusedException {
    bytes = message;
    at = 1;
    end = length;
    cpi.sequence = cpi.timeNs = cpi.planId = format = beam = 0;
    receivedLength = streamsLength = 0;
    receivedScale = streamsScale = 0;
    cpi.beam = -1;
    long declared = varint();
    boolean whole = declared >= 0 && declared <= end - at;
    end = whole ? at + (int) declared : end;
    while (at < end) {
      field(varint(), cpi);
    }
    if (!whole) {
      throw malformed();
    }
    cpi.beam = (int) Math.min(beam & 0xffffffffL, Integer.MAX_VALUE);
  }

  private void field(long key, Cpi cpi) throws RefusedException {
    if (key >>> 3 == 0 || key >>> 32 != 0) {
      throw malformed();
    }
    switch ((int) key) {
      case RadioProto.Cpi.SEQUENCE_FIELD_NUMBER << 3 -> cpi.sequence = varint();
      case RadioProto.Cpi.TIME_NS_FIELD_NUMBER << 3 -> cpi.timeNs = varint();
      case RadioProto.Cpi.PLAN_ID_FIELD_NUMBER << 3 -> cpi.planId = varint();
      case RadioProto.Cpi.BEAM_FIELD_NUMBER << 3 -> beam = varint();
      case RadioProto.Cpi.FORMAT_FIELD_NUMBER << 3 -> format = varint();
      case RadioProto.Cpi.RECEIVED_FIELD_NUMBER << 3 | 2 -> {
        receivedAt = skip(varint());
        receivedLength = at - receivedAt;
      }
      case RadioProto.Cpi.STREAMS_FIELD_NUMBER << 3 | 2 -> {
        streamsAt = skip(varint());
        streamsLength = at - streamsAt;
      }
      case RadioProto.Cpi.RECEIVED_SCALE_FIELD_NUMBER << 3 | 1 -> receivedScale = real();
      case RadioProto.Cpi.STREAMS_SCALE_FIELD_NUMBER << 3 | 1 -> streamsScale = real();
      default -> skipUnknown((int) key & 7);
    }
  }

  private void skipUnknown(int wireType) throws RefusedException {
    switch (wireType) {
      case 0 -> varint();
      case 1 -> skip(8);
      case 2 -> skip(varint());
      case 5 -> skip(4);
      default -> throw malformed();
    }
  }

  /**
   * Checks the message that was just parsed against its site and plan, and points at its samples.
   */
  public void bind(Site site, BeamPlan plan, Cpi cpi) throws RefusedException {
    if (cpi.beam >= site.cpisPerScan()) {
      throw new RefusedException(
          Fault.UNKNOWN_BEAM,
          "beam is " + cpi.beam + ", but this site's run from 0 to " + (site.cpisPerScan() - 1));
    }
    if (format != RadioProto.SampleFormat.CF32_VALUE
        && format != RadioProto.SampleFormat.CI16_VALUE) {
      throw new RefusedException(
          Fault.UNKNOWN_FORMAT, "format is " + format + ", but must be 0 (CF32) or 1 (CI16)");
    }
    if (cpi.timeNs < 0) {
      throw new RefusedException(
          Fault.TIME_BACKWARDS, "time_ns is negative; it is Unix time in nanoseconds");
    }
    bind(
        "received",
        "antennas",
        site,
        site.antennas(),
        receivedAt,
        receivedLength,
        receivedScale,
        cpi.received);
    bind(
        "streams",
        "streams",
        site,
        (site.plain() && streamsLength == 0) ? 0 : plan.shares().size(),
        streamsAt,
        streamsLength,
        streamsScale,
        cpi.streams);
  }

  private void bind(
      String name,
      String planeName,
      Site site,
      int planes,
      int offset,
      int length,
      double scale,
      Samples samples)
      throws RefusedException {
    samples.shape(planes, site.radio().symbols(), site.radio().subcarriers());
    samples.wrap(
        bytes,
        offset,
        format == RadioProto.SampleFormat.CF32_VALUE ? SampleFormat.CF32 : SampleFormat.CI16,
        scale == 0 ? 1 : scale);
    long needed =
        (long) planes * samples.symbols() * samples.subcarriers() * samples.format().bytes();
    if (length != needed) {
      throw new RefusedException(
          Fault.WRONG_SIZE,
          name
              + " has "
              + length
              + " bytes, but "
              + planes
              + " "
              + planeName
              + " x "
              + samples.symbols()
              + " symbols x "
              + samples.subcarriers()
              + " subcarriers in "
              + samples.format()
              + " are "
              + needed);
    }
    if (!Double.isFinite(scale)) {
      throw new RefusedException(
          Fault.NOT_FINITE, name + "_scale is " + scale + ", but must be a finite number");
    }
  }

  /** Returns the message for a CPI. It shares the samples, so write it before they change. */
  public static RadioProto.Uplink message(Cpi cpi, boolean withStreams) {
    var fields =
        RadioProto.Cpi.newBuilder()
            .setSequence(cpi.sequence)
            .setTimeNs(cpi.timeNs)
            .setPlanId(cpi.planId)
            .setBeam(cpi.beam)
            .setFormat(
                cpi.received.format() == SampleFormat.CF32
                    ? RadioProto.SampleFormat.CF32
                    : RadioProto.SampleFormat.CI16)
            .setReceived(shared(cpi.received))
            .setReceivedScale(cpi.received.scale());
    if (withStreams) {
      fields.setStreams(shared(cpi.streams)).setStreamsScale(cpi.streams.scale());
    }
    return RadioProto.Uplink.newBuilder().setCpi(fields).build();
  }

  private static ByteString shared(Samples samples) {
    return UnsafeByteOperations.unsafeWrap(
        samples.array(), samples.offset(), samples.lengthBytes());
  }

  private long varint() throws RefusedException {
    long value = 0;
    for (int shift = 0; shift < Long.SIZE && at < end; shift += 7) {
      byte next = bytes[at++];
      value |= (long) (next & 0x7f) << shift;
      if (next >= 0) {
        return value;
      }
    }
    throw malformed();
  }

  private double real() throws RefusedException {
    return Double.longBitsToDouble((long) LONGS.get(bytes, skip(8)));
  }

  /** Moves past so many bytes, and returns where they began. */
  private int skip(long count) throws RefusedException {
    if (count < 0 || count > end - at) {
      throw malformed();
    }
    at += (int) count;
    return at - (int) count;
  }

  private static RefusedException malformed() {
    return new RefusedException(
        Fault.MALFORMED_CPI,
        "the Cpi is not valid protobuf: a field is of no known type or runs past the message's end");
  }
}
