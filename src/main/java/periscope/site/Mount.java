package periscope.site;

/**
 * Where a panel's centre is, and how the panel is set. Its columns stay level.
 *
 * @param turnDeg clockwise, as seen from above
 * @param tiltDeg raises the boresight
 */
public record Mount(Vec3 positionM, double turnDeg, double tiltDeg) {
  /** Returns the frame of a panel whose boresight is its +y. */
  public Frame frame() {
    Vec3 across = new Direction(turnDeg, 0).unit().cross(Frame.SAME.z());
    Vec3 ahead = new Direction(turnDeg, tiltDeg).unit();
    return new Frame(positionM, across, ahead, across.cross(ahead));
  }

  /**
   * Returns the frame of a panel whose boresight is its −y, as a station's that faces a surface.
   */
  public Frame frameFacingBack() {
    return new Mount(positionM, turnDeg, -tiltDeg).frame();
  }
}
