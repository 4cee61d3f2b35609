package periscope.lab.calibrate;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.simple.SimpleMatrix;
import periscope.dsp.Algebra;
import periscope.dsp.Decibels;
import periscope.site.AsBuilt;
import periscope.site.Frame;
import periscope.site.Mount;
import periscope.site.Site;
import periscope.site.Surface;
import periscope.site.Vec3;

/**
 * Finds the station's place, turn and tilt from each element's return, by Gauss-Newton steps with
 * the chains and the elements' gains fitted anew for each mount. The drawing is a measurement too,
 * so it stays where the air says less.
 */
final class SiteFit {
  /** The station is looked for this share of its distance to each side. */
  private static final double REACH = 0.3;

  /**
   * What a tape and the eye give: the errors of a drawing's x, y, z in metres, turn and tilt in
   * degrees.
   */
  private static final double[] DRAWN_ERRORS = {0.15, 0.15, 0.15, 5, 5};

  private static final int FIGURES = DRAWN_ERRORS.length;

  /** In the drawing's errors: the step of the derivatives, and the one that ends the search. */
  private static final double SMALL = 1e-4;

  private static final int MOST_STEPS = 30;

  /** An element that switches less than this, against the usual one, is dead. */
  private static final double DEAD = 0.35;

  private final Site site;
  private final ZMatrixRMaj[] returns;
  private int[] live;

  /** How far each figure is from the drawing's, in its errors, and the covariance of that. */
  private SimpleMatrix off;

  private SimpleMatrix covariance = SimpleMatrix.identity(FIGURES);

  /** Takes each element's return at the band's centre, [receive antenna][transmit antenna]. */
  SiteFit(Site site, ZMatrixRMaj[] returns) {
    this.site = site;
    this.returns = returns;
    live = IntStream.range(0, returns.length).toArray();
    off = new SimpleMatrix(FIGURES, 1);
  }

  Findings solve(double lockedShare) {
    off = coarsePlace();
    descend(1);
    List<Integer> dead = dead(fit(off, 1));
    live = Arrays.stream(live).filter(element -> !dead.contains(element)).toArray();
    // Elements differ, and their phases are most of what tells the station's distance.
    for (int round = 0; round < 3; round++) {
      descend(trust(fit(off, 1)));
    }
    ReturnFit fit = fit(off, 1);
    double misfit =
        fit.energyLeft(1)
            / Arrays.stream(live).mapToDouble(element -> Algebra.energy(returns[element])).sum();
    double returnDb = Decibels.of(fit.pairPower() / site.radio().powerW() + Double.MIN_NORMAL);
    double[] errors =
        IntStream.range(0, FIGURES)
            .mapToDouble(i -> DRAWN_ERRORS[i] * Math.sqrt(covariance.get(i, i)))
            .toArray();
    int otherChains = Math.min(returns[0].numRows, returns[0].numCols);
    return new Findings(
        mount(off),
        new Mount(new Vec3(errors[0], errors[1], errors[2]), errors[3], errors[4]),
        new AsBuilt(
            states(fit.transmitChains()),
            states(fit.receiveChains()),
            dead(fit),
            OptionalDouble.of(Math.max(-400, returnDb))),
        Double.isFinite(misfit) ? Math.sqrt(misfit / (2 * live.length * otherChains)) : 1,
        IntStream.range(0, returns.length).mapToObj(fit::gain).toList(),
        Double.isFinite(misfit) ? Decibels.of(misfit + 1e-10) : 0,
        lockedShare);
  }

  private Mount mount(SimpleMatrix by) {
    Mount drawn = site.station().mount();
    return new Mount(
        drawn.positionM().plus(new Vec3(by.get(0), by.get(1), by.get(2)).times(DRAWN_ERRORS[0])),
        drawn.turnDeg() + by.get(3) * DRAWN_ERRORS[3],
        drawn.tiltDeg() + by.get(4) * DRAWN_ERRORS[4]);
  }

  private ReturnFit fit(SimpleMatrix by, double trust) {
    return new ReturnFit(site, returns, live, mount(by), trust);
  }

  /** The return passes the surface's steering twice, so the grid is finer than its beam. */
  private SimpleMatrix coarsePlace() {
    Frame surface = site.mount().frame();
    double distanceM = site.station().positionM().minus(site.originM()).norm();
    double wavelengthM = site.radio().wavelengthM();
    double stepM =
        distanceM * wavelengthM / (8 * Math.max(site.aperture().offset(0).norm(), wavelengthM));
    int steps = (int) Math.ceil(REACH * distanceM / stepM);
    int side = 2 * steps + 1;
    return IntStream.range(0, side * side)
        .parallel()
        .mapToObj(
            i ->
                surface
                    .turn(new Vec3(i % side - steps, 0, Math.floorDiv(i, side) - steps))
                    .times(stepM / DRAWN_ERRORS[0]))
        .map(by -> new SimpleMatrix(new double[] {by.x(), by.y(), by.z(), 0, 0}))
        .map(by -> Map.entry(by, fit(by, 1).energyLeft(1)))
        .min(Map.Entry.comparingByValue())
        .orElseThrow()
        .getKey();
  }

