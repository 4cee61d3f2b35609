package periscope.site;

import java.util.List;

/** A position or velocity in site coordinates. */
public record Vec3(double x, double y, double z) {
  public static final Vec3 ZERO = new Vec3(0, 0, 0);

  public Vec3 plus(Vec3 other) {
    return new Vec3(x + other.x, y + other.y, z + other.z);
  }

  public Vec3 minus(Vec3 other) {
    return new Vec3(x - other.x, y - other.y, z - other.z);
  }

  public Vec3 times(double factor) {
    return new Vec3(x * factor, y * factor, z * factor);
  }

  public double dot(Vec3 other) {
    return x * other.x + y * other.y + z * other.z;
  }

  public double norm() {
    return Math.sqrt(dot(this));
  }

  public Vec3 unit() {
    return times(1 / norm());
  }

  public Vec3 cross(Vec3 other) {
    return new Vec3(
        y * other.z - z * other.y, z * other.x - x * other.z, x * other.y - y * other.x);
  }

  /** Returns the length on the ground plane. */
  public double groundNorm() {
    return Math.hypot(x, y);
  }

  /** Returns x for 0, y for 1 and z for 2. */
  public double at(int axis) {
    return axis == 0 ? x : axis == 1 ? y : z;
  }

  public List<Double> toList() {
    return List.of(x, y, z);
  }

  public static Vec3 of(List<Double> xyz) {
    return new Vec3(xyz.get(0), xyz.get(1), xyz.get(2));
  }
}
