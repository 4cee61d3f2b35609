package periscope.detection;

import java.util.Arrays;
import periscope.detection.condition.Dwell;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Kernels;
import periscope.dsp.Taper;
import periscope.dsp.Team;
import periscope.site.Site;

/**
 * The textbook's detector, to compare with: a two-pulse canceller, a Hann-tapered map and a
 * cell-averaging CFAR over range.
 */
final class MtiCorrelator extends BeamByBeam {
  // In resolution cells to each side: the guard, and the end of the training cells.
  private static final int GUARD = 2;
  private static final int REACH = 12;

  /** Each beam's last symbol. With one symbol a CPI, that is the pulse before. */
  private final ComplexMatrix[] last;

  MtiCorrelator(Kernels kernels, Team team, Site site, MapGrid grid, BeamMap[] maps) {
    super(kernels, team, site, grid, Taper.HANN, maps);
    last = new ComplexMatrix[site.scan().beams()];
    Arrays.setAll(last, beam -> new ComplexMatrix(1, dwell.subcarriers));
  }

  /** Divides by what was sent, and takes from each pulse the one before it. */
  @Override
  void demodulate(int beam, Dwell.Channel channel) {
    ComplexMatrix before = last[beam];
    ComplexMatrix out = channel.demodulated;
    dwell.kernels.demodulate(channel.echo, dwell.reference, out);
    // Keeps the division from blowing up the noise where little was sent.
    double least = dwell.referenceEnergy() / (dwell.symbols * dwell.subcarriers) / 100;
    for (int n = 0; n < out.rows; n++) {
      for (int q = 0; q < out.columns; q++) {
        double sent = dwell.reference.power(n, q);
        double re = out.re(n, q) / Math.max(sent, least);
        double im = out.im(n, q) / Math.max(sent, least);
        boolean paired = sent > least && before.power(0, q) > 0 && (n > 0 || out.rows == 1);
        out.set(n, q, paired ? re - before.re[q] : 0, paired ? im - before.im[q] : 0);
        before.set(0, q, sent > least ? re : 0, sent > least ? im : 0);
      }
    }
  }

  @Override
  void normalise(BeamMap map) {
    int ranges = grid.rangeM().steps();
    int stride = grid.rangeStride();
    for (int cell = 0; cell < grid.cells(); cell++) {
      double sum = Float.MIN_NORMAL;
      int count = 0;
      for (int away = -REACH * stride; away <= REACH * stride; away += stride) {
        int range = cell % ranges + away;
        if (Math.abs(away) > GUARD * stride && range >= 0 && range < ranges) {
          sum += map.power[cell + away];
          count++;
        }
      }
      map.contrast[cell] = (float) Math.min(Float.MAX_VALUE, map.power[cell] * count / sum);
    }
    System.arraycopy(map.contrast, 0, map.power, 0, grid.cells());
  }

  @Override
  public double noiseW(int beam, int range) {
    return 0;
  }
}
