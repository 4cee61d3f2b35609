package periscope.sources.waveform;

import java.util.Arrays;
import java.util.stream.IntStream;
import periscope.detection.Cpi;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Samples;

/**
 * What one CPI shows of the reference, and of how it comes back in the echo channel that it fills
 * most.
 */
final class LeakFit {
  /** By subcarrier: the reference's mean power where something was sent, and how often that was. */
  final double[] sent;

  final int[] counts;

  /** The echo over the reference, by subcarrier; 0 where nothing was sent. */
  final ComplexMatrix transfer;

  int antenna;

  /**
   * The mean powers of an element that was sent: in the reference, along it in the echo, and of the
   * echo's rest.
   */
  final double sentPower;

  double leakPower;
  double restPower;

  LeakFit(Cpi cpi) {
    Samples reference = cpi.streams;
    int subcarriers = reference.subcarriers();
    sent = new double[subcarriers];
    counts = new int[subcarriers];
    for (int i = 0; i < reference.count(); i++) {
      sent[i % subcarriers] += reference.power(i);
      counts[i % subcarriers] += reference.power(i) > 0 ? 1 : 0;
    }
    int elements = Math.max(1, Arrays.stream(counts).sum());
    sentPower = Arrays.stream(sent).sum() / elements;
    transfer = new ComplexMatrix(1, subcarriers);
    for (int plane = 0; plane < cpi.received.planes(); plane++) {
      var re = new double[subcarriers];
      var im = new double[subcarriers];
      double heard = 0;
      for (int i = 0, e = plane * reference.count(); i < reference.count(); i++, e++) {
        re[i % subcarriers] +=
            (double) cpi.received.re(e) * reference.re(i)
                + (double) cpi.received.im(e) * reference.im(i);
        im[i % subcarriers] +=
            (double) cpi.received.im(e) * reference.re(i)
                - (double) cpi.received.re(e) * reference.im(i);
        heard += reference.power(i) > 0 ? cpi.received.power(e) / elements : 0;
      }
      double along =
          IntStream.range(0, subcarriers)
                  .mapToDouble(q -> (re[q] * re[q] + im[q] * im[q]) / (sent[q] + Double.MIN_NORMAL))
                  .sum()
              / elements;
      if (along > leakPower) {
        antenna = plane;
        leakPower = along;
        restPower = Math.max(0, heard - along);
        for (int q = 0; q < subcarriers; q++) {
          transfer.set(
              0, q, re[q] / (sent[q] + Double.MIN_NORMAL), im[q] / (sent[q] + Double.MIN_NORMAL));
        }
      }
    }
    Arrays.setAll(sent, q -> sent[q] / Math.max(1, counts[q]));
  }

  /** Returns the share of the elements in which something was sent. */
  double load(int symbols) {
    return Arrays.stream(counts).average().orElse(0) / symbols;
  }
}
