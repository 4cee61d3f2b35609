package periscope.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import periscope.Child;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.formats.chart.Table;
import periscope.lab.sim.SimulatedSurface;
import periscope.proto.RadioProto;
import periscope.service.TestRadio;
import periscope.service.TestService;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Threads;
import periscope.service.wire.Frames;
import periscope.tracking.fusion.Masts;

/**
 * Sends CPIs from four faulty radios to the packaged service, which fuses three of them, while
 * radios, the controller and browsers drop and return. It fails unless every CPI is accounted for
 * and nothing grows.
 */
public final class Soak {
  private static final int SENSORS = 4;
  private static final int ROUNDS = 10;
  private static final int CPIS_PER_CONNECTION = 25_000;
  private static final int BAD_EVERY = 997;

  /** Leaks go by the number of CPIs, scans and connections, and not by their size. */
  private static final String SMALL =
      "radio: {symbols: 16, guard_symbols: 124, subcarriers: 16}\nbase_station: {rx_elements: [2, 2]}\nscan: {range_m: {steps: 30}, range_rate_mps: {steps: 5}}\n";

  private static final String SCENE =
      "leak_db: 10\nscatterers: [{position_m: [25, 105, 42], snr_db: 45}]\nradio: {phase_noise_deg: 2, phase_jumps: true, frequency_offset_hz: 30, timing_jitter_s: 0.5e-9, slips: 0.02, gain_steps_db: 0.2, tones: {count: 1, power_db: 20}, bursts: {count: 1, power_db: 20}}\n"
          + TestService.TARGET;

  private final AtomicLong sent = new AtomicLong();
  private final Configuration configuration = Fixtures.configuration(SMALL);
  private final Served served;

  private Soak(Served served) {
    this.served = served;
  }

  public static void main(String[] arguments) throws Exception {
    long cpis = arguments.length > 0 ? Long.parseLong(arguments[0]) : 10_000_000;
    try (var surface = new SimulatedSurface(0, command -> {})) {
      Path site =
          Files.writeString(
              Path.of("target/soak.yaml"),
              SMALL
                  + "fusion: {enabled: true}\noutputs: ['asterix://127.0.0.1:"
                  + Fixtures.freePort()
                  + "']\nsensors: {s0: {ris: {controller: 'tcp://127.0.0.1:"
                  + surface.port()
                  + "'}, "
                  + location(0)
                  + "}, s1: {"
                  + location(1)
                  + "}, s2: {"
                  + location(2)
                  + "}}\nlocation: "
                  + Configuration.yaml(Masts.ORIGIN));
      try (Served served = new Served("--config", site.toString()).started()) {
        var soak = new Soak(served);
        Threads.start("troubles", () -> soak.trouble(surface));
        soak.run(cpis);
      }
    }
  }

  private static String location(int mast) {
    return "location: " + Configuration.yaml(Masts.ring().get(mast));
  }

