package periscope.cli;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import periscope.config.Configuration;
import periscope.config.ConfigurationException;
import periscope.config.YamlFile;
import periscope.dsp.SampleFormat;
import periscope.lab.sim.Scene;
import periscope.lab.sim.SimulatedRadio;
import periscope.proto.RadioProto;
import periscope.service.pipeline.Threads;
import periscope.service.wire.Endpoint;
import periscope.service.wire.ReportCodec;
import picocli.CommandLine.Option;

/** What a simulated radio sends, for how long, and how its reports are printed. */
final class SceneOptions {
  @Option(
      names = "--scene",
      paramLabel = "FILE",
      description = "The targets, clutter and troubles; without it, config/scene.yaml.")
  private @Nullable Path file;

  @Option(
      names = "--seconds",
      paramLabel = "N",
      description = "Stop after this much of the scene's time; without it, fly until stopped.")
  private @Nullable Double seconds;

  @Option(
      names = "--speed",
      paramLabel = "X",
      converter = Speed.class,
      description = "A multiple of real time, or max for flat out.")
  private double speed = 1;

  @Option(names = "--format", description = "Of the samples: CF32 or CI16.")
  private SampleFormat format = SampleFormat.CF32;

  @Option(names = "--json", description = "Print one ScanReport a line, and no table.")
  private boolean json;

  Scene scene() {
    return scene("scene.yaml");
  }

  /** Returns the user's scene, or else one of those in the jar. */
  Scene scene(String otherwise) {
    if (seconds != null && !(seconds > 0)) {
      throw new ConfigurationException("--seconds must be above 0");
    }
    return Scene.of(file == null ? YamlFile.embedded(otherwise) : YamlFile.read(file));
  }

  Consumer<SimulatedRadio.Seen> printer(Scene scene, PrintWriter out) {
    return json ? seen -> out.println(ReportCodec.json(seen.report())) : new TruthTable(scene, out);
  }

  /** Returns a radio that keeps what it is told to itself. */
  SimulatedRadio quietRadio(
      Configuration configuration, Scene scene, Endpoint service, RadioProto.Hello hello) {
    return new SimulatedRadio(
        configuration,
        scene,
        new SimulatedRadio.Options(service, hello, format, speed),
        seen -> {});
  }

  boolean paced() {
    return Double.isFinite(speed);
  }

  /** Returns a radio that prints what it is told. */
  SimulatedRadio radio(
      Configuration configuration,
      Scene scene,
      Endpoint service,
      RadioProto.Hello hello,
      PrintWriter out) {
    var radio = new AtomicReference<SimulatedRadio>();
    Consumer<SimulatedRadio.Seen> printer = printer(scene, out);
    var made =
        new SimulatedRadio(
            configuration,
            scene,
            new SimulatedRadio.Options(service, hello, format, speed),
            seen -> {
              printer.accept(seen);
              // Nobody reads any more, as after "| head".
              if (out.checkError()) {
                requireNonNull(radio.get()).stop();
              }
            });
    radio.set(made);
    return made;
  }

  /** Runs radios side by side, until all have ended or one has failed. */
  void fly(List<SimulatedRadio> radios) {
    try (Stop unused = Stop.onSignal(() -> radios.forEach(SimulatedRadio::stop))) {
      CompletableFuture.allOf(
              radios.stream()
                  .map(
                      radio ->
                          CompletableFuture.runAsync(
                                  () -> {
                                    try {
                                      radio.run(
                                          seconds == null ? Double.POSITIVE_INFINITY : seconds);
                                    } catch (IOException e) {
                                      throw new UncheckedIOException(e);
                                    }
                                  },
                                  task -> Threads.start("radio", task))
                              .whenComplete(
                                  (done, failure) -> {
                                    if (failure != null) {
                                      radios.forEach(SimulatedRadio::stop);
                                    }
                                  }))
                  .toArray(CompletableFuture<?>[]::new))
          .join();
    }
  }
}
