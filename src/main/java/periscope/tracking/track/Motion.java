package periscope.tracking.track;

import java.util.Arrays;
import java.util.List;
import periscope.site.Frame;
import periscope.site.Vec3;

/**
 * A target's motion under interacting models: it hovers, flies straight, or turns (the IMM
 * estimator of Blom and Bar-Shalom, 1988). Each model takes all the plots in its gate, by their
 * probabilities.
 *
 * <p>A radar measures range rate far better than bearing. A steady range rate would therefore rule
 * out every turn, and the track would lag behind one that is across the line of sight. So that turn
 * is a model of its own.
 */
final class Motion {
  static final int MODELS = 4;
  private static final int HOVER = 0;
  private static final int CROSSING = 2;
  private static final int TURN = 3;

  /**
   * Each model's share of the network's process noise. The first three leave room for gusts, and
   * the last for a turn or a change of speed.
   */
  private static final double[] DENSITY_SHARES = {0.005, 0.04, 0.04, 1};

  /** A bearing shows a turn only after a second, so the noise must cover one that lasts. */
  private static final double CROSSING_SHARE = 3;

  /** A drone that holds its place has taken out a gust's speed in about this many fades. */
  private static final double HOLD_IN_FADES = 0.5;

  /** A leg, a turn or a halt lasts some seconds. */
  private static final double STAY_IN_FADES = 12;

  /** The mixture of the models. */
  final Kinematics mean = new Kinematics();

  private final Network network;
  private final Kinematics[] models = states();
  private final Kinematics[] mixed = states();
  private final double[] shares = new double[MODELS];
  private final double[] nextShares = new double[MODELS];

  Motion(Network network, Kinematics start) {
    this.network = network;
    Arrays.stream(models).forEach(model -> model.set(start));
    Arrays.fill(shares, 1.0 / MODELS);
    mean.set(start);
  }

  static Kinematics[] states() {
    var states = new Kinematics[MODELS];
    Arrays.setAll(states, model -> new Kinematics());
    return states;
  }

  /** Returns the probability that it hovers. */
  double hovering() {
    return shares[HOVER];
  }

  /** Returns the turning model, whose gate holds the others'. */
  Kinematics widest() {
    return models[TURN];
  }

  /** Mixes the models, and carries each to the time of a mast's scan. */
  void predict(long timeNs, Mast mast) {
    double t = (timeNs - mean.timeNs) * 1e-9;
    double fades = Math.abs(t) / network.fadeS;
    double change = -Math.expm1(-fades / STAY_IN_FADES) / MODELS;
    for (int to = 0; to < MODELS; to++) {
      mixed[to].set(models[to]);
      nextShares[to] = shares[to] * (1 - (MODELS - 1) * change) + Double.MIN_NORMAL;
      for (int from = 0; from < MODELS; from++) {
        if (from != to) {
          nextShares[to] += shares[from] * change;
          mixed[to].merge(models[from], shares[from] * change / nextShares[to]);
        }
      }
    }
    mixed[HOVER].brake(Math.exp(-fades / HOLD_IN_FADES));
    for (int model = 0; model < MODELS; model++) {
      models[model].predict(mixed[model], timeNs, DENSITY_SHARES[model] * network.density);
      shares[model] = nextShares[model];
    }
    Vec3 way = mast.pose().gradient(mean.positionM());
    if (way.groundNorm() > 0) {
      Vec3 sideways = way.cross(Frame.SAME.z()).unit();
      double density = CROSSING_SHARE * network.density;
      models[CROSSING].stir(sideways, density, t);
      models[CROSSING].stir(
          sideways.cross(way.unit()).times(Kinematics.VERTICAL_SHARE), density, t);
    }
    combine();
  }

  /** Tries a pairing's plot on each model, and returns the plot's density. */
  double test(Pairing pairing, double[] extent) {
    double density = 0;
    double best = 0;
    for (int model = 0; model < MODELS; model++) {
      Kinematics updated = pairing.updated[model];
      updated.set(models[model]);
      double own = shares[model] * Math.exp(pairing.plot.update(updated, extent, Measurement.GATE));
      pairing.densities[model] = own;
      density += own;
      if (own > best) {
        best = own;
        System.arraycopy(pairing.plot.innovations, 0, pairing.innovations, 0, 2 * Mast.AXES);
      }
    }
    pairing.density = density;
    return density;
  }

  /** Takes the plots by their probabilities, given that of having none. */
  void update(List<Pairing> pairings, double none) {
    for (int model = 0; model < MODELS; model++) {
      double sum = shares[model] * none + Double.MIN_NORMAL;
      for (Pairing pairing : pairings) {
        double share = pairing.probability * pairing.densities[model] / pairing.density;
        if (share > 0) {
          sum += share;
          models[model].merge(pairing.updated[model], share / sum);
        }
      }
      shares[model] = sum;
      models[model].limit(network.maxSpeedMps);
    }
    combine();
  }

  private void combine() {
    mean.set(models[0]);
    double sum = shares[0];
    for (int model = 1; model < MODELS; model++) {
      sum += shares[model];
      mean.merge(models[model], shares[model] / sum);
    }
  }
}
