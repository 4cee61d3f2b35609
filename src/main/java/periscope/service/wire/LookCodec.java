package periscope.service.wire;

import com.google.protobuf.InvalidProtocolBufferException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import periscope.detection.Plot;
import periscope.proto.RadioProto;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.RefusedException;
import periscope.site.Vec3;
import periscope.tracking.fusion.Bias;
import periscope.tracking.fusion.JointPicture;
import periscope.tracking.fusion.Look;
import periscope.tracking.track.Kind;
import periscope.tracking.track.Sighting;
import periscope.tracking.track.Track;
import periscope.tracking.track.Tracker;

/**
 * What fusion takes and gives, to and from the ScanReports on Kafka. Anybody may have written
 * those, so they are checked.
 */
public final class LookCodec {
  /** The most that detector.max_plots allows. */
  private static final int MOST_SIGHTINGS = 4096;

  private static final int MOST_BEAMS = 1 << 16;

  /** No honest figure comes near this, and its square stays finite. */
  private static final double LARGEST = 1e30;

  /** A plot is of its own scan, and no scan is this long. */
  private static final double LONGEST_SCAN_NS = 3.6e12;

  private LookCodec() {}

  public static RadioProto.Look encode(Look look, boolean simulated) {
    var message = RadioProto.Look.newBuilder().setSimulated(simulated);
    for (Sighting sighting : look.sightings()) {
      Plot plot = sighting.plot();
      message.addSightings(
          RadioProto.Sighting.newBuilder()
              .setPlot(ReportCodec.encode(plot))
              .setEvidence(plot.evidence())
              .setRangeSigmaM(plot.rangeSigmaM())
              .setRangeRateSigmaMps(plot.rateSigmaMps())
              .setAzimuthSigmaDeg(plot.azimuthSigmaDeg())
              .setElevationSigmaDeg(plot.elevationSigmaDeg())
              .setBladeRateHz(sighting.bladeRateHz())
              .setWingbeat(sighting.wingbeat())
              .setSuspect(sighting.suspect()));
    }
    look.lostBeams().stream().forEach(message::addLostBeams);
    return message.build();
  }

  public static RadioProto.ScanReport parse(byte[] bytes) throws RefusedException {
    try {
      return RadioProto.ScanReport.parseFrom(bytes);
    } catch (InvalidProtocolBufferException e) {
      throw new RefusedException(Fault.BAD_MESSAGE, "a record is no ScanReport: " + e.getMessage());
    }
  }

  public static Look look(RadioProto.ScanReport report) throws RefusedException {
    require(
        report.getTimeNs() >= 0
            && report.getLook().getSightingsCount() <= MOST_SIGHTINGS
            && report.getTracksCount() <= Tracker.MOST_TARGETS,
        "a negative time, or too many plots or tracks");
    var sightings = new ArrayList<Sighting>();
    for (RadioProto.Sighting one : report.getLook().getSightingsList()) {
      RadioProto.Plot plot = one.getPlot();
      require(
          finite(
                  List.of(
                      plot.getRangeM(),
                      plot.getRangeRateMps(),
                      plot.getAzimuthDeg(),
                      plot.getElevationDeg(),
                      (double) one.getEvidence(),
                      one.getBladeRateHz()),
                  6)
              && DoubleStream.of(
                      plot.getStatistic(),
                      one.getRangeSigmaM(),
                      one.getRangeRateSigmaMps(),
                      one.getAzimuthSigmaDeg(),
                      one.getElevationSigmaDeg())
                  .allMatch(value -> value > 1 / LARGEST && value < LARGEST)
              && Math.abs((double) plot.getTimeNs() - report.getTimeNs()) < LONGEST_SCAN_NS,
          "a plot that is not finite, has no spread, or is of another time");
      sightings.add(
          new Sighting(
              new Plot(
                  plot.getStatistic(),
                  plot.getRangeM(),
                  plot.getAzimuthDeg(),
                  plot.getElevationDeg(),
                  plot.getRangeRateMps(),
                  plot.getTimeNs(),
                  one.getEvidence(),
                  one.getRangeSigmaM(),
                  one.getRangeRateSigmaMps(),
                  one.getAzimuthSigmaDeg(),
                  one.getElevationSigmaDeg(),
                  (float) plot.getStatistic(),
                  false),
              one.getBladeRateHz(),
              one.getWingbeat(),
              one.getSuspect()));
    }
    var lostBeams = new BitSet();
    for (int beam : report.getLook().getLostBeamsList()) {
      require(beam >= 0 && beam < MOST_BEAMS, "a lost beam that no site has");
      lostBeams.set(beam);
    }
    return new Look(report.getSensor(), report.getTimeNs(), sightings, tracks(report), lostBeams);
  }

  public static JointPicture picture(RadioProto.ScanReport report) throws RefusedException {
    var biases = new ArrayList<Bias>();
    for (RadioProto.Bias bias : report.getBiasesList()) {
      require(finite(bias.getShiftMList(), 3), "a bias without a shift");
      biases.add(
          new Bias(
              bias.getSensor(),
              bias.getHeadingDeg(),
              Vec3.of(bias.getShiftMList()),
              bias.getRangeOffsetM(),
              bias.getHeadingSigmaDeg(),
              bias.getShiftSigmaM(),
              bias.getRangeOffsetSigmaM(),
              bias.getSamples(),
              bias.getApplied(),
              bias.getClockOffsetS(),
              bias.getDoubt()));
    }
    return new JointPicture(report.getTimeNs(), tracks(report), biases);
  }

  public static Track track(RadioProto.Track track) throws RefusedException {
    require(
        finite(track.getPositionMList(), 3)
            && finite(track.getVelocityMpsList(), 3)
            && finite(track.getPositionCovarianceM2List(), 9)
            && finite(track.getVelocityCovarianceM2Ps2List(), 9),
        "a track that lacks a finite position, velocity or covariance");
    return new Track(
        track.getId(),
        track.getScore(),
        Vec3.of(track.getPositionMList()),
        Vec3.of(track.getVelocityMpsList()),
        track.getPositionCovarianceM2List(),
        track.getVelocityCovarianceM2Ps2List(),
        track.getCoasting(),
        track.getBladeRateHz(),
        Kind.labelled(track.getKind()),
        Optional.empty(),
        track.getDoubt(),
        List.copyOf(track.getSensorsList()),
        track.getRangeOnly());
  }

  private static List<Track> tracks(RadioProto.ScanReport report) throws RefusedException {
    var tracks = new ArrayList<Track>();
    for (RadioProto.Track track : report.getTracksList()) {
      tracks.add(track(track));
    }
    return tracks;
  }

  private static boolean finite(List<Double> values, int count) {
    return values.size() == count && values.stream().allMatch(value -> Math.abs(value) < LARGEST);
  }

  private static void require(boolean holds, String flaw) throws RefusedException {
    if (!holds) {
      throw new RefusedException(Fault.BAD_MESSAGE, "a ScanReport has " + flaw);
    }
  }

  /** Returns a joint picture that says which of its sensors are being fused. */
  public static RadioProto.ScanReport.Builder marked(
      RadioProto.ScanReport picture, Predicate<String> inStep) {
    RadioProto.ScanReport.Builder marked = picture.toBuilder();
    marked.getBiasesBuilderList().forEach(bias -> bias.setInStep(inStep.test(bias.getSensor())));
    return marked;
  }
}
