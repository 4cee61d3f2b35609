package periscope.detection;

import org.jspecify.annotations.Nullable;
import periscope.detection.condition.Nulls;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Pairs;
import periscope.site.Panel;
import periscope.site.Site;
import periscope.site.Vec3;

/**
 * Finds the directions of the one or two bodies in a cell from the antennas' own values there, by
 * maximum likelihood. Two are fitted by alternating projection (Ziskind and Wax, 1988).
 *
 * <p>A direction is held as its two sines, across the columns and up the rows. Only an axis with
 * several beams and several antennas is measured.
 */
final class AntennaAngles {
  /**
   * Less than this is left by noise alone, after the best of all second directions, in one cell of
   * 1e4.
   */
  private static final double SECOND_BODY = 13;

  /** Antennas whose gains and phases are a tenth off leave this share of an echo unexplained. */
  private static final double MISMATCH = 0.02;

  /** And they turn its direction by about this share of a beam's width. */
  private static final double LEAST_SIGMA_IN_WIDTHS = 0.002;

  /** Each shrinks the step by four, from a quarter of a beam's width. */
  private static final int REFINEMENTS = 2;

  private static final int ALTERNATIONS = 4;

  /** One body. */
  static final class Body {
    final double[] sines = new double[2];
    final double[] sigmas = new double[2];

    /** With the other body nulled, in units of the noise. */
    double power;

    /** Its whitened steering vector, of energy 1. */
    private final double[] steering;

    private Body(int antennas) {
      steering = new double[2 * antennas];
    }
  }

  /** The stronger first. */
  final Body[] bodies;

  private final ComplexMatrix cells;
  private final Panel panel;
  private final double[] radPerSine;
  private final int[] elements;
  private final boolean[] measured;
  private final double[] values;
  private final double[] neighbour;
  private final double[] trial;
  private final double[] centre = new double[2];
  private Nulls nulls = Nulls.NONE;
  private double gain;
  private int count;

  /** Takes the antennas' maps, [antenna][cell]. */
  AntennaAngles(Site site, ComplexMatrix cells) {
    this.cells = cells;
    panel = site.station().receive();
    double wavenumber = 2 * Math.PI / site.radio().wavelengthM();
    radPerSine = new double[] {wavenumber * panel.columnPitchM(), wavenumber * panel.rowPitchM()};
    elements = new int[] {panel.columns(), panel.rows()};
    measured =
        new boolean[] {
          cells.rows > 1 && panel.columns() > 1 && site.scan().azimuthsDeg().size() > 1,
          cells.rows > 1 && panel.rows() > 1 && site.scan().elevationsDeg().size() > 1
        };
    values = new double[2 * cells.rows];
    neighbour = new double[values.length];
    trial = new double[values.length];
    bodies = new Body[] {new Body(cells.rows), new Body(cells.rows)};
  }

  boolean measures() {
    return measured[0] || measured[1];
  }

  boolean measures(int axis) {
    return measured[axis];
  }

  void whitenBy(Nulls now) {
    nulls = now;
  }

  /**
   * Fits a cell, from the direction of the beam that peaks there. Returns the number of bodies.
   *
   * @param scale takes the maps' powers to units of the cell's noise and clutter
   */
  int fit(int cell, double scale, Vec3 beam) {
    gain = Math.sqrt(scale);
    read(cell, values);
    Body first = bodies[0];
    Body second = bodies[1];
    centre[0] = first.sines[0] = beam.x();
    centre[1] = first.sines[1] = beam.z();
    count = 1;
    climb(first, null);
    double least = SECOND_BODY + MISMATCH * first.power;
    // Two antennas are explained by any two directions.
    if (cells.rows < 3 || first.power < SECOND_BODY || Pairs.energy(values) - first.power < least) {
      return 1;
    }
    search(second, first);
    for (int round = 0; round < ALTERNATIONS; round++) {
      climb(second, first);
      climb(first, second);
    }
    second.power = power(second, first, values);
    double both = power(first, null, values) + second.power;
    if (second.power > first.power) {
      bodies[0] = second;
      bodies[1] = first;
    }
    double left = Pairs.energy(values) - both;
    count =
        bodies[1].power
                > Math.max(SECOND_BODY + MISMATCH * bodies[0].power, 2 * (left - cells.rows))
            ? 2
            : 1;
    if (count == 1) {
      climb(bodies[0], null);
    }
    return count;
  }

  /** Returns the power of one of the last bodies in any cell, with the other nulled. */
  double powerAt(int body, int cell) {
    read(cell, neighbour);
    return power(bodies[body], count == 2 ? bodies[1 - body] : null, neighbour);
  }

