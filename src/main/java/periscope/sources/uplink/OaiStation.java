package periscope.sources.uplink;

import java.io.FilterInputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.service.pipeline.Threads;

/**
 * The soundings of a running OpenAirInterface station. It connects again whenever the station goes
 * away.
 */
public final class OaiStation implements SoundingSource {
  private static final Logger LOG = LoggerFactory.getLogger(OaiStation.class);
  private static final int POLL_MS = 200;
  private static final int CONNECT_MS = 2000;

  private final String host;
  private final int port;
  private final BooleanSupplier stopped;
  private @Nullable TTracer tracer;
  private boolean told;

  public OaiStation(String host, int port, BooleanSupplier stopped) {
    this.host = host;
    this.port = port;
    this.stopped = stopped;
  }

  @Override
  public @Nullable Sounding next() throws IOException {
    while (!stopped.getAsBoolean()) {
      String cause = "it closed the connection";
      try {
        tracer = tracer == null ? connect() : tracer;
        Sounding sounding = tracer.next();
        if (sounding != null) {
          told = false;
          return sounding;
        }
      } catch (SocketException | SocketTimeoutException e) {
        cause = String.valueOf(e.getMessage());
      }
      close();
      if (!told && !stopped.getAsBoolean()) {
        LOG.warn(
            "Nothing comes from the T tracer at {}:{} ({}); waiting for a station that runs with --T_stdout 2",
            host,
            port,
            cause);
      }
      told = true;
      Threads.sleep(Duration.ofMillis(POLL_MS));
    }
    return null;
  }

  private TTracer connect() throws IOException {
    var socket = new Socket();
    try {
      socket.connect(new InetSocketAddress(host, port), CONNECT_MS);
      socket.setSoTimeout(POLL_MS);
      var patient =
          new FilterInputStream(socket.getInputStream()) {
            @Override
            public int read(byte[] into, int at, int most) throws IOException {
              while (!stopped.getAsBoolean()) {
                try {
                  return super.read(into, at, most);
                } catch (SocketTimeoutException e) {
                  LOG.trace("no event yet", e);
                }
              }
              throw new SocketException("stopped");
            }
          };
      var made = new TTracer(new Records(host + ":" + port, patient, 0, false));
      socket.getOutputStream().write(made.request());
      return made;
    } catch (IOException e) {
      socket.close();
      throw e;
    }
  }

  @Override
  public void close() throws IOException {
    if (tracer != null) {
      tracer.close();
    }
    tracer = null;
  }
}
