package periscope.bench;

import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.detection.Cpi;
import periscope.detection.Detector;
import periscope.detection.condition.UnusableSamplesException;
import periscope.dsp.GaussianNoise;
import periscope.dsp.Kernels;
import periscope.site.beam.BeamPlan;

/** One CPI of the default site through each correlator, against one copy of its samples. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 3, time = 1)
@Fork(1)
public class CorrelatorBenchmark {
  /** CPIs come in turn from as many places as the ring has slots. */
  @State(Scope.Thread)
  public static class Input {
    final Configuration configuration = Configuration.defaults();
    final BeamPlan plan = Fixtures.steered(configuration, 1);
    private final GaussianNoise noise = new GaussianNoise(new SplittableRandom(1));
    private final List<Cpi> ring =
        Stream.generate(() -> Cpi.ofNoise(configuration.site(), plan.shares().size(), noise))
            .limit(16)
            .toList();
    final Cpi copy = Cpi.ofNoise(configuration.site(), plan.shares().size(), noise);
    private int turn;

    Cpi next() {
      // Drawn at random, since noise that repeats in step would be learned as clutter.
      turn = turn * 1_103_515_245 + 12_345;
      return ring.get(turn >>> 28);
    }
  }

  /** A detector with the chosen method and kernels. */
  @State(Scope.Thread)
  public static class Subject {
    @Param({"paper vector", "adaptive vector", "paper scalar"})
    public String variant;

    Detector detector;

    @Setup
    public void make() {
      Configuration configuration =
          Fixtures.configuration(
              "detector: {method: " + variant.substring(0, variant.indexOf(' ')) + "}");
      detector =
          new Detector(
              configuration.site(),
              configuration.detector(),
              variant.endsWith("scalar") ? Kernels.scalar() : Kernels.fastest());
    }
  }

  @Benchmark
  public void correlate(Input input, Subject subject) throws UnusableSamplesException {
    subject.detector.correlate(input.next(), input.plan);
  }

  @Benchmark
  public Cpi copy(Input input) {
    Cpi cpi = input.next();
    System.arraycopy(
        cpi.received.array(), 0, input.copy.received.array(), 0, cpi.received.lengthBytes());
    System.arraycopy(
        cpi.streams.array(), 0, input.copy.streams.array(), 0, cpi.streams.lengthBytes());
    return input.copy;
  }
}
