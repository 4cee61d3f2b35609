package periscope.lab.sim;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import periscope.site.Course;
import periscope.site.Direction;
import periscope.site.Frame;
import periscope.site.Sector;
import periscope.site.Site;
import periscope.site.Vec3;

/**
 * A target at a constant speed, flying straight or turning in the level plane, which may stop.
 *
 * @param positionM in site coordinates, at the time {@code atS}
 * @param turnMps2 the acceleration across its path; positive turns left
 * @param snrDb its mean in a beam's centre, under the first plan; used if there is no cross section
 * @param repeatS the time after which it starts again from the same place; infinite for never
 * @param hoverS the time from which it hovers; infinite for never
 * @param course a logged path from the time 0, which it flies in place of all the above motion
 */
public record Flight(
    Vec3 positionM,
    Vec3 velocityMps,
    double turnMps2,
    double atS,
    double snrDb,
    OptionalDouble rcsM2,
    double fromS,
    double untilS,
    double repeatS,
    double hoverS,
    Body body,
    Optional<Course> course) {
  /** How long it takes to stop. */
  private static final double BRAKING_S = 1.5;

  /** Returns a flight that is always there. */
  public static Flight through(
      Vec3 positionM, Vec3 velocityMps, double turnMps2, double atS, double snrDb) {
    return new Flight(
        positionM,
        velocityMps,
        turnMps2,
        atS,
        snrDb,
        OptionalDouble.empty(),
        Double.NEGATIVE_INFINITY,
        Double.POSITIVE_INFINITY,
        Double.POSITIVE_INFINITY,
        Double.POSITIVE_INFINITY,
        Body.point(Fluctuation.SWERLING),
        Optional.empty());
  }

  public Flight ofCrossSection(double m2) {
    return new Flight(
        positionM,
        velocityMps,
        turnMps2,
        atS,
        snrDb,
        OptionalDouble.of(m2),
        fromS,
        untilS,
        repeatS,
        hoverS,
        body,
        course);
  }

  /** Returns the flight in the coordinates of a frame that stands upright in its own. */
  public Flight seenFrom(Frame frame) {
    return new Flight(
        frame.placeBack(positionM),
        frame.turnBack(velocityMps),
        turnMps2,
        atS,
        snrDb,
        rcsM2,
        fromS,
        untilS,
        repeatS,
        hoverS,
        body,
        course.map(path -> path.moved(0, frame::placeBack)));
  }

  /** Returns the flight, there only for a time. */
  public Flight during(double otherFromS, double otherUntilS) {
    return new Flight(
        positionM,
        velocityMps,
        turnMps2,
        atS,
        snrDb,
        rcsM2,
        otherFromS,
        otherUntilS,
        repeatS,
        hoverS,
        body,
        course);
  }

  public Flight with(Body other) {
    return new Flight(
        positionM,
        velocityMps,
        turnMps2,
        atS,
        snrDb,
        rcsM2,
        fromS,
        untilS,
        repeatS,
        hoverS,
        other,
        course);
  }

  /** Returns a level flight through anywhere in the scanned volume, at up to a top speed. */
  public static Flight anywhere(
      Site site,
      double maxSpeedMps,
      double turnMps2,
      double atS,
      double snrDb,
      SplittableRandom random) {
    Sector volume = site.scan().volume();
    var direction =
        new Direction(
            random.nextDouble(volume.azimuthFromDeg(), volume.azimuthToDeg()),
            random.nextDouble(volume.elevationFromDeg(), volume.elevationToDeg()));
    double rangeM = random.nextDouble(0.25, 0.8) * site.scan().rangeM().to();
    return through(
        site.pose().place(rangeM, direction),
        new Direction(random.nextDouble(360), 0).unit().times(random.nextDouble() * maxSpeedMps),
        random.nextBoolean() ? turnMps2 : -turnMps2,
        atS,
        snrDb);
  }

  public boolean presentAt(double timeS) {
    return inCycle(timeS) >= fromS && inCycle(timeS) < untilS;
  }

  public Vec3 positionAt(double timeS) {
    if (course.isPresent()) {
      return course.get().positionAt(inCycle(timeS) - atS);
    }
    double t = flownS(inCycle(timeS)) - flownS(atS);
    double angle = turnRate() * t;
    // The chord of the arc: along the mean heading, and a little shorter than the arc.
    Vec3 chord = turned(angle / 2).times(angle == 0 ? t : 2 * Math.sin(angle / 2) / turnRate());
    return positionM.plus(new Vec3(chord.x(), chord.y(), velocityMps.z() * t));
  }

  public Vec3 velocityAt(double timeS) {
    if (course.isPresent()) {
      return course.get().velocityAt(inCycle(timeS) - atS);
    }
    return turned(turnRate() * (flownS(inCycle(timeS)) - flownS(atS)))
        .times(throttle(inCycle(timeS)));
  }

  /** Returns the share of its speed that it has. */
  private double throttle(double timeS) {
    return Math.max(0, Math.min(1, (hoverS - timeS) / BRAKING_S));
  }

  /** Returns when it would have got as far without braking. */
  private double flownS(double timeS) {
    return throttle(timeS) == 1
        ? timeS
        : hoverS - BRAKING_S * (1 + throttle(timeS) * throttle(timeS)) / 2;
  }

  private double inCycle(double timeS) {
    return timeS % repeatS;
  }

  private double turnRate() {
    return velocityMps.groundNorm() == 0 ? 0 : turnMps2 / velocityMps.groundNorm();
  }

  private Vec3 turned(double angle) {
    return new Vec3(
        velocityMps.x() * Math.cos(angle) - velocityMps.y() * Math.sin(angle),
        velocityMps.x() * Math.sin(angle) + velocityMps.y() * Math.cos(angle),
        velocityMps.z());
  }
}
