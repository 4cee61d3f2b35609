package periscope.dsp;

/**
 * One pass of a kernel, shared out in a team. It carries the operands, so that the work need not
 * capture them and nothing is allocated. It belongs to the thread that leads the team.
 */
final class SharedPass implements Team.Task {
  /** A pass over fewer elements takes about as long as waking a thread. */
  private static final int LEAST_SHARED = 1 << 17;

  /** So that a helper which starts late still finds some. */
  private static final int PARTS_FOR_EACH = 4;

  private static final ComplexMatrix NONE = new ComplexMatrix(0, 0);

  /** A kernel on some rows or columns of a pass's operands. */
  interface Stretch {
    void run(SharedPass pass, int first, int end);
  }

  /** The matrices, in the order that the kernel takes them. */
  final ComplexMatrix[] operands = {NONE, NONE, NONE, NONE, NONE};

  Samples samples = new Samples();
  float[] sums = {};
  float gain;
  boolean add;

  private final Team team;
  private Stretch work = (pass, first, end) -> {};
  private int count;
  private int units;
  private int unit;
  private int parts;

  SharedPass(Team team) {
    this.team = team;
  }

  boolean suits(ComplexMatrix matrix) {
    return matrix.rows * matrix.stride >= LEAST_SHARED && team.size() > 1;
  }

  SharedPass with(ComplexMatrix operand) {
    operands[count++] = operand;
    return this;
  }

  void byRows(ComplexMatrix matrix, Stretch kernel) {
    share(matrix.rows, 1, kernel);
  }

  void byColumns(ComplexMatrix matrix, Stretch kernel) {
    share(matrix.stride / ComplexMatrix.WIDEST_VECTOR, ComplexMatrix.WIDEST_VECTOR, kernel);
  }

  private void share(int unitCount, int unitSize, Stretch kernel) {
    work = kernel;
    units = unitCount;
    unit = unitSize;
    parts = Math.min(units, PARTS_FOR_EACH * team.size());
    count = 0;
    team.run(parts, this);
  }

  @Override
  public void run(int part, int member) {
    work.run(this, units * part / parts * unit, units * (part + 1) / parts * unit);
  }
}
