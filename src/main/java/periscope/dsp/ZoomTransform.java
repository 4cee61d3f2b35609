package periscope.dsp;

import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Takes all columns or all rows of a matrix through a {@link Zoom}. It belongs to one thread, which
 * a team may help.
 */
public final class ZoomTransform {
  private static final int WIDTH = ComplexMatrix.WIDEST_VECTOR;

  /**
   * Walking down a wide matrix misses the cache on every row, so this many columns are copied out
   * first. It is no power of two, which would crowd a few cache sets.
   */
  private static final int STRIP = 13 * WIDTH;

  private final Kernels kernels;
  private final Team team;
  private final List<Zoom> bands;
  private final int bandColumns;
  private final Zoom zoom;
  private final Zoom.Method method;
  private final @Nullable Member[] members;
  private final Team.Task columnsTask = this::columnStrip;
  private final Team.Task rowsTask = this::rowBlock;
  private ComplexMatrix in = new ComplexMatrix(0, 0);
  private ComplexMatrix out = in;

  private final class Member {
    final Zoom.Block[] blocks;
    ComplexMatrix strip = new ComplexMatrix(0, STRIP);

    Member() {
      Function<Zoom, Zoom.Block> block = band -> new MirroredProduct(kernels, band);
      if (method == Zoom.Method.CHIRP_Z) {
        var work = new ChirpZ.Work(zoom);
        block = band -> new ChirpZ(kernels, band, work);
      }
      blocks = bands.stream().map(block).toArray(Zoom.Block[]::new);
    }
  }

  public ZoomTransform(Kernels kernels, Team team, Zoom zoom, Zoom.Method method) {
    this(kernels, team, List.of(zoom), Integer.MAX_VALUE, method);
  }

  /**
   * Gives each band of columns a zoom of its own. They differ only in their frequencies.
   *
   * @param bandColumns a whole number of the widest vectors
   */
  public ZoomTransform(
      Kernels kernels, Team team, List<Zoom> bands, int bandColumns, Zoom.Method method) {
    this.kernels = kernels;
    this.team = team;
    this.bands = bands;
    this.bandColumns = bandColumns;
    zoom = bands.get(0);
    this.method = method;
    members = new Member[team.size()];
  }

  /** Takes each column of from to a column of to. Further rows of either are left alone. */
  public void columns(ComplexMatrix from, ComplexMatrix to) {
    in = from;
    out = to;
    team.run((from.stride + STRIP - 1) / STRIP, columnsTask);
  }

  /** Takes each row of from to a row of to. */
  public void rows(ComplexMatrix from, ComplexMatrix to) {
    in = from;
    out = to;
    team.run((from.rows + WIDTH - 1) / WIDTH, rowsTask);
  }

  private void columnStrip(int strip, int index) {
    Member member = member(index);
    int first = strip * STRIP;
    int columns = Math.min(STRIP, in.stride - first);
    boolean wide = in.stride > STRIP;
    if (wide && member.strip.rows == 0) {
      member.strip = new ComplexMatrix(zoom.inputs(), STRIP);
    }
    for (int n = 0; n < zoom.inputs() && wide; n++) {
      System.arraycopy(
          in.re, n * in.stride + first, member.strip.re, n * member.strip.stride, columns);
      System.arraycopy(
          in.im, n * in.stride + first, member.strip.im, n * member.strip.stride, columns);
    }
    for (int column = 0; column < columns; column += WIDTH) {
      member.blocks[Math.min((first + column) / bandColumns, bands.size() - 1)].columns(
          wide ? member.strip : in,
          column,
          Math.min(WIDTH, in.columns - first - column),
          out,
          first + column);
    }
  }

  private void rowBlock(int block, int index) {
    member(index).blocks[0].rows(in, block * WIDTH, Math.min(WIDTH, in.rows - block * WIDTH), out);
  }

  private Member member(int index) {
    Member member = members[index];
    if (member == null) {
      member = new Member();
      members[index] = member;
    }
    return member;
  }
}