  private void run(long cpis) throws Exception {
    var table =
        new Table(
            "CPIs sent",
            "Processed",
            "Dropped",
            "Refused",
            "Fused pictures",
            "Live heap (MB)",
            "Direct memory (MB)",
            "Threads",
            "Open files");
    var rounds = new ArrayList<double[]>();
    ExecutorService radios = Executors.newFixedThreadPool(SENSORS, Threads.named("radio"));
    for (int round = 0; round < ROUNDS; round++) {
      for (Future<Boolean> radio :
          radios.invokeAll(
              IntStream.range(0, SENSORS)
                  .<Callable<Boolean>>mapToObj(i -> () -> fly(i, cpis / ROUNDS / SENSORS))
                  .toList())) {
        radio.get();
      }
      Thread.sleep(500);
      Child.run(
          Path.of(System.getProperty("java.home"), "bin", "jcmd").toString(),
          "" + served.child.process().pid(),
          "GC.run");
      String metrics = served.http.get("/metrics").body();
      double processed = sum(metrics, "periscope_cpis_processed_total");
      double dropped = sum(metrics, "periscope_cpis_dropped_total");
      double refused =
          Arrays.stream(Fault.values())
              .filter(Fault::refusesCpi)
              .mapToDouble(
                  fault -> sum(metrics, "periscope_faults_total\\{kind=\"" + fault.label() + "\""))
              .sum();
      double[] held = {
        sum(metrics, "jvm_memory_used_bytes\\{area=\"heap\",id=\"Tenured") / 1e6,
        sum(metrics, "jvm_buffer_memory_used_bytes\\{id=\"direct") / 1e6,
        sum(metrics, "jvm_threads_live_threads"),
        sum(metrics, "process_files_open_files")
      };
      table.add(
          sent.get(),
          processed,
          dropped,
          refused,
          sum(metrics, "periscope_fusion_pictures_total"),
          held[0],
          held[1],
          held[2],
          held[3]);
      rounds.add(held);
      for (String bug :
          List.of("stage_exception", "design_exception", "fusion_exception", "internal_error")) {
        assertThat(sum(metrics, "periscope_faults_total\\{kind=\"" + bug + "\""))
            .as(served.child.err())
            .isZero();
      }
      assertThat((long) (processed + dropped + refused)).isEqualTo(sent.get());
    }
    System.out.println(table.markdown());
    // A full collection may leave some garbage in place, so each half's lowest figure is what is
    // held.
    for (int i = 0; i < 4; i++) {
      assertThat(lowest(rounds.subList(ROUNDS / 2, ROUNDS), i))
          .isLessThan(1.1 * lowest(rounds.subList(1, ROUNDS / 2), i) + 3);
    }
  }

  private static double lowest(List<double[]> rounds, int figure) {
    return rounds.stream().mapToDouble(round -> round[figure]).min().orElseThrow();
  }

  /**
   * The last sensor asks for drops. Each connection ends in the middle of a message, as a crash
   * does.
   */
  private boolean fly(int sensor, long cpis) throws Exception {
    for (long left = cpis; left > 0; left -= CPIS_PER_CONNECTION) {
      try (var radio = new TestRadio(configuration, served.port)) {
        radio
            .hello(
                RadioProto.Hello.newBuilder()
                    .setSensor("s" + sensor)
                    .setDropWhenLate(sensor == SENSORS - 1))
            .watching(SCENE);
        List<RadioProto.Cpi.Builder> pool = Stream.generate(radio::nextCpi).limit(60).toList();
        for (int i = 0; i < Math.min(left, CPIS_PER_CONNECTION); i++, sent.incrementAndGet()) {
          RadioProto.Cpi.Builder cpi =
              pool.get(i % pool.size()).clone().setSequence(i).setTimeNs(10_000_000L * i);
          radio.send(i % BAD_EVERY == 1 ? cpi.setStreamsScale(Double.NaN) : cpi);
          if (i % 500 == 0) {
            radio.send(Fixtures.channels(configuration, 1 + i));
          }
        }
        radio
            .socket
            .getOutputStream()
            .write(Frames.of(RadioProto.Uplink.newBuilder().setCpi(pool.get(0)).build()), 0, 1000);
        radio.socket.shutdownOutput();
        radio.awaitClosed();
      }
    }
    return true;
  }

  /** Restarts the controller, and opens browsers that ask for a map, read nothing and vanish. */
  private void trouble(SimulatedSurface surface) {
    for (int i = 0; served.child.process().isAlive(); i++) {
      try (Socket stream =
          served.http.open("GET", "/api/sensors/s" + i % SENSORS + "/events", "")) {
        served.http.get("/api/sensors/s" + i % SENSORS + "/map?scene=fixed");
        served.http.get("/api/fusion/history");
        Threads.sleep(Duration.ofSeconds(1));
        stream.setSoLinger(true, 0);
        surface.restart();
      } catch (IOException expected) {
        // The service has been stopped.
      }
    }
  }

  /** Adds up the series that start so. A metric that is missing is a failure, and no zero. */
  private static double sum(String metrics, String start) {
    double[] values =
        Pattern.compile("(?m)^" + start + ".* (\\S+)$")
            .matcher(metrics)
            .results()
            .mapToDouble(line -> Double.parseDouble(line.group(1)))
            .toArray();
    assertThat(values).as(start).isNotEmpty();
    return Arrays.stream(values).sum();
  }
}
