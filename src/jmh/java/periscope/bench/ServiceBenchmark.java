package periscope.bench;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import periscope.Fixtures;
import periscope.dsp.SampleFormat;
import periscope.formats.chart.Table;
import periscope.lab.sim.Load;
import periscope.lab.sim.Sky;
import periscope.service.Access;
import periscope.service.Service;
import periscope.service.Sites;
import periscope.service.TestRadio;
import periscope.service.pipeline.Threads;
import periscope.service.wire.Endpoint;
import periscope.service.wire.RadioClient;

/**
 * What only a whole service in one JVM can show: the time of each pass, allocation by thread, and
 * growth with the site.
 */
public final class ServiceBenchmark {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private static final String BASE =
      "{beams: {method: steer}, radio: {subcarrier_spacing_hz: 72e3}, service: {ring_slots: 8}}";

  private record Cost(double cpuUs, double heapMb, double ingestBytes, double sensorBytes) {}

  private ServiceBenchmark() {}

  public static void main(String[] arguments) throws Exception {
    measure(8, "beams: {method: steer}");
    try (var passes = new Passes()) {
      measure(8, "beams: {method: steer}");
      System.out.println(passes.shares().markdown() + "\n");
    }
    Cost usual = measure(2, "beams: {method: steer}");
    // Without plots there is nothing to track and next to nothing to report.
    Cost bare = measure(2, "{beams: {method: steer}, detector: {plot_threshold: 1e6}}");
    var allocation = new Table("Bytes allocated for each CPI", "Network thread", "Sensor's thread");
    allocation.add("default site", usual.ingestBytes(), usual.sensorBytes());
    allocation.add("the same with empty reports", bare.ingestBytes(), bare.sensorBytes());
    System.out.println(allocation.markdown() + "\n");

    Cost base = measure(1.5, BASE);
    var growth = new Table("Ten times the", "Times the processor time", "Times the heap");
    for (String[] change :
        new String[][] {
          {"subcarriers", "radio: {subcarriers: 320}"},
          {"antennas", "base_station: {rx_elements: [15, 10]}"},
          {"range cells", "scan: {range_m: {to: 700, steps: 600}}"},
          {"scans", "tracker: {scans: 150}"}
        }) {
      Cost cost = measure(1.5, BASE, change[1]);
      growth.add(change[0], cost.cpuUs() / base.cpuUs(), cost.heapMb() / base.heapMb());
    }
    System.out.println(growth.markdown() + "\n");
  }

  private static Cost measure(double seconds, String... layers) throws Exception {
    long before = liveHeap();
    try (var sites = new Sites(Fixtures.configuration(layers));
        Service service = Service.rehearsal(sites, Access.local())) {
      double heapMb = heapOfOneSensor(sites, service, before) / 1e6;
      double[] perCpi = pour(sites, service, seconds);
      return new Cost(perCpi[0] / 1e3, heapMb, perCpi[1], perCpi[2]);
    }
  }

  /** Weighs the site and a sensor whose window has filled. The radio's own sky counts too. */
  private static long heapOfOneSensor(Sites sites, Service service, long before) throws Exception {
    try (var radio =
        new TestRadio(sites.configuration(), service.port())
            .hello(Service.REHEARSAL)
            .watching("")) {
      radio.scan(sites.configuration().tracker().scans());
      return liveHeap() - before;
    }
  }

  private static double[] pour(Sites sites, Service service, double seconds) throws IOException {
    try (var load =
        new Load(
            sites.configuration().site(),
            sites.common().quickPlan(),
            Sky.atWork(sites.configuration().site(), sites.common().quickPlan()),
            SampleFormat.CF32,
            Endpoint.loopback(service.port()),
            RadioClient.hello(Service.REHEARSAL, Optional.empty()),
            64 << 20)) {
      load.pour(seconds);
      long[] before = totals();
      long cpis = load.pour(seconds);
      long[] after = totals();
      return IntStream.range(0, 3)
          .mapToDouble(i -> (double) (after[i] - before[i]) / cpis)
          .toArray();
    }
  }

  private static long[] totals() {
    return new long[] {
      LongStream.of(THREADS.getThreadCpuTime(threads("ingest|sensor-.*"))).sum(),
      LongStream.of(THREADS.getThreadAllocatedBytes(threads("ingest"))).sum(),
      LongStream.of(THREADS.getThreadAllocatedBytes(threads("sensor-.*"))).sum()
    };
  }

  private static long[] threads(String names) {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().matches(names))
        .mapToLong(Thread::getId)
        .toArray();
  }

  private static long liveHeap() {
    // The last service's threads need a moment to end, and the serial collector a few goes to
    // compact.
    Threads.sleep(Duration.ofMillis(300));
    IntStream.range(0, 4).forEach(i -> System.gc());
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
