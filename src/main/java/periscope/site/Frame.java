package periscope.site;

/** A right-handed frame, given by its origin and unit axes in an outer frame. */
public record Frame(Vec3 originM, Vec3 x, Vec3 y, Vec3 z) {
  /** The outer frame itself. */
  public static final Frame SAME =
      new Frame(Vec3.ZERO, new Vec3(1, 0, 0), new Vec3(0, 1, 0), new Vec3(0, 0, 1));

  /** Returns a position of this frame in the outer one. */
  public Vec3 place(Vec3 inside) {
    return originM.plus(turn(inside));
  }

  /** Returns a direction or velocity of this frame in the outer one. */
  public Vec3 turn(Vec3 inside) {
    return x.times(inside.x()).plus(y.times(inside.y())).plus(z.times(inside.z()));
  }

  /** Returns a direction or velocity of the outer frame in this one. */
  public Vec3 turnBack(Vec3 outside) {
    return new Vec3(x.dot(outside), y.dot(outside), z.dot(outside));
  }

  /** Returns a position of the outer frame in this one. */
  public Vec3 placeBack(Vec3 outside) {
    return turnBack(outside.minus(originM));
  }

  /** Returns this frame as another sees it. Both must have the same outer frame. */
  public Frame within(Frame other) {
    return new Frame(
        other.placeBack(originM), other.turnBack(x), other.turnBack(y), other.turnBack(z));
  }

  /** Returns the frame with its origin moved, and turned clockwise as seen from above. */
  public Frame moved(Vec3 byM, double clockwiseDeg) {
    double sin = Math.sin(Math.toRadians(clockwiseDeg));
    double cos = Math.cos(Math.toRadians(clockwiseDeg));
    return new Frame(
        originM.plus(byM), turn(new Vec3(cos, -sin, 0)), turn(new Vec3(sin, cos, 0)), z);
  }

  /** Returns a frame that is given in this one, in the outer one. */
  public Frame place(Frame inside) {
    return new Frame(place(inside.originM), turn(inside.x), turn(inside.y), turn(inside.z));
  }
}
