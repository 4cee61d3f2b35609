package periscope.tracking.fusion;

import java.util.stream.DoubleStream;
import periscope.signal.detect.DetectorSettings;
import periscope.signal.detect.Plot;
import periscope.site.Direction;
import periscope.site.Frame;
import periscope.site.Location;
import periscope.site.ScanGrid;
import periscope.site.Sector;
import periscope.site.Site;
import periscope.site.Vec3;
import periscope.tracking.track.TrackerSettings;

/**
 * A sensor as fusion knows it: what it measures, what it covers, and where it is said to stand.
 * Immutable.
 */
public final class Mast {
  public final String name;
  public final Site site;
  final DetectorSettings detector;
  final TrackerSettings tracker;

  /** Its site's coordinates, in the fused frame. */
  public final Frame siteFrame;

  /** The same axes at the point from which it measures ranges and angles. */
  public final Frame surveyed;

  public final Sector sector;
  public final long scanNs;
  final double azimuthSpacingRad;
  final double elevationSpacingRad;
  final boolean measuresAzimuth;
  final boolean measuresElevation;

  // A ball that holds all that it covers.
  final Vec3 centreM;
  final double radiusM;

  /** Places a sensor in the frame of an origin. */
  public Mast(
      String name,
      Site site,
      DetectorSettings detector,
      TrackerSettings tracker,
      Location location,
      Location origin) {
    this.name = name;
    this.site = site;
    this.detector = detector;
    this.tracker = tracker;
    siteFrame = location.frame().within(origin.frame());
    surveyed = siteFrame.moved(siteFrame.turn(site.originM()), 0);
    ScanGrid scan = site.scan();
    sector = scan.volume();
    scanNs = Math.round(site.scanS() * 1e9);
    azimuthSpacingRad = Math.toRadians(scan.azimuthSpacingDeg());
    elevationSpacingRad = Math.toRadians(scan.elevationSpacingDeg());
    measuresAzimuth = scan.azimuthsDeg().size() > 1;
    measuresElevation = scan.elevationsDeg().size() > 1;
    Vec3 middle = sector.centre().unit().times(reachM() / 2);
    centreM = surveyed.place(middle);
    radiusM =
        Math.max(
            reachM() / 2,
            DoubleStream.of(sector.elevationFromDeg(), sector.elevationToDeg())
                .map(
                    elevation ->
                        new Direction(sector.azimuthToDeg(), elevation)
                            .unit()
                            .times(reachM())
                            .minus(middle)
                            .norm())
                .max()
                .orElseThrow());
  }

  double reachM() {
    return site.scan().rangeM().to();
  }

  /** Returns where a plot lies in the fused frame, as surveyed. */
  Vec3 place(Plot plot) {
    return surveyed.place(
        new Direction(plot.azimuthDeg(), plot.elevationDeg()).unit().times(plot.rangeM()));
  }

  /** Returns how far apart the two coverages are at least; below 0 they may overlap. */
  double gapM(Mast other) {
    return centreM.minus(other.centreM).norm() - radiusM - other.radiusM;
  }
}
