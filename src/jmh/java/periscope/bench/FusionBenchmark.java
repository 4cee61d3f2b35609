package periscope.bench;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.detection.NoisePool;
import periscope.detection.Plot;
import periscope.detection.Scan;
import periscope.formats.chart.Table;
import periscope.lab.sim.Flight;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.LookFusion;
import periscope.service.pipeline.Processing;
import periscope.service.pipeline.Report;
import periscope.service.wire.LookCodec;
import periscope.service.wire.ReportCodec;
import periscope.site.Direction;
import periscope.site.Location;
import periscope.site.Vec3;
import periscope.tracking.fusion.JointPicture;
import periscope.tracking.fusion.Look;
import periscope.tracking.fusion.Masts;
import periscope.tracking.track.Network;
import periscope.tracking.track.Sighting;
import periscope.tracking.track.Tracker;

/**
 * What one core fuses, against the sensors' own trackers on the same scans. Each ring of three
 * masts sees noise and a drone.
 */
public final class FusionBenchmark {
  private static final int SCANS = 200;

  /** The rings' coverages then just touch. */
  private static final double RING_SPACING_M = 350;

  private FusionBenchmark() {}

  public static void main(String[] arguments) {
    var table =
        new Table(
            "Sensors",
            "Fusing a scan (us)",
            "Times its own tracker",
            "Sensors in one core",
            "Tracks",
            "Bytes a scan on Kafka");
    // The first run only warms the code up.
    measure(4, new Table("", "", "", "", "", ""));
    IntStream.of(1, 10, 40).forEach(rings -> measure(rings, table));
    System.out.println(table.markdown() + "\n");
  }

  private static void measure(int rings, Table table) {
    var locations = new ArrayList<Location>();
    var flights = new ArrayList<Flight>();
    for (int ring = 0; ring < rings; ring++) {
      int row = ring / 7;
      var middle = new Vec3(RING_SPACING_M * (ring % 7), RING_SPACING_M * row, 0);
      DoubleStream.of(10, 125, 250)
          .forEach(
              heading ->
                  locations.add(
                      Masts.ORIGIN.at(
                          middle.plus(new Direction(heading, 0).unit().times(-120)), heading)));
      flights.add(Flight.through(Masts.CENTRE.plus(middle), new Vec3(10, 0, 0), 7, 0, 20));
    }
    Network network = Masts.network(locations);
    Processing own = Fixtures.processing(Configuration.defaults());
    var noise = new NoisePool(own.site(), own.detector());
    var random = new SplittableRandom(1);
    List<Look> looks =
        Masts.ideal(network, flights, 0, SCANS * own.site().scanS()).stream()
            .map(
                look ->
                    new Look(
                        look.sensor(),
                        look.timeNs(),
                        Stream.concat(
                                look.sightings().stream(),
                                noise.draw(random, look.timeNs()).plots().stream()
                                    .map(Sighting::new))
                            .toList(),
                        List.of(),
                        look.lostBeams()))
            .toList();

    var newest = new AtomicReference<JointPicture>();
    var fusion =
        new LookFusion(
            network,
            Masts.threshold() + Math.log(rings),
            Duration.ofMillis(250),
            new Faults(new SimpleMeterRegistry(), ""),
            newest::set);
    double fusingUs = cpuUs(looks, look -> fusion.offer(look, look.timeNs()));
    var trackers = new HashMap<String, Tracker>();
    double trackingUs =
        cpuUs(
            looks,
            look ->
                trackers
                    .computeIfAbsent(look.sensor(), unused -> own.newTracker())
                    .update(new Scan(look.timeNs(), plots(look), look.lostBeams())));
    Look one = looks.get(0);
    int bytes =
        ReportCodec.encode(new Report(one.sensor(), 0, one.timeNs(), plots(one), List.of(), 0))
            .toBuilder()
            .setLook(LookCodec.encode(one, false))
            .build()
            .getSerializedSize();
    table.add(
        locations.size(),
        fusingUs,
        fusingUs / trackingUs,
        (int) (own.site().scanS() * 1e6 / fusingUs),
        newest.get().tracks().size(),
        bytes);
  }

  private static List<Plot> plots(Look look) {
    return look.sightings().stream().map(Sighting::plot).toList();
  }

  private static double cpuUs(List<Look> looks, Consumer<Look> stage) {
    long before = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    looks.forEach(stage);
    return (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - before)
        * 1e-3
        / looks.size();
  }
}
