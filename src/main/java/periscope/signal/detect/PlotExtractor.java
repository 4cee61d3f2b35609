package periscope.signal.detect;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import periscope.signal.dsp.Parabola;
import periscope.site.Axis;
import periscope.site.Direction;
import periscope.site.ScanGrid;
import periscope.site.Site;

/** Turns the peaks of a scan's maps into plots: on the grid for the paper, or between its cells. */
final class PlotExtractor {
  /** The Cramér-Rao bound for equal weights is this many resolution cells over √statistic. */
  private static final double SIGMA_IN_CELLS = Math.sqrt(1.5) / Math.PI;

  /** Interpolating a peak by a parabola has an error of its own, however strong the echo. */
  private static final double LEAST_SIGMA_IN_CELLS = 0.04;

  /** Plots this close in range and range rate, in different beams, may be one target. */
  private static final double SAME_ECHO_IN_CELLS = 0.7;

  /** Only plots above this can have a ghost that matters. */
  private static final double HAS_GHOSTS = 8;

  /** A plot this many times weaker than its twin in a distant beam came through a sidelobe. */
  private static final double SIDELOBE_RATIO = 10;

  /** A level this many times another's has more clutter in it than that. */
  private static final float FLICKERS = 2;

  /** Local levels and ghosts drop some peaks, so this many are looked for to fill the plots. */
  private static final int SPARE_PEAKS = 3;

  static final Comparator<Plot> STRONGEST_FIRST =
      Comparator.comparingDouble(plot -> -plot.statistic());

  /** A real panel's sidelobes lie up to this many times above the ideal ones. */
  private static final double PATTERN_MARGIN = 2.5;

  private final BeamShapes shapes;
  private final DetectorSettings settings;
  private final MapGrid grid;
  private final BeamMap[] maps;
  private final PeakFinder peaks;
  private final OrderedStatisticCfar cfar;
  private final AngleEstimator azimuth;
  private final AngleEstimator elevation;
  private final boolean beamsShareNoise;
  private final boolean measuresRate;
  private final int[] beamOfPlot;

  PlotExtractor(Site site, DetectorSettings settings, MapGrid grid, BeamMap[] maps) {

    this.settings = settings;
    this.grid = grid;
    this.maps = maps;
    ScanGrid scan = site.scan();
    shapes = new BeamShapes(site);
    peaks = new PeakFinder(scan, grid, maps);
    cfar = new OrderedStatisticCfar(grid);
    azimuth = new AngleEstimator(scan.azimuthsDeg(), scan.azimuthSpacingDeg(), shapes::byAzimuth);
    elevation =
        new AngleEstimator(scan.elevationsDeg(), scan.elevationSpacingDeg(), shapes::byElevation);
    beamsShareNoise = site.plain();
    measuresRate = site.radio().symbols() > 1;
    beamOfPlot = new int[settings.maxPlots()];
  }

  List<Plot> extract() {
    float threshold = (float) settings.plotThreshold();
    int found = peaks.find(threshold, SPARE_PEAKS * settings.maxPlots());
    var plots = new ArrayList<Plot>(Math.min(found, settings.maxPlots()));
    for (int peak = 0; peak < found && plots.size() < settings.maxPlots(); peak++) {
      int beam = peaks.beam(peak);
      Plot plot =
          settings.adaptive()
              ? betweenCells(beam, peaks.cell(peak), plots)
              : onGrid(beam, peaks.cell(peak), maps[beam].power[peaks.cell(peak)]);
      if (plot != null) {
        beamOfPlot[plots.size()] = beam;
        plots.add(plot);
      }
    }
    // A local level can put a peak below those that came after it.
    plots.sort(STRONGEST_FIRST);
    return plots;
  }

