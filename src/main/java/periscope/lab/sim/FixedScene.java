package periscope.lab.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Decibels;
import periscope.site.Direction;
import periscope.site.Pose;
import periscope.site.Site;
import periscope.site.Vec3;
import periscope.site.beam.Beam;
import periscope.site.beam.Signature;

/** The simulated scatterers and the leak between the panels, as one beam of one plan hears them. */
final class FixedScene {
  private static final int LEAVES = 48;

  /** One part of a path, whose phase turns at its own rate. */
  record Leaf(double phaseRad, double radPerS) {}

  /**
   * A path that stands still: y_r = amplitude · a_r Σ_k b_k x_k. A sway of the mast shortens it
   * along its gradient.
   */
  record Path(
      Signature signature,
      double amplitude,
      double rangeM,
      Vec3 gradient,
      double driftRadPerS,
      List<Leaf> leaves) {
    /** Returns its amplitude at a time, under a common phase, as I and Q. */
    double[] at(double timeS, double commonRad) {
      var sum = new double[2];
      for (Leaf leaf : leaves) {
        double phase = commonRad + leaf.phaseRad + leaf.radPerS * timeS;
        sum[0] += amplitude / Math.sqrt(leaves.size()) * Math.cos(phase);
        sum[1] += amplitude / Math.sqrt(leaves.size()) * Math.sin(phase);
      }
      return sum;
    }
  }

  private static final List<Leaf> RIGID = List.of(new Leaf(0, 0));

  private FixedScene() {}

  static List<Path> paths(Site site, Scene scene, Antennas antennas, Beam beam, double unitEcho) {
    var paths = new ArrayList<Path>();
    for (Scene.Scatterer scatterer : scene.scatterers()) {
      Pose pose = site.pose();
      Vec3 offset = pose.receiver().placeBack(scatterer.positionM());
      if (offset.y() > 0) {
        paths.add(
            new Path(
                antennas.towards(Direction.of(offset), beam),
                unitEcho * Math.sqrt(Decibels.toPower(scatterer.snrDb())),
                pose.rangeM(scatterer.positionM()),
                pose.gradient(scatterer.positionM()),
                scatterer.driftRadPerS(),
                leaves(site, scatterer, scene.seed() + paths.size())));
      }
    }
    if (scene.leakDb().isPresent()) {
      double amplitude =
          Math.sqrt(site.radio().noiseW() * Decibels.toPower(scene.leakDb().getAsDouble()));
      for (int stream = 0; stream < beam.signature().transmit().rows; stream++) {
        paths.add(
            new Path(
                leak(site, scene.seed(), antennas, beam, stream),
                amplitude,
                0,
                Vec3.ZERO,
                0,
                RIGID));
      }
    }
    List<ComplexMatrix> returned = scene.built().isPresent() ? antennas.ownReturn(beam) : List.of();
    for (int stream = 0; stream < returned.size(); stream++) {
      paths.add(
          new Path(
              ofStream(antennas, beam, stream, returned.get(stream)),
              Math.sqrt(site.radio().powerW()),
              0,
              Vec3.ZERO,
              0,
              RIGID));
    }
    return paths;
  }

  /** The speeds of windblown leaves fall off exponentially to both sides (Billingsley, 2002). */
  private static List<Leaf> leaves(Site site, Scene.Scatterer scatterer, long seed) {
    var random = new SplittableRandom(seed);
    double scale = 4 * Math.PI / site.radio().wavelengthM() * scatterer.swayMps() / Math.sqrt(2);
    return scale == 0
        ? RIGID
        : Stream.generate(
                () ->
                    new Leaf(
                        random.nextDouble(2 * Math.PI),
                        (random.nextBoolean() ? scale : -scale) * random.nextExponential()))
            .limit(LEAVES)
            .toList();
  }

  /** One stream's way through a random matrix between the panels, the same on every subcarrier. */
  private static Signature leak(Site site, long seed, Antennas antennas, Beam beam, int stream) {
    int subcarriers = site.radio().subcarriers();
    var random = new SplittableRandom(seed);
    var receive = new ComplexMatrix(site.antennas(), subcarriers);
    for (int r = 0; r < receive.rows; r++) {
      double[] row =
          DoubleStream.generate(() -> random.nextGaussian() / Math.sqrt(2))
              .limit(2L * Math.max(1, beam.precoder().antennas()))
              .toArray();
      for (int q = 0; q < subcarriers; q++) {
        double[] byStream = site.plain() ? row : beam.precoder().after(row, q);
        receive.set(r, q, byStream[2 * stream], byStream[2 * stream + 1]);
      }
    }
    return ofStream(antennas, beam, stream, receive);
  }

  private static Signature ofStream(
      Antennas antennas, Beam beam, int stream, ComplexMatrix receive) {
    var transmit = new ComplexMatrix(beam.signature().transmit().rows, receive.columns);
    transmit.setRamp(stream, 0, 0);
    return new Signature(antennas.heard(receive, beam), transmit);
  }
}
