package periscope.service;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import periscope.tracking.fusion.Bias;
import periscope.tracking.track.Mast;

/** The meters of a joint picture. */
public final class FusionMetrics {
  private FusionMetrics() {}

  /** Registers the gauges, and returns the counter of the pictures. */
  public static Counter register(MeterRegistry registry, Running.Fusion fusion) {
    Gauge.builder(
            "periscope.fusion.tracks",
            () -> fusion.newest().map(report -> report.tracks().size()).orElse(0))
        .description("Tracks in the newest joint picture")
        .register(registry);
    for (Mast mast : fusion.settings().network().masts()) {
      Function<ToDoubleFunction<Bias>, Supplier<Number>> of =
          figure ->
              () ->
                  fusion.biases().stream()
                      .filter(bias -> bias.sensor().equals(mast.name))
                      .mapToDouble(figure)
                      .sum();
      gauge(
          registry,
          "in.step",
          "Whether the sensor's scans are being fused",
          mast,
          () -> fusion.inStep(mast.name) ? 1 : 0);
      gauge(
          registry,
          "heading.bias.degrees",
          "What to add to the sensor's heading",
          mast,
          of.apply(Bias::headingDeg));
      gauge(
          registry,
          "place.bias.meters",
          "How far the sensor stands from its location",
          mast,
          of.apply(bias -> bias.shiftM().norm()));
      gauge(
          registry,
          "range.bias.meters",
          "By how much the sensor's ranges are too long",
          mast,
          of.apply(Bias::rangeOffsetM));
      gauge(
          registry,
          "clock.bias.seconds",
          "How far the sensor's clock is ahead, if that is gross",
          mast,
          of.apply(Bias::clockOffsetS));
    }
    return Counter.builder("periscope.fusion.pictures")
        .description("Joint pictures reported")
        .register(registry);
  }

  private static void gauge(
      MeterRegistry registry, String name, String description, Mast mast, Supplier<Number> value) {
    // Not tagged "sensor": those series go when a sensor has been away for long.
    Gauge.builder("periscope.fusion." + name, value)
        .description(description)
        .tag("mast", mast.name)
        .register(registry);
  }
}