  /** Returns up to so many plots of the standing lines, each from the beam that sees it best. */
  List<Plot> lines(int most) {
    List<Plot> plots = List.of();
    for (int beam = 0; beam < maps.length; beam++) {
      BeamMap map = maps[beam];
      for (int i = 0; i < map.lines.count && map.inThisScan && plots.size() < most; i++) {
        int cell = map.lines.cells[i];
        float statistic = map.power[cell] / map.lines.floors[i];
        if (statistic > settings.plotThreshold() * map.floor
            && map.contrast[cell] <= settings.plotThreshold() * map.floor
            && grid.isPeak(map.power, cell)
            && peaks.strongestBeam(beam, cell)) {
          plots = plots.isEmpty() ? new ArrayList<>() : plots;
          plots.add(onGrid(beam, cell, statistic));
        }
      }
    }
    return plots;
  }

  private Plot onGrid(int beam, int cell, double statistic) {
    int rate = cell / grid.rangeM().steps();
    azimuth.centre(beam % azimuth.beams(), false);
    elevation.centre(beam / azimuth.beams(), false);
    return plot(
        beam,
        statistic,
        statistic,
        grid.rangeM().at(cell % grid.rangeM().steps()),
        grid.rateMps().at(rate),
        Evidence.ofCell(statistic),
        false);
  }

  private @Nullable Plot betweenCells(int beam, int cell, List<Plot> stronger) {
    float[] power = maps[beam].power;
    int ranges = grid.rangeM().steps();
    int rangeStep = grid.rangeBorder();
    int rateStep = grid.rateBorder() * ranges;
    // The main lobe is closer to a parabola in amplitude than in power.
    double amplitude = Math.sqrt(power[cell]);
    double nearer = Math.sqrt(power[cell - rangeStep]);
    double farther = Math.sqrt(power[cell + rangeStep]);
    double slower = Math.sqrt(power[cell - rateStep]);
    double faster = Math.sqrt(power[cell + rateStep]);
    double rangeOffset = Parabola.offset(nearer, amplitude, farther);
    double rateOffset = Parabola.offset(slower, amplitude, faster);
    int row = cell / ranges;
    double rangeM = grid.rangeM().at(cell % ranges + rangeOffset);
    double rateMps = grid.rateMps().at(row + rateOffset);
    double top =
        amplitude
            + Parabola.rise(nearer, farther, rangeOffset)
            + Parabola.rise(slower, faster, rateOffset);
    double boost = top * top / power[cell];
    cfar.estimate(maps[beam].contrast, cell, !maps[beam].rotorRanges.get(cell % ranges));
    double statistic = boost * maps[beam].contrast[cell] / cfar.level;
    double significance = cfar.asIfKnown(statistic / maps[beam].floor);
    if (significance < settings.plotThreshold()
        || isGhost(beam, top * top, rangeM, rateMps, stronger)) {
      return null;
    }
    estimate(azimuth, beam, beam % azimuth.beams(), 1, cell, boost / cfar.level);
    estimate(elevation, beam, beam / azimuth.beams(), azimuth.beams(), cell, boost / cfar.level);
    boolean still = !measuresRate || grid.nearlyStill(rateMps);
    double extra =
        beamsShareNoise || cfar.cells > 0 ? 0 : azimuth.extraEvidence + elevation.extraEvidence;
    return plot(
        beam,
        statistic,
        top * top,
        rangeM,
        rateMps,
        Evidence.ofCell(significance) + extra,
        still
            && (flickers(beam, cell)
                || (maps[beam].restless && top * top < maps[beam].scenePower[cell % ranges])));
  }

  /** Says whether a beam or its neighbours know of clutter in a cell, or any cannot know yet. */
  private boolean flickers(int beam, int cell) {
    for (int other = 0; other < maps.length; other++) {
      BeamMap map = maps[other];
      boolean near = other == beam || peaks.adjacent(beam, other);
      if (measuresRate && (map.young || (near && map.mature && map.level(cell) > FLICKERS))) {
        return true;
      }
    }
    return false;
  }

