package periscope.dsp;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Takes a matrix through a {@link Zoom} along lines that slant across its columns, as an echo walks
 * through the ranges. The outputs go in groups, each with a slant of its own. It belongs to one
 * thread, which a team may help.
 */
public final class SlantedZoom {
  private static final int WIDTH = ComplexMatrix.WIDEST_VECTOR;
  private static final int STRIP = 6 * WIDTH;

  // These interpolate a row that is sampled 1.8 times over to 46 dB.
  private static final int REACH = 3;
  private static final double BETA = 4.2;

  /** Cycles for one vector of an input row, in each group. */
  private static final double SHIFT_CYCLES = 4 * REACH;

  private final Kernels kernels;
  private final Team team;
  private final List<Zoom> groups;
  private final int margin;

  // By group and input row: the first column of the first output, and the taps.
  private final int[][] firsts;
  private final float[][][] taps;

  private final @Nullable Member[] members;
  private final Team.Task stripTask = this::strip;
  private ComplexMatrix in = new ComplexMatrix(0, 0);
  private ComplexMatrix out = in;

  private final class Member {
    final Zoom.Block[] blocks =
        groups.stream()
            .map(group -> new MirroredProduct(kernels, group))
            .toArray(Zoom.Block[]::new);
    final ComplexMatrix strip = new ComplexMatrix(groups.get(0).inputs(), STRIP);
  }

  /**
   * Makes it for groups whose outputs follow each other.
   *
   * @param slants by group, the columns from one row to the next
   */
  public SlantedZoom(Kernels kernels, Team team, List<Zoom> groups, double[] slants) {
    this.kernels = kernels;
    this.team = team;
    this.groups = groups;
    Zoom any = groups.get(0);
    margin = margin(any.inputs(), slants);
    firsts = new int[slants.length][];
    taps = new float[slants.length][any.inputs()][];
    for (int group = 0; group < slants.length; group++) {
      double slant = slants[group];
      var rows =
          new Taps(
              Integer.MAX_VALUE,
              any.inputs(),
              n -> margin + (n - any.middle()) * slant,
              REACH,
              away -> Taps.sinc(away, REACH, BETA));
      firsts[group] = rows.first;
      Arrays.setAll(
          taps[group],
          n -> Arrays.copyOfRange(rows.weights, n * rows.length, (n + 1) * rows.length));
    }
    members = new Member[team.size()];
  }

  /** Returns how many columns more than the output the input needs on each side. */
  public static int margin(int rows, double[] slants) {
    return REACH
        + (int) Math.ceil(rows / 2.0 * Arrays.stream(slants).map(Math::abs).max().orElse(0));
  }

  /** Returns about how many processor cycles one vector of columns takes. */
  public static double cycles(List<Zoom> groups) {
    return groups.stream()
        .mapToDouble(group -> MirroredProduct.cycles(group) + SHIFT_CYCLES * group.inputs())
        .sum();
  }

  public void columns(ComplexMatrix from, ComplexMatrix to) {
    in = from;
    out = to;
    team.run((to.columns + STRIP - 1) / STRIP, stripTask);
  }

  private void strip(int strip, int index) {
    Member member = members[index];
    if (member == null) {
      member = members[index] = new Member();
    }
    ComplexMatrix shifted = member.strip;
    int first = strip * STRIP;
    int columns = Math.min(STRIP, out.columns - first);
    for (int group = 0, row = 0; group < groups.size(); row += groups.get(group++).outputs()) {
      for (int n = 0; n < shifted.rows; n++) {
        int from = n * in.stride + first + firsts[group][n];
        kernels
            .batches()
            .convolve(in.re, from, taps[group][n], columns, shifted.re, n * shifted.stride);
        kernels
            .batches()
            .convolve(in.im, from, taps[group][n], columns, shifted.im, n * shifted.stride);
      }
      for (int column = 0; column < columns; column += WIDTH) {
        member.blocks[group].columns(
            shifted,
            column,
            Math.min(WIDTH, columns - column),
            out,
            row * out.stride + first + column);
      }
    }
  }
}
