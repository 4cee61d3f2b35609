package periscope.site.calibrate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import periscope.signal.dsp.Decibels;
import periscope.site.AsBuilt;
import periscope.site.LinkChannel;
import periscope.site.Panel;
import periscope.site.Site;
import periscope.site.Surface;
import periscope.site.Vec3;

/**
 * Fits a site to each element's return, which is the rank-one matrix Grx[:, i] Gtx[i, :].
 *
 * <p>The chains are the same for every element, so the station's place is the one under which the
 * elements add up best, pair of antennas by pair. That sum then gives the chains, and what is left
 * each element's own gain.
 */
final class SiteFit {
  /** The station is looked for this share of its distance to each side. */
  private static final double REACH = 0.3;

  /** Under a degree of phase at 3.5 GHz. */
  private static final double FINEST_STEP_M = 2e-4;

  /** An element that switches less than this, against the usual one, is dead. */
  private static final double DEAD = 0.35;

  private final Site site;
  private final ZMatrixRMaj[] returns;
  private final Vec3 surfaceM;
  private final double wavenumber;
  private List<Integer> dead = List.of();

  /** Takes each element's return at the band's centre, [receive antenna][transmit antenna]. */
  SiteFit(Site site, ZMatrixRMaj[] returns) {
    this.site = site;
    this.returns = returns;
    surfaceM = site.originM();
    wavenumber = 2 * Math.PI / site.radio().wavelengthM();
  }

  Findings solve(double lockedShare) {
    Findings first = at(climb(coarsePlace()), lockedShare);
    dead = first.built().deadElements();
    return dead.isEmpty() ? first : at(climb(first.stationM()), lockedShare);
  }

  private Findings at(Vec3 stationM, double lockedShare) {
    ZMatrixRMaj pairs = chainProducts(stationM);
    ZMatrixRMaj receive = Algebra.leading(Algebra.times(pairs, Algebra.adjoint(pairs)), 30);
    ZMatrixRMaj transmit = Algebra.times(Algebra.adjoint(receive), pairs);
    ZMatrixRMaj chains = Algebra.times(receive, transmit);
    var gains = new ArrayList<Surface.State>();
    var misfits = new double[returns.length];
    for (int element = 0; element < returns.length; element++) {
      ZMatrixRMaj expected = model(stationM, element);
      CommonOps_ZDRM.elementMultiply(expected.copy(), chains, expected);
      double[] along = Algebra.dot(expected, returns[element]);
      gains.add(
          new Surface.State(
              Math.hypot(along[0], along[1]) / (Algebra.energy(expected) + Double.MIN_NORMAL),
              Math.atan2(along[1], along[0])));
      Algebra.add(expected, -1, 0, returns[element]);
      misfits[element] = Algebra.energy(expected);
    }
    double usual =
        gains.stream()
            .mapToDouble(Surface.State::amplitude)
            .sorted()
            .toArray()[3 * gains.size() / 4];
    List<Integer> silent =
        IntStream.range(0, gains.size())
            .filter(element -> gains.get(element).amplitude() < DEAD * usual)
            .boxed()
            .toList();
    double misfit =
        live().mapToDouble(element -> misfits[element]).sum()
            / live().mapToDouble(element -> Algebra.energy(returns[element])).sum();
    double returnDb =
        Decibels.of(
            Algebra.energy(chains) / chains.getNumElements() / site.radio().powerW()
                + Double.MIN_NORMAL);
    return new Findings(
        stationM,
        new AsBuilt(
            states(transmit), states(receive), silent, OptionalDouble.of(Math.max(-400, returnDb))),
        gains,
        Double.isFinite(misfit) ? Decibels.of(misfit + 1e-10) : 0,
        lockedShare);
  }

  /** The return passes the surface's steering twice, so the grid is finer than its beam. */
  private Vec3 coarsePlace() {
    Vec3 drawn = site.station().positionM();
    double distanceM = drawn.minus(surfaceM).norm();
    double stepM =
        distanceM
            * site.radio().wavelengthM()
            / (8 * Math.max(site.aperture().offset(0).norm(), site.radio().wavelengthM()));
    int steps = (int) Math.ceil(REACH * distanceM / stepM);
    return IntStream.rangeClosed(-steps, steps)
        .boxed()
        .parallel()
        .flatMap(
            i ->
                IntStream.rangeClosed(-steps, steps)
                    .mapToObj(j -> drawn.plus(new Vec3(i * stepM, 0, j * stepM))))
        .map(place -> Map.entry(place, explained(place)))
        .max(Map.Entry.comparingByValue())
        .orElseThrow()
        .getKey();
  }

