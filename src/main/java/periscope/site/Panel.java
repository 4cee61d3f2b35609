package periscope.site;

/** A rectangular array of elements in the x-z plane. */
public record Panel(int columns, int rows, double columnPitchM, double rowPitchM) {
  public int size() {
    return columns * rows;
  }

  public double columnOffsetM(int column) {
    return (column - (columns - 1) / 2.0) * columnPitchM;
  }

  public double rowOffsetM(int row) {
    return (row - (rows - 1) / 2.0) * rowPitchM;
  }

  /** Returns an element's place, seen from the panel's centre. */
  public Vec3 offset(int element) {
    return new Vec3(columnOffsetM(element % columns), 0, rowOffsetM(element / columns));
  }

  /** Returns the steering vector exp(+i k u·p), as I, Q pairs. */
  public double[] steering(Direction direction, double wavenumber) {
    Vec3 unit = direction.unit();
    var columnPhasors = new double[2 * columns];
    for (int column = 0; column < columns; column++) {
      double phase = wavenumber * unit.x() * columnOffsetM(column);
      columnPhasors[2 * column] = Math.cos(phase);
      columnPhasors[2 * column + 1] = Math.sin(phase);
    }
    var steering = new double[2 * size()];
    for (int row = 0, i = 0; row < rows; row++) {
      double re = Math.cos(wavenumber * unit.z() * rowOffsetM(row));
      double im = Math.sin(wavenumber * unit.z() * rowOffsetM(row));
      for (int c = 0; c < 2 * columns; c += 2, i += 2) {
        steering[i] = re * columnPhasors[c] - im * columnPhasors[c + 1];
        steering[i + 1] = re * columnPhasors[c + 1] + im * columnPhasors[c];
      }
    }
    return steering;
  }
}