  private boolean isGhost(
      int beam, double power, double rangeM, double rateMps, List<Plot> stronger) {
    for (int i = 0; i < stronger.size() && stronger.get(i).statistic() > HAS_GHOSTS; i++) {
      Plot other = stronger.get(i);
      if (beamOfPlot[i] != beam
          && Math.abs(other.rangeM() - rangeM) < SAME_ECHO_IN_CELLS * grid.rangeResolutionM()
          && Math.abs(other.rangeRateMps() - rateMps)
              < SAME_ECHO_IN_CELLS * grid.rateResolutionMps()
          && (power < other.power() * mostLeak(other, beamOfPlot[i], beam)
              || peaks.adjacent(beam, beamOfPlot[i]))) {
        return true;
      }
    }
    return false;
  }

  /**
   * Returns the share of a plot's power that may show in another beam. A panel's sidelobes are
   * high, but known.
   */
  private double mostLeak(Plot plot, int own, int other) {
    var direction = new Direction(plot.azimuthDeg(), plot.elevationDeg());
    double known =
        beamsShareNoise
            ? PATTERN_MARGIN * shapes.gain(direction, other) / shapes.gain(direction, own)
            : 0;
    return Math.max(1 / SIDELOBE_RATIO, known);
  }

  private void estimate(
      AngleEstimator angle, int beam, int index, int stride, int cell, double boost) {
    BeamMap own = maps[beam];
    BeamMap before = index > 0 ? maps[beam - stride] : null;
    BeamMap after = index < angle.beams() - 1 ? maps[beam + stride] : null;
    boolean lost = blind(before, own, cell) || blind(after, own, cell);
    if (lost || angle.beams() == 1) {
      angle.centre(index, lost);
      return;
    }
    double scale = boost / own.level(cell);
    angle.estimate(
        index,
        before == null ? 0 : scale * before.power[cell],
        scale * own.power[cell],
        after == null ? 0 : scale * after.power[cell]);
    if (own.level(cell) > 1
        || (before != null && before.level(cell) > 1)
        || (after != null && after.level(cell) > 1)) {
      // Unlike noise, clutter is the same in all beams, so they do not bear each other out.
      angle.extraEvidence = Math.min(0, angle.extraEvidence);
    }
  }

  /** Says whether a neighbouring beam was lost, or has clutter that would drown a plot's echo. */
  private static boolean blind(@Nullable BeamMap neighbour, BeamMap own, int cell) {
    return neighbour != null
        && (!neighbour.inThisScan
            || neighbour.level(cell) > Math.max(FLICKERS * own.level(cell), own.power[cell] / 4));
  }

  private Plot plot(
      int beam,
      double statistic,
      double power,
      double rangeM,
      double rateMps,
      double evidence,
      boolean overClutter) {
    double inCells =
        Math.sqrt(
            SIGMA_IN_CELLS * SIGMA_IN_CELLS / statistic
                + LEAST_SIGMA_IN_CELLS * LEAST_SIGMA_IN_CELLS);
    return new Plot(
        statistic,
        rangeM,
        azimuth.angleDeg,
        elevation.angleDeg,
        rateMps,
        maps[beam].timeNs,
        (float) evidence,
        sigma(inCells, grid.rangeResolutionM(), grid.rangeM(), grid.rangeBorder()),
        measuresRate
            ? sigma(inCells, grid.rateResolutionMps(), grid.rateMps(), grid.rateBorder())
            : Plot.UNMEASURED,
        (float) azimuth.sigmaDeg,
        (float) elevation.sigmaDeg,
        (float) power,
        overClutter);
  }

  /** Without interpolation a plot lies anywhere in its cell; a lone cell is a whole main lobe. */
  private static float sigma(double inCells, double resolution, Axis axis, int border) {
    double cell = border > 0 ? 0 : axis.steps() > 1 ? axis.step() : resolution;
    return (float) Math.sqrt(inCells * inCells * resolution * resolution + cell * cell / 12);
  }
}
