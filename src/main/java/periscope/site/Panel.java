package periscope.site;

import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import periscope.dsp.ComplexMatrix;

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
    return IntStream.range(0, size())
        .mapToDouble(element -> wavenumber * unit.dot(offset(element)))
        .flatMap(phase -> DoubleStream.of(Math.cos(phase), Math.sin(phase)))
        .toArray();
  }

  /** Returns the steering vector on every subcarrier, [element][subcarrier]. */
  public ComplexMatrix steering(Direction direction, Radio radio) {
    Vec3 unit = direction.unit();
    var steering = new ComplexMatrix(size(), radio.subcarriers());
    for (int element = 0; element < size(); element++) {
      double leadM = unit.dot(offset(element));
      steering.setRamp(element, radio.wavenumber(0) * leadM, radio.wavenumberStep() * leadM);
    }
    return steering;
  }
}
