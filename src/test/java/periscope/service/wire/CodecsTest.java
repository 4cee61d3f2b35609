package periscope.service.wire;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.MessageLite;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.detection.Cpi;
import periscope.proto.RadioProto;
import periscope.service.pipeline.RefusedException;
import periscope.service.pipeline.Report;
import periscope.site.SurfaceLink;
import periscope.site.beam.BeamPlan;

class CodecsTest {
  private static final Configuration SITE =
      Fixtures.configuration(
          "{radio: {subcarriers: 3, symbols: 2}, base_station: {rx_elements: [1, 1]}}");
  private static final BeamPlan PLAN = Fixtures.steered(SITE, 1);

  @Property(tries = 200, seed = "1")
  void theHandWrittenParserAgreesWithTheGeneratedCodeInAnyFieldOrder(
      @ForAll long sequence,
      @ForAll long timeNs,
      @ForAll long planId,
      @ForAll @IntRange(max = 5) int beam,
      @ForAll boolean integers,
      @ForAll double scale,
      @ForAll long seed)
      throws Exception {
    var random = new Random(seed);
    var received = new byte[integers ? 24 : 48];
    random.nextBytes(received);
    var fields =
        new ArrayList<>(
            Stream.<UnaryOperator<RadioProto.Cpi.Builder>>of(
                    cpi -> cpi.setSequence(sequence),
                    cpi -> cpi.setTimeNs(timeNs >>> 1),
                    cpi -> cpi.setPlanId(planId),
                    cpi -> cpi.setBeam(beam),
                    cpi -> cpi.setFormatValue(integers ? 1 : 0),
                    cpi -> cpi.setReceived(ByteString.copyFrom(received)),
                    cpi -> cpi.setStreams(ByteString.copyFrom(new byte[4 * received.length])),
                    cpi -> cpi.setReceivedScale(scale))
                .map(field -> field.apply(RadioProto.Cpi.newBuilder()).build().toByteString())
                .toList());
    // Fields 12 to 15, of each wire type, as a later sender might add them.
    fields.add(ByteString.fromHex("6001690000000000000000720261627d00000000"));
    Collections.shuffle(fields, random);
    var message = new ByteArrayOutputStream();
    CodedOutputStream out = CodedOutputStream.newInstance(message);
    out.writeBytes(2, ByteString.copyFrom(fields));
    out.flush();

    var cpi = new Cpi();
    var codec = new CpiCodec();
    codec.parse(message.toByteArray(), message.size(), cpi);
    codec.bind(SITE.site(), PLAN, cpi);
    RadioProto.Cpi wanted =
        RadioProto.Uplink.parseFrom(message.toByteArray()).getCpi().toBuilder()
            .setUnknownFields(com.google.protobuf.UnknownFieldSet.getDefaultInstance())
            .setReceivedScale(scale == 0 ? 1 : scale)
            .setStreamsScale(1)
            .build();
    assertThat(CpiCodec.message(cpi, true).getCpi()).isEqualTo(wanted);
  }

  @Property(tries = 100, seed = "1")
  void framesSurviveBeingCutAnywhereAndAFullRing(@ForAll long seed) throws RefusedException {
    var random = new Random(seed);
    List<RadioProto.Hello> sent =
        random
            .ints(6, 0, 300)
            .mapToObj(
                length ->
                    RadioProto.Hello.newBuilder()
                        .setSensor("x".repeat(length % 7 == 0 ? 0 : length))
                        .build())
            .toList();
    var got = new ArrayList<ByteString>();
    var decoder =
        new FrameDecoder(
            new FrameDecoder.Sink() {
              private final byte[] target = new byte[400];

              @Override
              public void announce(long length) {}

              @Override
              public byte[] begin(int length, int firstByte) {
                return random.nextBoolean() ? null : target;
              }

              @Override
              public void end(int length) {
                got.add(ByteString.copyFrom(target, 0, length));
              }
            });
    for (ByteBuf all = Unpooled.wrappedBuffer(sent.stream().map(Frames::of).toArray(byte[][]::new));
        all.isReadable(); ) {
      ByteBuf piece =
          all.readSlice(
              Math.min(all.readableBytes(), 1 + random.nextInt(random.nextBoolean() ? 3 : 500)));
      while (!decoder.read(piece)) {
        Thread.onSpinWait();
      }
    }
    assertThat(got).isEqualTo(sent.stream().map(MessageLite::toByteString).toList());
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aPlanComesBackWholeWithOrWithoutItsSignatures(boolean signatures) throws RefusedException {
    BeamPlan back =
        PlanCodec.decode(
            PlanCodec.encode(PLAN, signatures), SITE.site(), () -> SurfaceLink.of(SITE.site()));
    assertThat(PlanCodec.encode(back, true)).isEqualTo(PlanCodec.encode(PLAN, true));
  }

  @Test
  void jsonHasTheNamesOfTheProtoFileAndKeepsZeros() {
    assertThat(
            ReportCodec.json(ReportCodec.encode(new Report("a\"b", 7, 0, List.of(), List.of(), 0))))
        .isEqualTo(
            "{\"last_sequence\":\"7\",\"time_ns\":\"0\",\"plots\":[],\"tracks\":[],\"sensor\":\"a\\\"b\",\"range_offset_m\":0.0,\"biases\":[],\"ended\":false}");
  }
}
