package periscope.tracking.fusion;

import java.util.List;
import java.util.Locale;
import periscope.site.Vec3;

/**
 * A gross error in one thing that the survey says of a mast. The signs are those of a {@link Bias}.
 *
 * @param clockNs its stamps are late by this much, or its clock so far ahead
 */
record Blunder(double headingDeg, Vec3 shiftM, double rangeM, long clockNs) {
  static final Blunder NONE = new Blunder(0, Vec3.ZERO, 0, 0);

  /** Returns the mean of blunders of one kind. */
  static Blunder mean(List<Blunder> all) {
    Blunder first = all.get(0);
    double share = 1.0 / all.size();
    return new Blunder(
        first.headingDeg
            + share
                * all.stream()
                    .mapToDouble(one -> Math.IEEEremainder(one.headingDeg - first.headingDeg, 360))
                    .sum(),
        all.stream().map(Blunder::shiftM).reduce(Vec3.ZERO, Vec3::plus).times(share),
        share * all.stream().mapToDouble(Blunder::rangeM).sum(),
        first.clockNs
            + all.stream().mapToLong(one -> one.clockNs - first.clockNs).sum() / all.size());
  }

  /** Returns what is wrong, or nothing. */
  String words() {
    return headingDeg != 0
        ? String.format(Locale.ROOT, "its heading_deg seems to need %+.1f degrees", headingDeg)
        : clockNs != 0
            ? String.format(
                Locale.ROOT,
                "its clock seems to be %.2f s %s",
                Math.abs(clockNs * 1e-9),
                clockNs > 0 ? "ahead" : "behind")
            : rangeM != 0
                ? String.format(
                    Locale.ROOT,
                    "its ranges seem to be %.1f m too %s",
                    Math.abs(rangeM),
                    rangeM > 0 ? "long" : "short")
                : shiftM.norm() > 0
                    ? String.format(
                        Locale.ROOT, "it seems to stand %.0f m from its location", shiftM.norm())
                    : "";
  }
}
