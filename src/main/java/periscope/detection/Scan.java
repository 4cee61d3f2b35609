package periscope.detection;

import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/**
 * The plots of one pass over the beams, strongest first.
 *
 * @param timeNs that of its last CPI
 * @param lines the plots of what spins in one place, which start no tracks
 * @param slowTimes the answers to the probes
 * @param lostBeams the beams whose CPI did not arrive
 */
public record Scan(
    long timeNs, List<Plot> plots, List<Plot> lines, List<SlowTime> slowTimes, BitSet lostBeams) {
  /** Makes a scan of plots alone. */
  public Scan(long timeNs, List<Plot> plots, BitSet lostBeams) {
    this(timeNs, plots, List.of(), List.of(), lostBeams);
  }

  /** Returns the plots and the lines, strongest first. */
  public List<Plot> allPlots() {
    return lines.isEmpty()
        ? plots
        : Stream.concat(plots.stream(), lines.stream())
            .sorted(PlotExtractor.STRONGEST_FIRST)
            .toList();
  }

  /** Returns the same scan, so much later. */
  public Scan later(long byNs) {
    return byNs == 0
        ? this
        : new Scan(timeNs + byNs, later(plots, byNs), later(lines, byNs), slowTimes, lostBeams);
  }

  private static List<Plot> later(List<Plot> plots, long byNs) {
    return plots.stream().map(plot -> plot.later(byNs)).toList();
  }
}