  /** A compass search, across the line of sight and along it, where the fit is far flatter. */
  private Vec3 climb(Vec3 start) {
    Vec3 best = start;
    double score = explained(best);
    double distanceM = site.station().positionM().minus(surfaceM).norm();
    for (double stepM = distanceM / 50; stepM > FINEST_STEP_M; ) {
      Vec3 from = best;
      Vec3 outward = from.minus(surfaceM).times(1 / from.minus(surfaceM).norm());
      for (Vec3 way :
          List.of(
              new Vec3(outward.y(), -outward.x(), 0),
              new Vec3(0, -outward.z(), outward.y()),
              outward.times(4))) {
        for (Vec3 tried : List.of(best.plus(way.times(stepM)), best.minus(way.times(stepM)))) {
          boolean possible =
              tried.minus(site.station().positionM()).norm() < 2 * REACH * distanceM
                  && tried.y() > surfaceM.y() + site.radio().wavelengthM();
          double there = possible ? explained(tried) : 0;
          best = there > score ? tried : best;
          score = Math.max(score, there);
        }
      }
      stepM /= best.equals(from) ? 2 : 1;
    }
    return best;
  }

  /**
   * Returns the energy of the returns that a place explains, with any gain for each pair of
   * antennas.
   */
  private double explained(Vec3 stationM) {
    double[] weights = new double[returns[0].getNumElements()];
    ZMatrixRMaj sums = correlate(stationM, weights);
    return IntStream.range(0, weights.length)
        .mapToDouble(
            i ->
                (sums.data[2 * i] * sums.data[2 * i] + sums.data[2 * i + 1] * sums.data[2 * i + 1])
                    / weights[i])
        .sum();
  }

  private ZMatrixRMaj chainProducts(Vec3 stationM) {
    double[] weights = new double[returns[0].getNumElements()];
    ZMatrixRMaj sums = correlate(stationM, weights);
    Arrays.setAll(sums.data, i -> sums.data[i] / weights[i / 2]);
    return sums;
  }

  /**
   * Returns Σ conj(model) · return over the live elements, and adds the model's energy to the
   * weights.
   */
  private ZMatrixRMaj correlate(Vec3 stationM, double[] weights) {
    ZMatrixRMaj sums = returns[0].createLike();
    live()
        .forEach(
            element -> {
              double[] model = model(stationM, element).data;
              double[] heard = returns[element].data;
              for (int i = 0; i < model.length; i += 2) {
                sums.data[i] += model[i] * heard[i] + model[i + 1] * heard[i + 1];
                sums.data[i + 1] += model[i] * heard[i + 1] - model[i + 1] * heard[i];
                weights[i / 2] += model[i] * model[i] + model[i + 1] * model[i + 1];
              }
            });
    return sums;
  }

  private ZMatrixRMaj model(Vec3 stationM, int element) {
    ZMatrixRMaj out = paths(stationM, site.station().transmit(), element);
    out.reshape(1, out.numRows);
    return Algebra.times(paths(stationM, site.station().receive(), element), out);
  }

  private ZMatrixRMaj paths(Vec3 stationM, Panel panel, int element) {
    var gains = new ZMatrixRMaj(panel.size(), 1);
    for (int antenna = 0; antenna < panel.size(); antenna++) {
      Vec3 path =
          stationM
              .plus(panel.offset(antenna))
              .minus(surfaceM)
              .minus(site.aperture().offset(element));
      double modulus = LinkChannel.modulus(path, wavenumber);
      gains.set(
          antenna,
          0,
          modulus * Math.cos(wavenumber * path.norm()),
          -modulus * Math.sin(wavenumber * path.norm()));
    }
    return gains;
  }

  private IntStream live() {
    return IntStream.range(0, returns.length).filter(element -> !dead.contains(element));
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
