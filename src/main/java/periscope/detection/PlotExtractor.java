package periscope.detection;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import periscope.site.Axis;
import periscope.site.ScanGrid;
import periscope.site.Site;
import periscope.site.Vec3;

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

  /**
   * A plot this many times weaker than its twin in a distant beam of a surface came through a
   * sidelobe.
   */
  private static final double SIDELOBE_RATIO = 10;

  /** A level this many times another's has more clutter in it than that. */
  static final float FLICKERS = 2;

  /** In the measured recordings, a restless scene makes runs of plots up to this statistic. */
  private static final double SPIKES = 60;

  /** Local levels and ghosts drop some peaks, so this many are looked for to fill the plots. */
  private static final int SPARE_PEAKS = 3;

  static final Comparator<Plot> STRONGEST_FIRST =
      (a, b) -> Double.compare(b.statistic(), a.statistic());

  private final ScanGrid scan;
  private final DetectorSettings settings;
  private final MapGrid grid;
  private final BeamMap[] maps;
  private final PeakFinder peaks;
  private final LocalLevel local;
  private final PeakTop top;
  private final Bearing bearing;
  private final @Nullable AntennaAngles antennas;
  private final Vec3[] towards;
  private final boolean measuresRate;
  private final int[] beamOfPlot;
  private final IntToDoubleFunction powerOfBody = this::powerOfBody;
  private int body;

  /** Directions come from the antennas if those are given, and else from comparing the beams. */
  PlotExtractor(
      Site site,
      DetectorSettings settings,
      MapGrid grid,
      BeamMap[] maps,
      @Nullable AntennaAngles antennas) {
    this.settings = settings;
    this.grid = grid;
    this.maps = maps;
    this.antennas = antennas;
    scan = site.scan();
    peaks = new PeakFinder(scan, grid, maps);
    local = new LocalLevel(grid);
    top = new PeakTop(grid);
    bearing = new Bearing(site, maps);
    towards =
        IntStream.range(0, maps.length)
            .mapToObj(beam -> scan.direction(beam).unit())
            .toArray(Vec3[]::new);
    measuresRate = site.radio().symbols() > 1;
    beamOfPlot = new int[settings.maxPlots()];
  }

  List<Plot> extract() {
    int found = peaks.find((float) settings.plotThreshold(), SPARE_PEAKS * settings.maxPlots());
    var plots = new ArrayList<Plot>(Math.min(found, settings.maxPlots()));
    for (int peak = 0; peak < found && plots.size() < settings.maxPlots(); peak++) {
      int beam = peaks.beam(peak);
      int cell = peaks.cell(peak);
      if (settings.adaptive()) {
        addBetweenCells(beam, cell, plots);
      } else {
        plots.add(onGrid(beam, cell, maps[beam].power[cell]));
      }
    }
    // A local level can put a peak below those that came after it.
    plots.sort(STRONGEST_FIRST);
    return plots;
  }

  /** Returns the plots of the standing lines, each from the beam that sees it best. */
  List<Plot> lines() {
    List<Plot> plots = List.of();
    for (int beam = 0; beam < maps.length; beam++) {
      BeamMap map = maps[beam];
      for (int i = 0; i < map.lines.count && map.inThisScan; i++) {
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

  /** Drops the weakest of both lists until a scan has room for the rest. */
  void keepStrongest(List<Plot> plots, List<Plot> lines) {
    if (lines.isEmpty()) {
      return;
    }
    lines.sort(STRONGEST_FIRST);
    while (plots.size() + lines.size() > settings.maxPlots()) {
      List<Plot> weaker = weakest(plots) < weakest(lines) ? plots : lines;
      weaker.remove(weaker.size() - 1);
    }
  }

  private static double weakest(List<Plot> sorted) {
    return sorted.isEmpty() ? Double.POSITIVE_INFINITY : sorted.get(sorted.size() - 1).statistic();
  }

  private Plot onGrid(int beam, int cell, double statistic) {
    bearing.centre(beam);
    top.atCentre(cell, statistic);
    return plot(beam, statistic, statistic, Evidence.ofCell(statistic), false);
  }

  private void addBetweenCells(int beam, int cell, List<Plot> plots) {
    BeamMap map = maps[beam];
    top.interpolate(map.power, cell);
    local.estimate(map, cell);
    double level = map.level(cell) * local.level;
    double significance = local.asIfKnown(top.power / level / map.floor);
    if (significance < settings.plotThreshold() || isGhost(beam, plots)) {
      return;
    }
    if (antennas == null) {
      bearing.compareBeams(beam, cell, top.power / map.power[cell] / level);
      add(beam, cell, level, local.cells > 0 ? 0 : bearing.extraEvidence, plots);
      return;
    }
    int bodies = antennas.fit(cell, map.scale / level, towards[beam]);
    for (body = 0; body < bodies && plots.size() < settings.maxPlots(); body++) {
      // Each body has a range and a rate of its own. One that peaks further off is found there.
      if (top.climb(powerOfBody, cell)) {
        top.power *= level;
        bearing.take(antennas, body, beam);
        int own = scan.nearestBeam(bearing.azimuthDeg, bearing.elevationDeg);
        double ownLevel = Math.max(level, maps[own].level(cell));
        if (top.power > settings.plotThreshold() * ownLevel && !isRepeat(plots, body)) {
          add(own, cell, ownLevel, 0, plots);
        }
      }
    }
  }

  private double powerOfBody(int cell) {
    return requireNonNull(antennas).powerAt(body, cell);
  }

  private void add(int beam, int cell, double level, double extraEvidence, List<Plot> plots) {
    BeamMap map = maps[beam];
    double statistic = top.power / level;
    boolean still = !measuresRate || grid.nearlyStill(top.rateMps);
    if (still && map.showsScene) {
      return;
    }
    beamOfPlot[plots.size()] = beam;
    plots.add(
        plot(
            beam,
            statistic,
            top.power,
            Evidence.ofCell(local.asIfKnown(statistic / map.floor)) + extraEvidence,
            still
                && ((map.restless && statistic < SPIKES && map.level(cell) > 1)
                    || flickers(beam, cell)
                    || top.power < map.mostDrift.applyAsDouble(top.rangeM))));
  }

  /** Says whether a beam or its neighbours know of clutter in a cell, or any cannot know yet. */
  private boolean flickers(int beam, int cell) {
    for (int other = 0; other < maps.length && measuresRate; other++) {
      BeamMap map = maps[other];
      if (map.young
          || (map.mature
              && map.level(cell) > FLICKERS
              && (other == beam || peaks.adjacent(beam, other)))) {
        return true;
      }
    }
    return false;
  }

  /**
   * Says whether a peak is a stronger plot's trace in another beam. The antennas have told all that
   * lies in that plot's cell, so with them any is.
   */
  private boolean isGhost(int beam, List<Plot> stronger) {
    for (int i = 0; i < stronger.size() && stronger.get(i).statistic() > HAS_GHOSTS; i++) {
      if (sameCell(stronger.get(i))
          && (antennas != null
              || (beamOfPlot[i] != beam
                  && (top.power < stronger.get(i).power() / SIDELOBE_RATIO
                      || peaks.adjacent(beam, beamOfPlot[i]))))) {
        return true;
      }
    }
    return false;
  }

  /**
   * Says whether a plot from another peak has this body's cell and direction. So many of the last
   * are this peak's.
   */
  private boolean isRepeat(List<Plot> plots, int own) {
    for (int i = 0; i < plots.size() - own; i++) {
      Plot other = plots.get(i);
      if (sameCell(other)
          && Math.abs(other.azimuthDeg() - bearing.azimuthDeg) < scan.azimuthSpacingDeg()
          && Math.abs(other.elevationDeg() - bearing.elevationDeg) < scan.elevationSpacingDeg()) {
        return true;
      }
    }
    return false;
  }

  private boolean sameCell(Plot other) {
    return Math.abs(other.rangeM() - top.rangeM) < SAME_ECHO_IN_CELLS * grid.rangeResolutionM()
        && Math.abs(other.rangeRateMps() - top.rateMps)
            < SAME_ECHO_IN_CELLS * grid.rateResolutionMps();
  }

  private Plot plot(
      int beam, double statistic, double power, double evidence, boolean overClutter) {
    double inCells =
        Math.sqrt(
            SIGMA_IN_CELLS * SIGMA_IN_CELLS / statistic
                + LEAST_SIGMA_IN_CELLS * LEAST_SIGMA_IN_CELLS);
    return new Plot(
        statistic,
        top.rangeM,
        bearing.azimuthDeg,
        bearing.elevationDeg,
        top.rateMps,
        maps[beam].timeNs,
        (float) evidence,
        sigma(inCells, grid.rangeResolutionM(), grid.rangeM(), grid.rangeBorder()),
        measuresRate
            ? sigma(inCells, grid.rateResolutionMps(), grid.rateMps(), grid.rateBorder())
            : Plot.UNMEASURED,
        (float) bearing.azimuthSigmaDeg,
        (float) bearing.elevationSigmaDeg,
        (float) power,
        overClutter);
  }

  /** Without interpolation a plot lies anywhere in its cell; a lone cell is a whole main lobe. */
  private static float sigma(double inCells, double resolution, Axis axis, int border) {
    double cell = border > 0 ? 0 : axis.steps() > 1 ? axis.step() : resolution;
    return (float) Math.sqrt(inCells * inCells * resolution * resolution + cell * cell / 12);
  }
}
