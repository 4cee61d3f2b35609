package periscope.site;

import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/** A path through fixes, with a smooth velocity. Immutable. */
public final class Course {
  /** Over a longer gap in the fixes, nobody knows where the body was. */
  private static final double LONGEST_GAP_S = 5;

  private final double[] timesS;
  private final List<Vec3> placesM;

  /** Takes two fixes or more, at rising times. */
  public Course(double[] timesS, List<Vec3> placesM) {
    this.timesS = timesS.clone();
    this.placesM = List.copyOf(placesM);
  }

  public double fromS() {
    return timesS[0];
  }

  public double untilS() {
    return timesS[timesS.length - 1];
  }

  public List<Vec3> placesM() {
    return placesM;
  }

  /** Returns the course so much later, with each place moved. */
  public Course moved(double laterS, UnaryOperator<Vec3> move) {
    return new Course(
        Arrays.stream(timesS).map(timeS -> timeS + laterS).toArray(),
        placesM.stream().map(move).toList());
  }

  public boolean knownAt(double timeS) {
    int leg = leg(timeS);
    return timeS >= fromS() && timeS <= untilS() && timesS[leg + 1] - timesS[leg] <= LONGEST_GAP_S;
  }

  /**
   * Returns the place on the cubic Hermite spline, which follows a turn between fixes a second
   * apart.
   */
  public Vec3 positionAt(double timeS) {
    int leg = leg(timeS);
    double lengthS = timesS[leg + 1] - timesS[leg];
    double u = Math.max(0, Math.min(1, (timeS - timesS[leg]) / lengthS));
    return placesM
        .get(leg)
        .plus(placesM.get(leg + 1).minus(placesM.get(leg)).times(u * u * (3 - 2 * u)))
        .plus(slope(leg, leg).times(lengthS * u * (1 - u) * (1 - u)))
        .plus(slope(leg + 1, leg).times(lengthS * u * u * (u - 1)));
  }

  public Vec3 velocityAt(double timeS) {
    double fromS = Math.max(fromS(), timeS - 0.01);
    double untilS = Math.min(untilS(), timeS + 0.01);
    return untilS > fromS
        ? positionAt(untilS).minus(positionAt(fromS)).times(1 / (untilS - fromS))
        : Vec3.ZERO;
  }

  /**
   * Returns the velocity at one end of a leg, from the fixes on both sides unless a gap lies there.
   */
  private Vec3 slope(int fix, int leg) {
    int before = fix > 0 && timesS[fix] - timesS[fix - 1] <= LONGEST_GAP_S ? fix - 1 : leg;
    int after =
        fix + 1 < timesS.length && timesS[fix + 1] - timesS[fix] <= LONGEST_GAP_S
            ? fix + 1
            : leg + 1;
    return placesM
        .get(after)
        .minus(placesM.get(before))
        .times(1 / (timesS[after] - timesS[before]));
  }

  private int leg(double timeS) {
    int found = Arrays.binarySearch(timesS, timeS);
    return Math.max(0, Math.min(timesS.length - 2, found >= 0 ? found : -found - 2));
  }
}
