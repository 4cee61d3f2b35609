package periscope.site;

/**
 * Where a sensor's two ends are during one scan. With the transmitter at T and the receiver at R, a
 * body at P has the range (|P − T| + |P − R| − |T − R|)/2, which is its distance where T is R.
 *
 * <p>Each scan brings the tracker its own, so a corrected survey or a platform that has moved needs
 * nothing else.
 *
 * @param receiver the panel that measures directions; its +y is the boresight
 * @param rangeOffsetM the sensor's ranges are too long by this much
 */
public record Pose(Frame receiver, Vec3 transmitterM, double rangeOffsetM, double baselineM) {
  /** That of the range along the line of sight, 11° from the baseline's far side. */
  public static final double LEAST_GRADIENT = 0.01;

  public Pose(Frame receiver, Vec3 transmitterM, double rangeOffsetM) {
    this(receiver, transmitterM, rangeOffsetM, transmitterM.minus(receiver.originM()).norm());
  }

  /** Returns the point on a range's ellipsoid that lies along a unit vector from the receiver. */
  public Vec3 place(double rangeM, Vec3 towards) {
    Vec3 baseline = transmitterM.minus(receiver.originM());
    double wayM = 2 * rangeM + baselineM;
    double distanceM =
        baselineM == 0
            ? rangeM
            : (wayM * wayM - baselineM * baselineM) / (2 * (wayM - baseline.dot(towards)));
    return receiver.originM().plus(towards.times(distanceM));
  }

  /** Returns the point at a range in one of the panel's directions. */
  public Vec3 place(double rangeM, Direction direction) {
    return place(Math.max(rangeM, 1e-6), receiver.turn(direction.unit()));
  }

  /** Returns the panel's direction of a point. */
  public Direction direction(Vec3 placeM) {
    return Direction.of(receiver.placeBack(placeM));
  }

  /** Returns a point's true range, without the offset. */
  public double rangeM(Vec3 placeM) {
    return (placeM.minus(receiver.originM()).norm() + placeM.minus(transmitterM).norm() - baselineM)
        / 2;
  }

  /**
   * Returns the range's gradient at a point. Its length is the cosine of half the bistatic angle.
   */
  public Vec3 gradient(Vec3 placeM) {
    return placeM
        .minus(receiver.originM())
        .unit()
        .plus(placeM.minus(transmitterM).unit())
        .times(0.5);
  }

  /** Returns how far a point moves along its line of sight for each metre of range. */
  public double stretch(Vec3 placeM) {
    return 1
        / Math.max(LEAST_GRADIENT, gradient(placeM).dot(placeM.minus(receiver.originM()).unit()));
  }
}
