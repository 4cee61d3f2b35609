package periscope.io.bridge;

import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.io.replay.CpiReader;
import periscope.io.replay.CpiSink;
import periscope.io.wire.RadioClient;
import periscope.signal.detect.Cpi;

/** Forwards a live source's CPIs to a service, and connects again whenever that is lost. */
public final class Bridge {
  private static final Logger LOG = LoggerFactory.getLogger(Bridge.class);
  private static final long RETRY_NS = TimeUnit.MILLISECONDS.toNanos(500);

  /** Connects to the service. */
  public interface Connector {
    CpiSink connect() throws IOException;
  }

  /** How many CPIs were sent, and how many came while the service could not be reached. */
  public record Totals(long sent, long unsent) {}

  private Bridge() {}

  /** Runs until the source ends, or so many CPIs have been sent. */
  public static Totals run(CpiReader source, Connector connector, long mostCpis)
      throws IOException {
    CpiSink sink = null;
    long retryAtNs = System.nanoTime();
    long sent = 0;
    long unsent = 0;
    boolean told = false;
    try {
      for (Cpi cpi; sent < mostCpis && (cpi = source.next()) != null; ) {
        try {
          sink = sink == null && System.nanoTime() - retryAtNs >= 0 ? connector.connect() : sink;
          if (sink != null) {
            sink.accept(cpi, source.plan());
            sent++;
            told = false;
            continue;
          }
        } catch (RadioClient.TurnedDownException e) {
          throw e;
        } catch (IOException e) {
          if (!told) {
            LOG.warn("{}; dropping CPIs until the service is back", e.getMessage());
          }
          told = true;
          retryAtNs = System.nanoTime() + RETRY_NS;
          if (sink != null) {
            sink.close();
          }
          sink = null;
        }
        unsent++;
      }
      if (sink != null) {
        sink.finish();
      }
    } finally {
      if (sink != null) {
        sink.close();
      }
    }
    return new Totals(sent, unsent);
  }
}
