package periscope.dsp;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Takes all columns or all rows of a matrix through a {@link Zoom}. It belongs to one thread, which
 * a team may help.
 */
public final class ZoomTransform {
  private static final int WIDTH = ComplexMatrix.WIDEST_VECTOR;

  /**
   * Rows are turned into columns this many elements at a time, which stay in the first-level cache.
   */
  private static final int TILE = 64;

  /**
   * Walking down a wide matrix misses the cache on every row, so this many columns are copied out
   * first. It is no power of two, which would crowd a few cache sets.
   */
  private static final int STRIP = 13 * WIDTH;

  private final BlockKernels kernels;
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
    final Zoom.Block[] blocks =
        bands.stream()
            .map(
                band ->
                    method == Zoom.Method.CHIRP_Z
                        ? new ChirpZ(kernels, band)
                        : new MirroredProduct(kernels, band))
            .toArray(Zoom.Block[]::new);
    ComplexMatrix strip = new ComplexMatrix(0, STRIP);
    final ComplexMatrix inputs = new ComplexMatrix(zoom.inputs(), WIDTH);
    final ComplexMatrix outputs = new ComplexMatrix(zoom.outputs(), WIDTH);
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
    this.kernels = kernels.blocks();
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
      member.blocks[Math.min((first + column) / bandColumns, bands.size() - 1)].apply(
          wide ? member.strip : in,
          column,
          Math.min(WIDTH, in.columns - first - column),
          out,
          first + column);
    }
  }

  private void rowBlock(int block, int index) {
    Member member = member(index);
    int first = block * WIDTH;
    int width = Math.min(WIDTH, in.rows - first);
    gather(in.re, first * in.stride, in.stride, width, member.inputs.re);
    gather(in.im, first * in.stride, in.stride, width, member.inputs.im);
    member.blocks[0].apply(member.inputs, 0, width, member.outputs, 0);
    scatter(member.outputs.re, width, out.re, first * out.stride, out.stride);
    scatter(member.outputs.im, width, out.im, first * out.stride, out.stride);
  }

  private void gather(float[] rows, int from, int stride, int width, float[] lanes) {
    for (int tile = 0, count = zoom.inputs(); tile < count; tile += TILE) {
      for (int lane = 0; lane < width; lane++) {
        for (int n = tile, end = Math.min(tile + TILE, count), row = from + lane * stride;
            n < end;
            n++) {
          lanes[n * WIDTH + lane] = rows[row + n];
        }
      }
    }
  }

  private void scatter(float[] lanes, int width, float[] rows, int to, int stride) {
    for (int tile = 0, count = zoom.outputs(); tile < count; tile += TILE) {
      for (int lane = 0; lane < width; lane++) {
        for (int k = tile, end = Math.min(tile + TILE, count), row = to + lane * stride;
            k < end;
            k++) {
          rows[row + k] = lanes[k * WIDTH + lane];
        }
      }
    }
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
