package periscope.site.beam;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.ZMatrixRMaj;
import periscope.dsp.Decibels;
import periscope.site.Direction;
import periscope.site.Sector;

/**
 * What every solver maximises for one beam:
 *
 * <p>ln(mean BP over the subvolume / the rise in noise) − β Σ max(0, ln(pattern / pattern at the
 * centre / limit))²
 *
 * <p>The sum runs over the guarded directions, and is weighted so that β means the same on any
 * grid. Logarithms make a limit of −30 dB weigh as much as one of −10 dB. Not thread-safe.
 */
final class Objective {

  /** A quarter of the default beam's width, over which the pattern is nearly a parabola. */
  private static final double SUBVOLUME_STEP_DEG = 2.5;

  /** A guard on its grid. */
  record Region(Guard guard, SectorGrid grid, double stepDeg) {}

  private final Aperture aperture;
  private final List<BandField> bands;
  private final List<Region> regions;
  private final PatternSweep centre;
  private final PatternSweep subvolume;
  private final List<PatternSweep> sweeps;
  private final List<int[][]> leftOut;
  private final double[] limitsDb;
  private final double[] levelsDb;
  private final Runnable beforeEach;
  private final OwnReturn ownReturn;
  private double[] lastResponse = {};
  private double gainDb;
  private double noiseRiseDb;

  /** The bands are working memory, which objectives that are used one after the other may share. */
  Objective(
      Aperture aperture,
      OwnReturn ownReturn,
      List<BandField> bands,
      List<Region> regions,
      Direction pointing,
      Sector cover,
      Runnable beforeEach) {
    this.beforeEach = beforeEach;
    this.aperture = aperture;
    this.regions = regions;
    this.bands = bands;
    this.ownReturn = ownReturn;
    centre = new PatternSweep(aperture, bands, new SectorGrid(aperture, Sector.of(pointing), 1));
    subvolume =
        new PatternSweep(aperture, bands, new SectorGrid(aperture, cover, SUBVOLUME_STEP_DEG));
    sweeps =
        regions.stream().map(region -> new PatternSweep(aperture, bands, region.grid())).toList();
    leftOut =
        regions.stream()
            .map(region -> region.grid().within(pointing, region.guard().beyondDeg()))
            .toList();
    limitsDb = regions.stream().mapToDouble(region -> region.guard().limitDb()).toArray();
    levelsDb = new double[regions.size()];
  }

  /** Returns the objective for a response ω, as I, Q pairs, and each band's mode covariance. */
  double value(double[] response, ZMatrixRMaj[] covariance, double beta) {
    return evaluate(response, covariance, beta, false);
  }

  /** Does as {@link #value}, and keeps the gradients. */
  double valueWithGradient(double[] response, ZMatrixRMaj[] covariance, double beta) {
    return evaluate(response, covariance, beta, true);
  }

  /** Returns the gradient by ω, as I, Q pairs. */
  double[] responseGradient() {
    var gradient = new double[2 * aperture.panel.size()];
    bands.forEach(band -> band.addResponseGradient(gradient));
    ownReturn.addGradient(lastResponse, gradient);
    aperture.dead.forEach(element -> Arrays.fill(gradient, 2 * element, 2 * element + 2, 0));
    return gradient;
  }

  ZMatrixRMaj covarianceGradient(int band) {
    return bands.get(band).covarianceGradient();
  }

  /** Returns the gain at the last evaluation. */
  double gainDb() {
    return gainDb;
  }

  /** Returns what the surface's own return added to the noise at the last evaluation. */
  double noiseRiseDb() {
    return noiseRiseDb;
  }

  /** Returns the levels at the last evaluation, against the limits that are being aimed at. */
  List<Level> levels() {
    return IntStream.range(0, regions.size())
        .mapToObj(i -> new Level(regions.get(i).guard().name(), levelsDb[i], limitsDb[i]))
        .toList();
  }

  /** Aims at another limit for one region. */
  void relax(int region, double limitDb) {
    limitsDb[region] = limitDb;
  }

  private double evaluate(
      double[] wanted, ZMatrixRMaj[] covariance, double beta, boolean withGradient) {
    beforeEach.run();
    double[] response = aperture.shown(wanted);
    for (int band = 0; band < bands.size(); band++) {
      bands.get(band).set(response, covariance[band]);
    }
    centre.begin();
    double value = logGain(withGradient);
    gainDb = value * Decibels.PER_NEPER;
    lastResponse = response;
    noiseRiseDb = Decibels.of(ownReturn.rise(response));
    value -= noiseRiseDb / Decibels.PER_NEPER;
    for (int i = 0; i < regions.size(); i++) {
      value -=
          penalty(
              i, beta * Math.pow(regions.get(i).stepDeg() / SUBVOLUME_STEP_DEG, 2), withGradient);
    }
    return value;
  }

  private double logGain(boolean withGradient) {
    int azimuths = subvolume.grid.azimuths.steps();
    int elevations = subvolume.grid.elevations.steps();
    subvolume.begin();
    double sum = Float.MIN_NORMAL;
    for (int e = 0; e < elevations; e++) {
      for (float power : subvolume.line(e, Guard.Kind.SIDELOBES)) {
        sum += power;
      }
    }
    for (int e = 0; withGradient && e < elevations; e++) {
      subvolume.line(e, Guard.Kind.SIDELOBES);
      for (int a = 0; a < azimuths; a++) {
        subvolume.addGradient(Guard.Kind.SIDELOBES, a, 1 / sum);
      }
      subvolume.finishLine();
    }
    return Math.log(sum / (azimuths * elevations));
  }

  private double penalty(int region, double beta, boolean withGradient) {
    Guard.Kind kind = regions.get(region).guard().kind();
    PatternSweep sweep = sweeps.get(region);
    double peak = Math.max(centre.line(0, kind)[0], Float.MIN_NORMAL);
    double ceiling = peak * Decibels.toPower(limitsDb[region]);
    float highest = 0;
    double excesses = 0;
    double squares = 0;
    sweep.begin();
    for (int e = 0; e < sweep.grid.elevations.steps(); e++) {
      float[] line = sweep.line(e, kind);
      Arrays.fill(line, leftOut.get(region)[e][0], leftOut.get(region)[e][1], 0);
      for (int a = 0; a < line.length; a++) {
        if (line[a] > highest) {
          highest = line[a];
        }
        if (line[a] > ceiling && beta > 0) {
          double excess = Math.log(line[a] / ceiling);
          excesses += excess;
          squares += excess * excess;
          if (withGradient) {
            sweep.addGradient(kind, a, -2 * beta * excess / line[a]);
          }
        }
      }
      sweep.finishLine();
    }
    if (withGradient) {
      centre.addGradient(kind, 0, 2 * beta * excesses / peak);
      centre.finishLine();
    }
    levelsDb[region] = Decibels.of(highest / peak);
    return beta * squares;
  }
}
