package periscope.tracking.fusion;

import java.util.List;
import org.ejml.simple.SimpleMatrix;
import periscope.site.Frame;
import periscope.site.ScanGrid;
import periscope.site.Vec3;
import periscope.tracking.track.Mast;
import periscope.tracking.track.Track;

/**
 * A mast's own track in the fused frame.
 *
 * @param byBias how a metre or a radian of each of the mast's biases would move it
 */
record PlacedTrack(
    long trackId,
    long timeNs,
    SimpleMatrix positionM,
    SimpleMatrix velocityMps,
    SimpleMatrix covariance,
    SimpleMatrix velocityCovariance,
    SimpleMatrix byBias) {
  /**
   * Bearings from neighbouring beams err by this share of their spacing in a way that depends on
   * the bearing alone, and so does not average out within a track.
   */
  private static final double BEARING_FLOOR = 0.1;

  /** Stands for the error of an angle that is not measured. */
  private static final double UNKNOWN_RAD = 1;

  /** Places a track, whose time is the mast's own stamp, as it lies once a blunder is taken out. */
  static PlacedTrack of(Mast mast, Blunder blunder, Track track, long stampNs) {
    Frame frame = mast.siteFrame.moved(Vec3.ZERO, blunder.headingDeg());
    Vec3 offsetM = track.positionM().minus(mast.site.originM());
    SimpleMatrix turn = column(frame.x()).concatColumns(column(frame.y()), column(frame.z()));
    // Turning the mast clockwise moves a target this way, for each radian.
    var clockwise = new Vec3(offsetM.y(), -offsetM.x(), 0);
    SimpleMatrix sideways = column(frame.turn(clockwise));
    SimpleMatrix upward = column(frame.turn(clockwise.unit().cross(offsetM)));
    Vec3 outward =
        frame.turn(
            offsetM.times(
                mast.site.pose().stretch(track.positionM()) / Math.max(offsetM.norm(), 1)));
    // A track is held to the centre of a lone beam, which is the same error in every sample.
    ScanGrid scan = mast.site.scan();
    double azimuthRad =
        scan.azimuthsDeg().size() == 1
            ? UNKNOWN_RAD
            : BEARING_FLOOR * Math.toRadians(scan.azimuthSpacingDeg());
    double elevationRad = scan.elevationsDeg().size() == 1 ? UNKNOWN_RAD : 0;
    return new PlacedTrack(
        track.id(),
        stampNs - blunder.clockNs(),
        column(
            mast.surveyed
                .originM()
                .plus(blunder.shiftM())
                .plus(frame.turn(offsetM))
                .minus(outward.times(blunder.rangeM()))),
        column(frame.turn(track.velocityMps())),
        turned(turn, track.positionCovariance())
            .plus(azimuthRad * azimuthRad, sideways.mult(sideways.transpose()))
            .plus(elevationRad * elevationRad, upward.mult(upward.transpose())),
        turned(turn, track.velocityCovariance()),
        sideways.concatColumns(
            column(new Vec3(1, 0, 0)), column(new Vec3(0, 1, 0)), column(outward).negative()));
  }

  /** Returns the way from this track to another, as of this one's time. */
  SimpleMatrix gapTo(PlacedTrack other) {
    return other.positionM.plus((timeNs - other.timeNs) * 1e-9, other.velocityMps).minus(positionM);
  }

  static double distance(SimpleMatrix off, SimpleMatrix spread) {
    return off.dot(spread.invert().mult(off));
  }

  static Vec3 vector(SimpleMatrix column) {
    return new Vec3(column.get(0), column.get(1), column.get(2));
  }

  private static SimpleMatrix turned(SimpleMatrix turn, List<Double> covariance) {
    return turn.mult(
            new SimpleMatrix(3, 3, true, covariance.stream().mapToDouble(value -> value).toArray()))
        .mult(turn.transpose());
  }

  private static SimpleMatrix column(Vec3 vector) {
    return new SimpleMatrix(new double[] {vector.x(), vector.y(), vector.z()});
  }
}
