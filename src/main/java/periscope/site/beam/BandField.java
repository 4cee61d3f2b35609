package periscope.site.beam;

import java.util.Arrays;
import org.ejml.data.ZMatrixRMaj;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Kernels;

/**
 * One band's transmit and receive patterns along a line of constant elevation, and the gradient of
 * any weighted sum of them.
 *
 * <p>With e the transmit modes' fields and R the covariance of what drives them, tx = e R eᴴ; rx is
 * the receive modes' summed power. The gradient of a real f is written ∂f/∂Re + i ∂f/∂Im.
 */
final class BandField {
  private final Kernels kernels = Kernels.fastest();
  private final int index;
  private final int rows;
  private final int columns;
  private final int transmitModes;
  private final int modes;

  /** The transmit modes, then the receive modes: [element][mode]. */
  private final ZMatrixRMaj shapes;

  /** ω times each mode: [surface row][mode · columns + column]. */
  private final ComplexMatrix lit;

  private final ComplexMatrix covarianceTransposed;
  private final ComplexMatrix transmitLine;
  private final ComplexMatrix receiveLine;
  private final double[] lineGradient;
  private final double[] litGradient;
  private final ZMatrixRMaj covarianceGradient;
  private boolean lineHasGradient;

  /** The fields over one grid. */
  final class Fields {
    final float[] transmit;
    final float[] receive;
    private final SectorGrid grid;
    private final ComplexMatrix lines;
    private final ComplexMatrix transmitField;
    private final ComplexMatrix drivenField;
    private final ComplexMatrix receiveField;
    private int elevation;

    Fields(SectorGrid grid) {
      this.grid = grid;
      int azimuths = grid.azimuths.steps();
      lines = new ComplexMatrix(grid.elevations.steps(), modes * columns);
      transmitField = new ComplexMatrix(transmitModes, azimuths);
      drivenField = new ComplexMatrix(transmitModes, azimuths);
      receiveField = new ComplexMatrix(modes - transmitModes, azimuths);
      transmit = new float[transmitField.stride];
      receive = new float[transmitField.stride];
    }

    /** Sums the surface's rows for every elevation. */
    void begin() {
      kernels.multiply(grid.rowPhasors[index], lit, lines);
    }

    /**
     * Computes {@link #transmit} and {@link #receive} at one elevation, as far as a guard needs.
     */
    void moveTo(int elevation, Guard.Kind kind) {
      this.elevation = elevation;
      for (int mode = 0; mode < modes; mode++) {
        ComplexMatrix line = mode < transmitModes ? transmitLine : receiveLine;
        int from = elevation * lines.stride + mode * columns;
        int to = (mode < transmitModes ? mode : mode - transmitModes) * line.stride;
        System.arraycopy(lines.re, from, line.re, to, columns);
        System.arraycopy(lines.im, from, line.im, to, columns);
      }
      if (kind != Guard.Kind.JAMMER) {
        kernels.multiply(transmitLine, grid.columnPhasors[index][elevation], transmitField);
        kernels.multiply(covarianceTransposed, transmitField, drivenField);
        kernels.columnProducts(transmitField, drivenField, transmit);
      }
      if (kind != Guard.Kind.EAVESDROPPER) {
        kernels.multiply(receiveLine, grid.columnPhasors[index][elevation], receiveField);
        kernels.columnProducts(receiveField, receiveField, receive);
      }
    }

    /** Adds the gradient of onTransmit · tx + onReceive · rx at one azimuth. */
    void addGradient(int azimuth, double onTransmit, double onReceive) {
      lineHasGradient = true;
      if (onReceive != 0) {
        addToLine(receiveField, transmitModes, azimuth, onReceive);
      }
      if (onTransmit == 0) {
        return;
      }
      addToLine(drivenField, 0, azimuth, onTransmit);
      for (int i = 0, to = 0; i < transmitModes; i++) {
        double re = onTransmit * transmitField.re(i, azimuth);
        double im = onTransmit * transmitField.im(i, azimuth);
        for (int j = 0; j < transmitModes; j++, to += 2) {
          covarianceGradient.data[to] +=
              re * transmitField.re(j, azimuth) + im * transmitField.im(j, azimuth);
          covarianceGradient.data[to + 1] +=
              re * transmitField.im(j, azimuth) - im * transmitField.re(j, azimuth);
        }
      }
    }

