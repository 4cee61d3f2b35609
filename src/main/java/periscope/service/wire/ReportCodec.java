package periscope.service.wire;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.MessageOrBuilder;
import com.google.protobuf.util.JsonFormat;
import periscope.detection.Plot;
import periscope.proto.RadioProto;
import periscope.service.pipeline.Report;
import periscope.tracking.fusion.Bias;
import periscope.tracking.track.Track;

/** Reports as messages, and messages as JSON. */
public final class ReportCodec {
  private ReportCodec() {}

  /** Holds the printer, whose classes take a while to load, until somebody wants JSON. */
  private static final class Json {
    static final JsonFormat.Printer PRINTER =
        JsonFormat.printer()
            .preservingProtoFieldNames()
            .alwaysPrintFieldsWithNoPresence()
            .omittingInsignificantWhitespace();
  }

  public static RadioProto.ScanReport encode(Report report) {
    var message =
        RadioProto.ScanReport.newBuilder()
            .setSensor(report.sensor())
            .setLastSequence(report.lastSequence())
            .setTimeNs(report.timeNs())
            .setRangeOffsetM(report.rangeOffsetM());
    for (Plot plot : report.plots()) {
      message.addPlots(encode(plot));
    }
    for (Track track : report.tracks()) {
      message.addTracks(encode(track));
    }
    for (Bias bias : report.biases()) {
      message.addBiases(encode(bias));
    }
    return message.build();
  }

  /** Returns the message that says that all of a sensor's tracks are over. */
  public static RadioProto.ScanReport ended(String sensor, long timeNs) {
    return RadioProto.ScanReport.newBuilder()
        .setSensor(sensor)
        .setTimeNs(timeNs)
        .setEnded(true)
        .build();
  }

  public static RadioProto.Track encode(Track track) {
    return RadioProto.Track.newBuilder()
        .setId(track.id())
        .setScore(track.score())
        .addAllPositionM(track.positionM().toList())
        .addAllVelocityMps(track.velocityMps().toList())
        .addAllPositionCovarianceM2(track.positionCovariance())
        .addAllVelocityCovarianceM2Ps2(track.velocityCovariance())
        .setCoasting(track.coasting())
        .setBladeRateHz(track.bladeRateHz())
        .setKind(track.kind().label())
        .setDoubt(track.doubt())
        .setRangeOnly(track.rangeOnly())
        .addAllSensors(track.sensors())
        .build();
  }

  static RadioProto.Plot encode(Plot plot) {
    return RadioProto.Plot.newBuilder()
        .setStatistic(plot.statistic())
        .setRangeM(plot.rangeM())
        .setAzimuthDeg(plot.azimuthDeg())
        .setElevationDeg(plot.elevationDeg())
        .setRangeRateMps(plot.rangeRateMps())
        .setTimeNs(plot.timeNs())
        .build();
  }

  private static RadioProto.Bias encode(Bias bias) {
    return RadioProto.Bias.newBuilder()
        .setSensor(bias.sensor())
        .setHeadingDeg(bias.headingDeg())
        .addAllShiftM(bias.shiftM().toList())
        .setRangeOffsetM(bias.rangeOffsetM())
        .setHeadingSigmaDeg(bias.headingSigmaDeg())
        .setShiftSigmaM(bias.shiftSigmaM())
        .setRangeOffsetSigmaM(bias.rangeOffsetSigmaM())
        .setSamples(bias.samples())
        .setApplied(bias.applied())
        .setClockOffsetS(bias.clockOffsetS())
        .setDoubt(bias.doubt())
        .build();
  }

  /** Returns protobuf's JSON mapping on one line, with the field names of the .proto file. */
  public static String json(MessageOrBuilder message) {
    try {
      return Json.PRINTER.print(message);
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException("only an Any can fail to print, and there is none", e);
    }
  }
}
