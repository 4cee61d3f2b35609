package periscope.api;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.UnsafeByteOperations;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import periscope.config.Configuration;
import periscope.proto.RadioProto;
import periscope.service.pipeline.Processing;
import periscope.service.pipeline.RefusedException;
import periscope.service.pipeline.ScanProcessor;
import periscope.service.pipeline.SensorMetrics;
import periscope.service.pipeline.Slot;
import periscope.service.wire.CpiCodec;
import periscope.service.wire.PlanCodec;
import periscope.service.wire.ReportCodec;
import periscope.site.Site;
import periscope.site.beam.BeamDesigner;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.DesignModel;
import periscope.site.beam.UserBeams;

/**
 * One sensor's processing with no sockets: arrays go in, and reports come back from the same call.
 *
 * <p>Samples are pairs of I and Q, with the last index fastest. A chain learns its scene and keeps
 * its tracks, so use one for each stream of CPIs, from one thread at a time. Start Java with {@code
 * --add-modules jdk.incubator.vector} for speed.
 */
public final class RadarChain {
  private final Site site;
  private final BeamPlan plan;
  private final ScanProcessor processor;
  private final CpiCodec codec = new CpiCodec();
  private final Slot slot = new Slot(0);
  private final List<RadioProto.ScanReport> due = new ArrayList<>();
  private long sequence;

  /**
   * Designs the beams for the configured users and calibrates the threshold, which takes a few
   * seconds.
   */
  public RadarChain(Settings settings) {
    Configuration configuration = settings.configuration;
    site = configuration.site();
    plan =
        site.plain()
            ? BeamPlan.plain(site)
            : new BeamDesigner(DesignModel.of(site, configuration.beams()))
                .design(UserBeams.configured(site, configuration.users()))
                .issued(1, true);
    processor =
        new ScanProcessor(
            Processing.calibrated(site, configuration.detector(), configuration.tracker()),
            configuration.ring().cores(),
            "chain",
            new SensorMetrics(new SimpleMeterRegistry(), "chain"),
            report -> due.add(ReportCodec.encode(report)));
  }

  /** Returns the phases and precoders that the echoes must have been made under. */
  public RadioProto.BeamPlan plan() {
    return PlanCodec.encode(plan, false);
  }

  /**
   * Takes channel estimates of a radar without a surface, as [antenna][symbol][subcarrier]. Each
   * CPI is a scan.
   *
   * @param timeNs Unix time of the first symbol
   * @throws BadInputException if the CPI is refused; the chain goes on as if it had not come
   */
  public List<RadioProto.ScanReport> process(long timeNs, float[] estimates) {
    return process(timeNs, 0, estimates, new float[0]);
  }

  /**
   * Takes one CPI, and returns the reports of the scans that it ends: mostly none or one.
   *
   * @param timeNs Unix time of the first symbol
   * @param received as [antenna][symbol][subcarrier]
   * @param streams what was sent, as [stream][symbol][subcarrier]
   * @throws BadInputException if the CPI is refused; the chain goes on as if it had not come
   */
  public List<RadioProto.ScanReport> process(
      long timeNs, int beam, float[] received, float[] streams) {
    RadioProto.Uplink message =
        RadioProto.Uplink.newBuilder()
            .setCpi(
                RadioProto.Cpi.newBuilder()
                    .setSequence(++sequence)
                    .setTimeNs(timeNs)
                    .setBeam(beam)
                    .setReceived(bytes(received))
                    .setStreams(bytes(streams)))
            .build();
    try {
      // By way of the wire's own form, so that both refuse the same things in the same words.
      message.writeTo(CodedOutputStream.newInstance(slot.reserve(message.getSerializedSize())));
      codec.parse(slot.bytes(), slot.length(), slot.cpi);
      codec.bind(site, plan, slot.cpi);
      processor.process(slot.cpi, plan);
    } catch (RefusedException | IOException e) {
      throw new BadInputException(e);
    }
    return takeDue();
  }

  /** Returns the report of a scan whose last beams have not come, if there is one. */
  public List<RadioProto.ScanReport> finish() {
    processor.finishScan();
    return takeDue();
  }

  private List<RadioProto.ScanReport> takeDue() {
    List<RadioProto.ScanReport> reports = List.copyOf(due);
    due.clear();
    return reports;
  }

  private static ByteString bytes(float[] pairs) {
    ByteBuffer bytes =
        ByteBuffer.allocate(Float.BYTES * pairs.length).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asFloatBuffer().put(pairs);
    return UnsafeByteOperations.unsafeWrap(bytes.array());
  }
}