    private void addToLine(ComplexMatrix field, int firstMode, int azimuth, double weight) {
      ComplexMatrix phasors = grid.columnPhasors[index][elevation];
      for (int mode = 0, to = 2 * firstMode * columns; mode < field.rows; mode++) {
        double re = 2 * weight * field.re(mode, azimuth);
        double im = 2 * weight * field.im(mode, azimuth);
        for (int column = 0; column < columns; column++, to += 2) {
          lineGradient[to] += re * phasors.re(column, azimuth) + im * phasors.im(column, azimuth);
          lineGradient[to + 1] +=
              im * phasors.re(column, azimuth) - re * phasors.im(column, azimuth);
        }
      }
    }

    /** Spreads the gradient that this elevation gathered over the surface's rows. */
    void finishLine() {
      if (!lineHasGradient) {
        return;
      }
      for (int row = 0, to = 0; row < rows; row++) {
        double re = grid.rowPhasors[index].re(elevation, row);
        double im = grid.rowPhasors[index].im(elevation, row);
        for (int i = 0; i < lineGradient.length; i += 2, to += 2) {
          litGradient[to] += lineGradient[i] * re + lineGradient[i + 1] * im;
          litGradient[to + 1] += lineGradient[i + 1] * re - lineGradient[i] * im;
        }
      }
      Arrays.fill(lineGradient, 0);
      lineHasGradient = false;
    }
  }

  BandField(Aperture aperture, int index) {
    Aperture.Band band = aperture.bands.get(index);
    this.index = index;
    rows = aperture.panel.rows();
    columns = aperture.panel.columns();
    shapes = Matrices.beside(band.transmitModes(), band.receiveModes());
    transmitModes = band.transmitModes().numCols;
    modes = shapes.numCols;
    lit = new ComplexMatrix(rows, modes * columns);
    covarianceTransposed = new ComplexMatrix(transmitModes, transmitModes);
    transmitLine = new ComplexMatrix(transmitModes, columns);
    receiveLine = new ComplexMatrix(modes - transmitModes, columns);
    lineGradient = new double[2 * modes * columns];
    litGradient = new double[rows * lineGradient.length];
    covarianceGradient = new ZMatrixRMaj(transmitModes, transmitModes);
  }

  /** Sets the surface's response and the modes' covariance, and clears the gradient. */
  void set(double[] response, ZMatrixRMaj covariance) {
    for (int element = 0; element < rows * columns; element++) {
      double re = response[2 * element];
      double im = response[2 * element + 1];
      for (int mode = 0; mode < modes; mode++) {
        lit.set(
            element / columns,
            mode * columns + element % columns,
            re * shapes.getReal(element, mode) - im * shapes.getImag(element, mode),
            re * shapes.getImag(element, mode) + im * shapes.getReal(element, mode));
      }
    }
    for (int i = 0; i < transmitModes; i++) {
      for (int j = 0; j < transmitModes; j++) {
        covarianceTransposed.set(j, i, covariance.getReal(i, j), covariance.getImag(i, j));
      }
    }
    Arrays.fill(litGradient, 0);
    Arrays.fill(covarianceGradient.data, 0);
  }

  /** Adds the gradient by ω, as I, Q pairs. */
  void addResponseGradient(double[] gradient) {
    for (int element = 0; element < rows * columns; element++) {
      for (int mode = 0; mode < modes; mode++) {
        int from = 2 * ((element / columns * modes + mode) * columns + element % columns);
        double re = shapes.getReal(element, mode);
        double im = shapes.getImag(element, mode);
        gradient[2 * element] += litGradient[from] * re + litGradient[from + 1] * im;
        gradient[2 * element + 1] += litGradient[from + 1] * re - litGradient[from] * im;
      }
    }
  }

  /** Returns the Hermitian G with df = trace(G dR). */
  ZMatrixRMaj covarianceGradient() {
    return covarianceGradient;
  }
}
