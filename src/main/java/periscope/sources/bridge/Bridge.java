package periscope.sources.bridge;

import java.io.Closeable;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.detection.Cpi;
import periscope.service.replay.CpiReader;
import periscope.service.replay.CpiSink;
import periscope.service.wire.RadioClient;
import periscope.site.beam.BeamPlan;

/** Forwards a live source's CPIs to a service, and connects again whenever that is lost. */
public final class Bridge implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Bridge.class);
  private static final long RETRY_NS = TimeUnit.MILLISECONDS.toNanos(500);

  /** Connects to the service. */
  public interface Connector {
    CpiSink connect() throws IOException;
  }

  /** How many CPIs were sent, and how many came while the service could not be reached. */
  public record Totals(long sent, long unsent) {}

  private final Connector connector;
  private @Nullable CpiSink sink;
  private long retryAtNs = System.nanoTime();
  private long sent;
  private long unsent;
  private boolean told;

  public Bridge(Connector connector) {
    this.connector = connector;
  }

  /** Runs until the source ends, or so many CPIs have been sent. */
  public static Totals run(CpiReader source, Connector connector, long mostCpis)
      throws IOException {
    try (var bridge = new Bridge(connector)) {
      for (Cpi cpi; bridge.sent < mostCpis && (cpi = source.next()) != null; ) {
        bridge.forward(cpi, source.plan());
      }
      bridge.finish();
      return bridge.totals();
    }
  }

  /** Sends a CPI, or drops it while the service is away. */
  public void forward(Cpi cpi, BeamPlan plan) throws IOException {
    try {
      sink = sink == null && System.nanoTime() - retryAtNs >= 0 ? connector.connect() : sink;
      if (sink != null) {
        sink.accept(cpi, plan);
        sent++;
        told = false;
        return;
      }
    } catch (RadioClient.TurnedDownException e) {
      throw e;
    } catch (IOException e) {
      if (!told) {
        LOG.warn("{}; dropping CPIs until the service is back", e.getMessage());
      }
      told = true;
      retryAtNs = System.nanoTime() + RETRY_NS;
      close();
    }
    unsent++;
  }

  /** Waits for the last reports. */
  public void finish() throws IOException {
    if (sink != null) {
      sink.finish();
    }
  }

  public Totals totals() {
    return new Totals(sent, unsent);
  }

  @Override
  public void close() throws IOException {
    if (sink != null) {
      sink.close();
    }
    sink = null;
  }
}
