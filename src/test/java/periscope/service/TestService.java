package periscope.service;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MockClock;
import io.micrometer.core.instrument.simple.SimpleConfig;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.proto.RadioProto;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Faults;

/** A service on a free loopback port. Prepared sites are kept, since preparing is the slow part. */
public final class TestService implements AutoCloseable {
  public static final String STEER = "beams: {method: steer}";
  public static final String TARGET =
      "targets: [{position_m: [5, 120, 46], velocity_mps: [0, -15, 0], snr_db: 22}]";
  public static final String PLAIN_TARGET =
      "targets: [{position_m: [0, 120, 0], velocity_mps: [0, -15, 0], snr_db: 22}]";

  private static final Map<List<String>, Sites> SITES = new ConcurrentHashMap<>();

  public final Configuration configuration;

  /** It stands still unless a test moves it. */
  public final MockClock clock = new MockClock();

  public final MeterRegistry registry = new SimpleMeterRegistry(SimpleConfig.DEFAULT, clock);
  public final Faults faults = new Faults(registry, "");
  public final Service service;
  private final List<TestRadio> radios = new ArrayList<>();

  public TestService(String... layers) throws IOException {
    this(Service.Options.local(), List.of(), layers);
  }

  public TestService(Service.Options options, List<Tap.Source> taps, String... layers)
      throws IOException {
    Sites sites =
        SITES.computeIfAbsent(List.of(layers), unused -> new Sites(Fixtures.configuration(layers)));
    configuration = sites.configuration();
    service = new Service(sites, options, registry, faults, taps);
  }

  public TestRadio connect() throws IOException {
    return connect(configuration);
  }

  public TestRadio radio(String sensor) throws IOException {
    return connect(configuration.forSensor(sensor)).hello(sensor);
  }

  /** Connects a watcher, and returns once the service has taken it. */
  public TestRadio watcher(String sensor) throws Exception {
    TestRadio watcher = connect().hello(RadioProto.Hello.newBuilder().setWatch(sensor));
    watcher.hello("");
    assertThat(Fixtures.next(watcher.refusals).getReason()).contains("only listens");
    return watcher;
  }

  public long count(String counter, String sensor) {
    return (long) registry.get("periscope." + counter).tag("sensor", sensor).counter().count();
  }

  public long count(Fault fault, String sensor) {
    return (long)
        registry
            .get("periscope.faults")
            .tags("sensor", sensor, "kind", fault.label())
            .counter()
            .count();
  }

  @Override
  public void close() throws IOException {
    service.close();
    for (TestRadio radio : radios) {
      radio.close();
    }
  }

  private TestRadio connect(Configuration own) throws IOException {
    radios.add(new TestRadio(own, service.port()));
    return radios.get(radios.size() - 1);
  }
}
