package periscope.detection;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import periscope.site.Axis;
import periscope.site.ScanGrid;
import periscope.site.Site;

/**
 * An endless supply of one site's scans of noise. Immutable.
 *
 * <p>Noise is alike all over a map. So where only a patch could be made, a scan is a Poisson
 * process of the patch's plots at new places, strongest first, and every scan that is drawn is a
 * new one.
 */
public final class NoisePool {
  /** Above so many of the strongest plots, the law of the statistic is extended and not sampled. */
  private static final int TAIL_PLOTS = 200;

  private final ScanGrid grid;
  private final DetectorSettings settings;
  private final List<Scan> scans;
  private final boolean whole;

  /** Strongest first, each with its time counted from the end of its scan. */
  private final List<Plot> ranked;

  /** How many of those stand for one plot in one scan of the whole map. */
  private final double ranksPerPlot;

  private final double tailDecay;

  public NoisePool(Site site, DetectorSettings settings) {
    this.settings = settings;
    grid = site.scan();
    var source = new SyntheticScans(site, settings);
    scans = Stream.generate(() -> source.next(null)).limit(source.affordableScans()).toList();
    whole = source.grid().equals(grid);
    ranked =
        whole
            ? List.of()
            : scans.stream()
                .flatMap(scan -> scan.later(-scan.timeNs()).plots().stream())
                .sorted(PlotExtractor.STRONGEST_FIRST)
                .toList();
    ranksPerPlot =
        (double) scans.size()
            * source.grid().rangeM().steps()
            / grid.rangeM().steps()
            * source.grid().rateMps().steps()
            / grid.rateMps().steps();
    tailDecay =
        ranked.size() <= TAIL_PLOTS
            ? 0
            : ranked.subList(0, TAIL_PLOTS).stream()
                    .mapToDouble(Plot::statistic)
                    .average()
                    .orElseThrow()
                - ranked.get(TAIL_PLOTS).statistic();
  }

  /** Returns each scan that was made, once; none if they cover only a patch. */
  public List<Scan> wholeScans() {
    return whole ? scans : List.of();
  }

  public double plotsPerScan() {
    return whole
        ? scans.stream().mapToInt(scan -> scan.plots().size()).average().orElseThrow()
        : Math.min(settings.maxPlots(), ranked.size() / ranksPerPlot);
  }

  /** Returns a scan that ends at a time. */
  public Scan draw(SplittableRandom random, long timeNs) {
    if (whole) {
      Scan scan = scans.get(random.nextInt(scans.size()));
      return new Scan(timeNs, scan.later(timeNs - scan.timeNs()).plots(), scan.lostBeams());
    }
    var plots = new ArrayList<Plot>();
    for (double rank = ranksPerPlot * random.nextExponential();
        rank < ranked.size() && plots.size() < settings.maxPlots();
        rank += ranksPerPlot * random.nextExponential()) {
      plots.add(placed(rank, random, timeNs));
    }
    return new Scan(timeNs, plots, new BitSet());
  }

  private Plot placed(double rank, SplittableRandom random, long timeNs) {
    boolean inTail = rank < TAIL_PLOTS && tailDecay > 0;
    Plot like = ranked.get(inTail ? random.nextInt(TAIL_PLOTS) : (int) rank);
    double statistic =
        inTail
            ? ranked.get(TAIL_PLOTS).statistic()
                + tailDecay * Math.log(TAIL_PLOTS / (rank + Double.MIN_NORMAL))
            : like.statistic();
    return new Plot(
        statistic,
        anywhere(grid.rangeM(), random),
        like.azimuthDeg(),
        like.elevationDeg(),
        anywhere(grid.rateMps(), random),
        timeNs + like.timeNs(),
        (float) (like.evidence() + Evidence.ofCell(statistic) - Evidence.ofCell(like.statistic())),
        like.rangeSigmaM(),
        like.rateSigmaMps(),
        like.azimuthSigmaDeg(),
        like.elevationSigmaDeg(),
        (float) statistic,
        false);
  }

  private double anywhere(Axis axis, SplittableRandom random) {
    return axis.at(
        settings.adaptive()
            ? random.nextDouble() * (axis.steps() - 1)
            : random.nextInt(axis.steps()));
  }
}
