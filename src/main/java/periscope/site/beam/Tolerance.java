package periscope.site.beam;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import periscope.dsp.Decibels;

/** The standard deviations by which a real surface's elements miss their gain and their phase. */
public record Tolerance(double gainDb, double phaseDeg) {
  /** Enough to know the ninth decile to about half a decibel. */
  private static final int SURFACES = 40;

  private static final double DECILE = 0.9;

  /** Returns, for each of a beam's levels, what nine such surfaces in ten stay below. */
  public double[] levelsDb(BeamDesigner designer, BeamPlan plan, int beam) {
    var random = new SplittableRandom(1);
    double[] planned = plan.patterns().get(beam).response();
    List<List<Level>> draws =
        Stream.generate(
                () ->
                    designer.levelsWith(
                        plan, beam, Matrices.timesEach(planned, errors(planned.length, random))))
            .limit(SURFACES)
            .toList();
    return IntStream.range(0, draws.get(0).size())
        .mapToDouble(
            region ->
                draws.stream()
                    .mapToDouble(levels -> levels.get(region).levelDb())
                    .sorted()
                    .toArray()[(int) (DECILE * SURFACES) - 1])
        .toArray();
  }

  private double[] errors(int length, SplittableRandom random) {
    var errors = new double[length];
    for (int i = 0; i < length; i += 2) {
      double amplitude = Math.sqrt(Decibels.toPower(gainDb * random.nextGaussian()));
      double phase = Math.toRadians(phaseDeg * random.nextGaussian());
      errors[i] = amplitude * Math.cos(phase);
      errors[i + 1] = amplitude * Math.sin(phase);
    }
    return errors;
  }
}