  /** Returns the noise's amplitude over that of the elements' scatter and the noise together. */
  private double trust(ReturnFit fit) {
    double noise = fit.energyLeft(0);
    double ratio = noise / (returns[0].getNumElements() - 1) / (fit.energyLeft(1) - noise);
    return ratio > 0 && ratio < 1 ? Math.sqrt(ratio) : 1;
  }

  private void descend(double trust) {
    for (int i = 0; i < MOST_STEPS; i++) {
      ReturnFit here = fit(off, trust);
      Slopes slopes = slopes(here, trust);
      double variance = slopes.variance();
      if (!(variance > 0 && Double.isFinite(variance))) {
        return;
      }
      covariance =
          slopes.curvature().divide(variance).plus(SimpleMatrix.identity(FIGURES)).invert();
      SimpleMatrix step = covariance.mult(slopes.gradient().divide(variance).plus(off)).negative();
      double cost = here.energyLeft(trust) / variance + off.dot(off);
      for (; step.normF() > SMALL; step = step.divide(2)) {
        SimpleMatrix next = off.plus(step);
        if (fit(next, trust).energyLeft(trust) / variance + next.dot(next) < cost) {
          break;
        }
      }
      if (!(step.normF() > SMALL)) {
        return;
      }
      off = off.plus(step);
    }
  }

  /** The normal equations, and the variance of one real part of what is left. */
  private record Slopes(SimpleMatrix curvature, SimpleMatrix gradient, double variance) {}

  private Slopes slopes(ReturnFit here, double trust) {
    List<ReturnFit> beside =
        IntStream.range(0, FIGURES)
            .mapToObj(
                i -> fit(off.plus(SimpleMatrix.identity(FIGURES).getColumn(i).scale(SMALL)), trust))
            .toList();
    var curvature = new SimpleMatrix(FIGURES, FIGURES);
    var scatter = new SimpleMatrix(FIGURES, FIGURES);
    var gradient = new SimpleMatrix(FIGURES, 1);
    for (int element : live) {
      var left = new SimpleMatrix(here.left(element, trust).data);
      var jacobian = new SimpleMatrix(left.getNumRows(), FIGURES);
      for (int i = 0; i < FIGURES; i++) {
        jacobian.setColumn(
            i, new SimpleMatrix(beside.get(i).left(element, trust).data).minus(left).divide(SMALL));
      }
      SimpleMatrix pull = jacobian.transpose().mult(left);
      curvature = curvature.plus(jacobian.transpose().mult(jacobian));
      scatter = scatter.plus(pull.mult(pull.transpose()));
      gradient = gradient.plus(pull);
    }
    // A radio's faults are no white noise, so the elements' disagreement may say more than the
    // misfit.
    double white = here.energyLeft(trust) / (live.length * returns[0].getDataLength());
    double disagreement =
        white > 0 && !curvature.hasUncountable()
            ? curvature.pseudoInverse().mult(scatter).trace() / FIGURES
            : 0;
    return new Slopes(curvature, gradient, Math.max(white, disagreement));
  }

  private List<Integer> dead(ReturnFit fit) {
    double usual =
        IntStream.range(0, returns.length)
            .mapToDouble(element -> fit.gain(element).amplitude())
            .sorted()
            .toArray()[3 * returns.length / 4];
    return IntStream.range(0, returns.length)
        .filter(element -> fit.gain(element).amplitude() < DEAD * usual)
        .boxed()
        .toList();
  }

  /**
   * Only the chains' differences can be known, so they get a mean power of 1 and the first the
   * phase 0.
   */
  private static List<Surface.State> states(ZMatrixRMaj chains) {
    double rms = Math.sqrt(Algebra.energy(chains) / chains.getNumElements()) + Double.MIN_NORMAL;
    double firstRad = Math.atan2(chains.data[1], chains.data[0]);
    return IntStream.range(0, chains.getNumElements())
        .mapToObj(
            i ->
                new Surface.State(
                    Math.max(1e-4, Math.hypot(chains.data[2 * i], chains.data[2 * i + 1]) / rms),
                    Math.IEEEremainder(
                        Math.atan2(chains.data[2 * i + 1], chains.data[2 * i]) - firstRad,
                        2 * Math.PI)))
        .toList();
  }
}
