package periscope.bench;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import periscope.formats.chart.Table;
import periscope.lab.sim.Flight;
import periscope.lab.sim.Scene;
import periscope.lab.study.Outcome;
import periscope.service.pipeline.RefusedException;
import periscope.service.pipeline.Report;
import periscope.service.pipeline.Rig;
import periscope.site.Direction;
import periscope.site.Vec3;
import periscope.tracking.fusion.JointPicture;
import periscope.tracking.fusion.JointTracker;
import periscope.tracking.fusion.Masts;

/** What a long window and what three fused sites find, for the tables of docs/sensitivity.md. */
public final class FaintFlights {
  private static final double SCAN_S = 0.06;

  /** Scans of noise before a flight, in which the detector settles. */
  private static final int SETTLING_SCANS = 30;

  private static final int LONG_SCANS = 45;
  private static final int FUSED_SCANS = 16;
  private static final int NOISE_PICTURES = 10_000;

  private FaintFlights() {}

  private interface Trial {
    /** Returns the distance on the ground from the target to the nearest track at the end. */
    double errorM(SplittableRandom random) throws RefusedException;
  }

  public static void main(String[] arguments) throws RefusedException {
    var table = new Table("Case", "Flights", "Pd", "RMSE (m)");
    fly(table, "45 scans, 6 dB", 600, FaintFlights::longLook);
    fly(table, "three sites, 4 dB", 600, random -> fused(4, random));
    fly(table, "three sites, 12 dB", 200, random -> fused(12, random));
    System.out.println(table.markdown());

    long alarms =
        pictures(Scene.empty(1), SETTLING_SCANS + NOISE_PICTURES).stream()
            .skip(SETTLING_SCANS)
            .filter(picture -> !picture.tracks().isEmpty())
            .count();
    System.out.println(alarms + " of " + NOISE_PICTURES + " fused pictures of noise hold a track");
  }

  private static void fly(Table table, String name, int flights, Trial trial) {
    var outcome = new Outcome();
    IntStream.range(0, flights)
        .parallel()
        .mapToDouble(seed -> errorM(trial, seed))
        .forEachOrdered(errorM -> outcome.add(errorM, errorM));
    table.add(name, flights, outcome.pd(), outcome.rmseM());
  }

  private static double errorM(Trial trial, int seed) {
    try {
      return trial.errorM(new SplittableRandom(seed));
    } catch (RefusedException e) {
      throw new IllegalStateException("a simulated CPI was refused", e);
    }
  }

  private static double longLook(SplittableRandom random) throws RefusedException {
    var towards = new Direction(random.nextDouble(-10, 10), random.nextDouble(5, 15));
    Vec3 start = towards.unit().times(random.nextDouble(110, 150)).plus(new Vec3(0, 0, 25));
    Flight flight = flight(start, 0, 15, random.nextDouble(-2, 2), 6, random);
    Report last =
        new Rig(
                scene(flight, random),
                "tracker: {scans: 45, max_speed_mps: 15, max_acceleration_mps2: 2}")
            .watch(SETTLING_SCANS + LONG_SCANS)
            .get(SETTLING_SCANS + LONG_SCANS - 1);
    Vec3 truth = flight.positionAt(last.timeNs() * 1e-9);
    return Rig.trackOf(flight, last, Outcome.HIT_M)
        .map(track -> track.positionM().minus(truth).groundNorm())
        .orElse(Double.POSITIVE_INFINITY);
  }

  private static double fused(double snrDb, SplittableRandom random) throws RefusedException {
    var offset =
        new Vec3(random.nextDouble(-20, 20), random.nextDouble(-20, 20), random.nextDouble(-5, 5));
    Flight flight = flight(Masts.CENTRE.plus(offset), FUSED_SCANS, 20, 0, snrDb, random);
    List<JointPicture> pictures = pictures(scene(flight, random), SETTLING_SCANS + FUSED_SCANS);
    return Masts.errorM(pictures.get(pictures.size() - 1), flight);
  }

  private static List<JointPicture> pictures(Scene scene, int scans) throws RefusedException {
    var masts = new Masts(Masts.ring(), scene);
    return Masts.fuse(new JointTracker(masts.network, Masts.threshold()), masts.watch(scans));
  }

  /**
   * Returns a level flight that appears once the detector has settled, and is at a place so many
   * scans later.
   */
  private static Flight flight(
      Vec3 place,
      int scans,
      double topSpeedMps,
      double turnMps2,
      double snrDb,
      SplittableRandom random) {
    double fromS = SETTLING_SCANS * SCAN_S;
    Vec3 velocity =
        new Direction(random.nextDouble(360), 0).unit().times(random.nextDouble(topSpeedMps));
    return Flight.through(place, velocity, turnMps2, fromS + scans * SCAN_S, snrDb)
        .during(fromS, Double.POSITIVE_INFINITY);
  }

  private static Scene scene(Flight flight, SplittableRandom random) {
    return Scene.empty(1).with(random.nextInt(Integer.MAX_VALUE), List.of(flight));
  }
}
