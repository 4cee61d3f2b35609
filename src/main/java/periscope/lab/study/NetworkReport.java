package periscope.lab.study;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import periscope.formats.Figures;
import periscope.formats.chart.Table;
import periscope.site.Axis;
import periscope.site.Direction;
import periscope.site.Vec3;
import periscope.tracking.fusion.FusionSettings;
import periscope.tracking.track.Mast;

/** Where the located sensors stand, and what cannot be right about that. */
public final class NetworkReport {
  private final Table table =
      new Table(
          "Sensor",
          "East (m)",
          "North (m)",
          "Up (m)",
          "Looks to (degrees)",
          "Reach (m)",
          "Shares its sky with");
  private final List<String> doubts = new ArrayList<>();

  public NetworkReport(FusionSettings settings) {
    List<Mast> masts = settings.network().masts();
    for (Mast mast : masts) {
      Vec3 placeM = settings.origin().eastNorthUp(mast.surveyed.originM());
      List<Mast> others = masts.stream().filter(other -> !other.equals(mast)).toList();
      List<String> sharing =
          others.stream()
              .filter(other -> sees(mast, other) || sees(other, mast))
              .map(other -> other.name)
              .toList();
      long bearingDeg =
          Math.round(
              Direction.of(
                      settings
                          .origin()
                          .eastNorthUp(mast.surveyed.turn(mast.sector.centre().unit())))
                  .azimuthDeg());
      table.add(
          mast.name,
          Math.round(placeM.x()),
          Math.round(placeM.y()),
          Math.round(placeM.z()),
          Math.floorMod(bearingDeg, 360),
          Math.round(mast.reachM()),
          sharing.isEmpty() ? "none" : String.join(", ", sharing));
      others.stream()
          .min(Comparator.comparingDouble(other -> apartM(mast, other).norm()))
          .ifPresent(nearest -> doubt(mast, nearest, sharing.isEmpty()));
    }
  }

  public Table table() {
    return table;
  }

  public List<String> doubts() {
    return doubts;
  }

  private void doubt(Mast mast, Mast nearest, boolean alone) {
    Vec3 apartM = apartM(mast, nearest);
    double reachM = mast.reachM() + nearest.reachM();
    String gap = Figures.of(apartM.norm(), "m") + " from the nearest sensor, " + nearest.name;
    if (apartM.norm() > 10 * reachM) {
      doubts.add(
          mast.name
              + " stands "
              + gap
              + "; check the signs and the order of its latitude and longitude");
    } else if (Math.abs(apartM.z()) > Math.max(apartM.groundNorm() / 2, reachM / 10)) {
      doubts.add(
          mast.name
              + " stands "
              + Math.round(Math.abs(apartM.z()))
              + " m "
              + (apartM.z() < 0 ? "above " : "below ")
              + nearest.name
              + "; check that both have an altitude_m, in metres above the ellipsoid");
    } else if (alone) {
      doubts.add(
          mast.name
              + " shares its sky with no other sensor, so nothing can check its survey. It stands "
              + gap
              + "; check that its heading_deg is clockwise from true north");
    } else if (apartM.norm() < 0.01
        && mast.surveyed.y().minus(nearest.surveyed.y()).norm() < 1e-6
        && mast.pose().transmitterM().minus(nearest.pose().transmitterM()).norm() < 0.01) {
      doubts.add(
          mast.name
              + " has the very place and heading of "
              + nearest.name
              + "; check that its location was not copied");
    }
  }

  /** Returns the way to another mast, with z up at the first. */
  private static Vec3 apartM(Mast mast, Mast other) {
    return mast.siteFrame.turnBack(other.surveyed.originM().minus(mast.surveyed.originM()));
  }

  /** Says whether some point of one's sector lies in the other's, as seen from above. */
  private static boolean sees(Mast mast, Mast other) {
    int steps = 12;
    var azimuths = new Axis(mast.sector.azimuthFromDeg(), mast.sector.azimuthToDeg(), steps);
    return IntStream.range(0, steps * steps)
        .mapToObj(
            i ->
                mast.pose()
                    .place(
                        mast.site.scan().rangeM().to() * (1 + i % steps) / steps,
                        new Direction(
                            azimuths.at(Math.floorDiv(i, steps)),
                            mast.sector.centre().elevationDeg())))
        .anyMatch(other::faces);
  }
}
