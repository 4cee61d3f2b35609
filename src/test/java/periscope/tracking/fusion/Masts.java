package periscope.tracking.fusion;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.detection.Plot;
import periscope.lab.sim.Flight;
import periscope.lab.sim.Scene;
import periscope.service.pipeline.RefusedException;
import periscope.service.pipeline.Rig;
import periscope.site.Direction;
import periscope.site.Frame;
import periscope.site.Location;
import periscope.site.Vec3;
import periscope.tracking.track.Calibration;
import periscope.tracking.track.Mast;
import periscope.tracking.track.Network;
import periscope.tracking.track.Sighting;

/** Simulated masts around one sky, each with the whole chain from echoes to its own tracks. */
public final class Masts {
  public static final Location ORIGIN = new Location(48.2, 16.4, 200, 0);

  /** The middle of the beams, 120 m from each of the usual masts. */
  public static final Vec3 CENTRE = new Vec3(0, 0, 46);

  private static final Configuration DEFAULTS = Fixtures.configuration();

  public final Network network;
  private final List<Rig> rigs = new ArrayList<>();

  /** The masts stand where they are said to, unless told otherwise. */
  public Masts(List<Location> surveyed, List<Location> real, IntFunction<Scene> scenes) {
    network = network(surveyed);
    for (int i = 0; i < real.size(); i++) {
      Frame frame = real.get(i).frame().within(ORIGIN.frame());
      Scene scene = scenes.apply(i);
      rigs.add(new Rig(scene.seenFrom(frame, scene.seed() + 100L * i)));
    }
  }

  public Masts(List<Location> locations, Scene scene) {
    this(locations, locations, unused -> scene);
  }

  /** Returns three masts that face the origin from 120 m. */
  public static List<Location> ring() {
    return DoubleStream.of(10, 125, 250)
        .mapToObj(heading -> ORIGIN.at(new Direction(heading, 0).unit().times(-120), heading))
        .toList();
  }

  public static Network network(List<Location> locations) {
    return new Network(
        IntStream.range(0, locations.size())
            .mapToObj(
                i ->
                    new Mast(
                        "mast-" + i,
                        DEFAULTS.site(),
                        DEFAULTS.detector(),
                        DEFAULTS.tracker(),
                        locations.get(i),
                        ORIGIN))
            .toList());
  }

  public static Scene sky(List<Flight> flights) {
    return Scene.empty(1).with(1, flights);
  }

  /** Returns every mast's next scans, in the order of their time. */
  public List<Look> watch(int scans) throws RefusedException {
    var looks = new ArrayList<Look>();
    for (int i = 0; i < rigs.size(); i++) {
      String name = network.masts().get(i).name;
      rigs.get(i).watch(scans).stream()
          .flatMap(report -> report.look().stream())
          .forEach(
              look ->
                  looks.add(
                      new Look(
                          name, look.timeNs(), look.sightings(), look.tracks(), look.lostBeams())));
    }
    looks.sort(Comparator.comparingLong(Look::timeNs));
    return looks;
  }

  public void leap(int scans) {
    rigs.forEach(rig -> rig.leap(scans));
  }

  public static List<JointPicture> fuse(JointTracker tracker, List<Look> looks) {
    return looks.stream().flatMap(look -> tracker.update(look).stream()).toList();
  }

  /** Returns the distance on the ground from a flight to the nearest track. */
  public static double errorM(JointPicture picture, Flight flight) {
    return picture.tracks().stream()
        .mapToDouble(
            track ->
                track.positionM().minus(flight.positionAt(picture.timeNs() * 1e-9)).groundNorm())
        .min()
        .orElse(Double.POSITIVE_INFINITY);
  }

  /** Returns the threshold of the usual ring, which is calibrated once. */
  public static double threshold() {
    return Calibrated.THRESHOLD;
  }

  private static final class Calibrated {
    static final double THRESHOLD = Calibration.threshold(network(ring()), 0.003);
  }

  /**
   * Returns scans of exact plots and no noise, without the cost of echoes. Each mast scans at its
   * own phase, and sees what is in its sector.
   */
  public static List<Look> ideal(
      Network network, List<Flight> flights, double fromS, double untilS) {
    var looks = new ArrayList<Look>();
    for (Mast mast : network.masts()) {
      for (long timeNs = Math.round(fromS * 1e9) + 7_000_000L * (network.indexOf(mast.name) % 8);
          timeNs < untilS * 1e9;
          timeNs += mast.scanNs) {
        var sightings = new ArrayList<Sighting>();
        for (Flight flight : flights) {
          Vec3 at = mast.surveyed.placeBack(flight.positionAt(timeNs * 1e-9));
          Direction towards = Direction.of(at);
          if (flight.presentAt(timeNs * 1e-9)
              && at.norm() < mast.reachM()
              && Math.abs(towards.azimuthDeg()) < 22.5
              && Math.abs(towards.elevationDeg() - 10) < 5) {
            sightings.add(
                new Sighting(
                    new Plot(
                        30,
                        at.norm(),
                        towards.azimuthDeg(),
                        10,
                        mast.surveyed.turnBack(flight.velocityAt(timeNs * 1e-9)).dot(at)
                            / at.norm(),
                        timeNs,
                        22,
                        0.5f,
                        0.7f,
                        1,
                        2.9f,
                        30,
                        false)));
          }
        }
        looks.add(new Look(mast.name, timeNs, sightings, List.of(), new BitSet()));
      }
    }
    looks.sort(Comparator.comparingLong(Look::timeNs));
    return looks;
  }

  /** Returns masts along the x axis that face north, and whose sectors just overlap at 120 m. */
  public static List<Location> row(int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> ORIGIN.at(new Vec3(80.0 * i, -120, 0), 0))
        .toList();
  }
}
