package periscope.tracking.track;

import static periscope.tracking.track.Measurement.square;

import java.util.stream.DoubleStream;
import org.ejml.data.DMatrix3x3;
import periscope.detection.DetectorSettings;
import periscope.detection.Plot;
import periscope.site.Direction;
import periscope.site.Frame;
import periscope.site.Location;
import periscope.site.Pose;
import periscope.site.Radio;
import periscope.site.ScanGrid;
import periscope.site.Sector;
import periscope.site.Site;
import periscope.site.Vec3;

/**
 * A sensor as the tracker knows it: what it measures, what it covers, and where it is said to
 * stand. Immutable.
 */
public final class Mast {
  // The axes of a measurement, in the order in which a filter takes them.
  static final int AZIMUTH = 0;
  static final int ELEVATION = 1;
  static final int RANGE = 2;
  static final int RATE = 3;
  static final int AXES = 4;

  /** A peak's interpolation is off by about this share of a cell, the same way in each scan. */
  private static final double LASTING_CELLS = 0.02;

  /** And the comparison of a surface's beams by this share of their spacing. */
  private static final double LASTING_BEAMS = 0.07;

  /** So that two tracks of one body do not excuse each other for ever. */
  private static final double MOST_HIDDEN = 0.95;

  public final String name;
  public final Site site;
  final DetectorSettings detector;
  final TrackerSettings tracker;

  /** Its site's coordinates, in the tracker's frame. */
  public final Frame siteFrame;

  /** The frame in which it measures ranges and angles. */
  public final Frame surveyed;

  public final Sector sector;
  public final long scanNs;

  /** A resolution cell or a beam on each axis, in radians, metres and metres a second. */
  final double[] cell;

  // A ball that holds all that it covers.
  public final Vec3 centreM;
  public final double radiusM;

  private final Pose asSurveyed;

  /** Places a sensor in the frame of an origin. */
  public Mast(
      String name,
      Site site,
      DetectorSettings detector,
      TrackerSettings tracker,
      Location location,
      Location origin) {
    this(name, site, detector, tracker, location.frame().within(origin.frame()));
  }

  Mast(
      String name, Site site, DetectorSettings detector, TrackerSettings tracker, Frame siteFrame) {
    this.name = name;
    this.site = site;
    this.detector = detector;
    this.tracker = tracker;
    this.siteFrame = siteFrame;
    asSurveyed = pose(Vec3.ZERO, 0, 0);
    surveyed = asSurveyed.receiver();
    ScanGrid scan = site.scan();
    Radio radio = site.radio();
    sector = scan.volume();
    scanNs = Math.round(site.scanS() * 1e9);
    cell =
        new double[] {
          Math.toRadians(scan.azimuthSpacingDeg()),
          Math.toRadians(scan.elevationSpacingDeg()),
          radio.rangeResolutionM(),
          radio.rateResolutionMps()
        };
    // A lone antenna hears all around, for all that is known of it.
    Vec3 middle = sector.centre().unit().times(site.rangeOnly() ? 0 : reachM() / 2);
    centreM = surveyed.place(middle);
    radiusM =
        DoubleStream.of(sector.elevationFromDeg(), sector.elevationToDeg())
            .mapToObj(elevation -> new Direction(sector.azimuthToDeg(), elevation).unit())
            .mapToDouble(corner -> corner.times(reachM()).minus(middle).norm())
            .reduce(reachM() / 2, Math::max);
  }

  /** Returns its pose, if it is shifted and turned against the survey and its ranges are long. */
  public Pose pose(Vec3 shiftM, double clockwiseDeg, double rangeOffsetM) {
    Pose own = site.pose();
    Vec3 pivotM = site.originM();
    Frame turned = siteFrame.moved(Vec3.ZERO, clockwiseDeg);
    Frame truly = turned.moved(siteFrame.turn(pivotM).minus(turned.turn(pivotM)).plus(shiftM), 0);
    return new Pose(truly.place(own.receiver()), truly.place(own.transmitterM()), rangeOffsetM);
  }

  /** Returns the pose that the survey gives. */
  public Pose pose() {
    return asSurveyed;
  }

  /** Says whether it has more than one beam along an angle's axis. */
  boolean measures(int axis) {
    return (axis == AZIMUTH ? site.scan().azimuthsDeg() : site.scan().elevationsDeg()).size() > 1;
  }

  /** Returns how far from its receiver it sees. */
  public double reachM() {
    return site.scan().rangeM().to() + asSurveyed.baselineM();
  }

  /** Says whether a place is within its ranges and its azimuths, as surveyed. */
  public boolean faces(Vec3 placeM) {
    double azimuthDeg = asSurveyed.direction(placeM).azimuthDeg();
    return asSurveyed.rangeM(placeM) <= site.scan().rangeM().to()
        && (site.rangeOnly()
            || (azimuthDeg >= sector.azimuthFromDeg() && azimuthDeg <= sector.azimuthToDeg()));
  }

  /** Returns where a plot lies in the tracker's frame, as surveyed. */
  public Vec3 place(Plot plot) {
    return asSurveyed.place(plot.rangeM(), new Direction(plot.azimuthDeg(), plot.elevationDeg()));
  }

  /** Returns the probability that one echo leaves no plot of another, in or beside its cell. */
  double hides(Plot one, Plot other) {
    double cells = square((one.rangeM() - other.rangeM()) / cell[RANGE]);
    if (cells > 9) {
      return 0;
    }
    double ratesMps =
        one.rateSigmaMps() < Plot.UNMEASURED ? one.rangeRateMps() - other.rangeRateMps() : 0;
    cells +=
        square(ratesMps / cell[RATE])
            + square(Math.toRadians(one.azimuthDeg() - other.azimuthDeg()) / cell[AZIMUTH])
            + square(Math.toRadians(one.elevationDeg() - other.elevationDeg()) / cell[ELEVATION]);
    // Two peaks part at about 1.4 cells, and even a third of the power can pull one off its place.
    double loud = Math.min(1, 4 * one.power() / (one.power() + other.power() + Double.MIN_NORMAL));
    return MOST_HIDDEN * loud * Math.exp(-square(cells / 2));
  }

  /**
   * Adds the inverse covariance of those errors in a place that no number of plots averages out.
   */
  void addLastingErrors(Vec3 placeM, DMatrix3x3 information) {
    Vec3 way = placeM.minus(surveyed.originM());
    Vec3 outward = way.unit();
    Vec3 sideways = outward.cross(surveyed.z()).unit();
    Vec3[] gradients = {
      sideways.times(1 / way.norm()),
      sideways.cross(outward).times(1 / way.norm()),
      asSurveyed.gradient(placeM)
    };
    for (int axis = 0; axis < gradients.length; axis++) {
      double cells =
          axis != RANGE && !measures(axis)
              ? 1 / Math.sqrt(12)
              : axis == RANGE || site.plain() ? LASTING_CELLS : LASTING_BEAMS;
      Vec3 row = gradients[axis].times(1 / (cells * cell[axis]));
      for (int i = 0; i < 9; i++) {
        information.set(
            i / 3, i % 3, information.get(i / 3, i % 3) + row.at(i / 3) * row.at(i % 3));
      }
    }
  }

  /** Returns how far apart the two coverages are at least; below 0 they may overlap. */
  double gapM(Mast other) {
    return centreM.minus(other.centreM).norm() - radiusM - other.radiusM;
  }
}