  private void read(int cell, double[] into) {
    for (int antenna = 0; antenna < cells.rows; antenna++) {
      into[2 * antenna] = gain * cells.re(antenna, cell);
      into[2 * antenna + 1] = gain * cells.im(antenna, cell);
    }
    nulls.whiten(into);
  }

  /** Tries directions half a beam's width apart, over all that the panel tells apart. */
  private void search(Body body, Body other) {
    int across = measured[0] ? 2 * elements[0] : 1;
    int up = measured[1] ? 2 * elements[1] : 1;
    int best = 0;
    double most = -1;
    for (int i = 0; i < across * up; i++) {
      place(body, i, across, up);
      double power = power(body, other, values);
      best = power > most ? i : best;
      most = Math.max(most, power);
    }
    place(body, best, across, up);
  }

  private void place(Body body, int index, int across, int up) {
    int column = index % across - across / 2;
    int row = index / across - up / 2;
    body.sines[0] = centre[0] + column * width(0) / 2;
    body.sines[1] = centre[1] + row * width(1) / 2;
    keepInSight(body, 0);
    keepInSight(body, 1);
  }

  /**
   * Climbs by parabolas through the log likelihood, whose curvature is the inverse of the variance.
   */
  private void climb(Body body, @Nullable Body other) {
    double here = power(body, other, values);
    for (int round = 0, halvings = 2;
        round < REFINEMENTS + (here > SECOND_BODY ? 1 : 0);
        round++, halvings += 2) {
      for (int axis = 0; axis < 2; axis++) {
        if (!measured[axis]) {
          continue;
        }
        double step = width(axis) / (1 << halvings);
        double from = body.sines[axis];
        body.sines[axis] = from - step;
        double before = power(body, other, values);
        body.sines[axis] = from + step;
        double after = power(body, other, values);
        double curvature = 2 * here - before - after;
        // A clear body on the flank of a beam is two steps from its centre.
        double steps =
            curvature > 0
                ? (after - before) / (2 * curvature)
                : Math.copySign(here > SECOND_BODY ? 2 : 1, after - before);
        body.sines[axis] = from + step * Math.max(-2, Math.min(2, steps));
        keepInSight(body, axis);
        // However flat the top, the body lies somewhere in the beam.
        double information = Math.max(0, curvature) / (step * step) + 12 / Math.pow(width(axis), 2);
        body.sigmas[axis] =
            Math.sqrt(1 / information + Math.pow(LEAST_SIGMA_IN_WIDTHS * width(axis), 2));
        here = power(body, other, values);
      }
    }
    body.power = here;
  }

  /** A sine past 1 is the alias of a direction on the other side, or else of none. */
  private void keepInSight(Body body, int axis) {
    double sine = body.sines[axis];
    double alias = sine - Math.copySign(elements[axis] * width(axis), sine);
    body.sines[axis] =
        Math.abs(sine) <= 1 ? sine : Math.abs(alias) <= 1 ? alias : Math.signum(sine);
  }

  /** Returns the distance from a beam's centre to its first null, as a sine. */
  private double width(int axis) {
    return 2 * Math.PI / (radPerSine[axis] * elements[axis]);
  }

  /**
   * Returns the power along a body's direction, beyond what another explains, and sets its
   * steering.
   */
  private double power(Body body, @Nullable Body other, double[] heard) {
    double acrossRe = Math.cos(radPerSine[0] * body.sines[0]);
    double acrossIm = Math.sin(radPerSine[0] * body.sines[0]);
    double upRe = panel.rows() > 1 ? Math.cos(radPerSine[1] * body.sines[1]) : 1;
    double upIm = panel.rows() > 1 ? Math.sin(radPerSine[1] * body.sines[1]) : 0;
    double[] steering = body.steering;
    steering[0] = 1;
    steering[1] = 0;
    for (int at = 2, row = 2 * panel.columns(); at < steering.length; at += 2) {
      int from = at < row ? at - 2 : at - row;
      double re = at < row ? acrossRe : upRe;
      double im = at < row ? acrossIm : upIm;
      steering[at] = steering[from] * re - steering[from + 1] * im;
      steering[at + 1] = steering[from] * im + steering[from + 1] * re;
    }
    nulls.whiten(steering);
    Pairs.normalise(steering);
    System.arraycopy(steering, 0, trial, 0, trial.length);
    if (other != null) {
      Pairs.takeOut(other.steering, 1, trial);
    }
    double re = Pairs.productRe(trial, heard);
    double im = Pairs.productIm(trial, heard);
    // Two directions that are nearly one would explain anything, by their difference.
    return (re * re + im * im) / (other == null ? 1 : Math.max(Pairs.energy(trial), 0.1));
  }
}
