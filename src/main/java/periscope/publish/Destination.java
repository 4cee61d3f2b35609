package periscope.publish;

import java.io.IOException;
import java.util.Optional;
import periscope.pipeline.Report;
import periscope.site.Location;

/** One output's protocol. It belongs to that output's thread, so it may block. */
interface Destination {
  /** A sensor's connection. Track ids are its own, so two connections never share a track. */
  record Source(long connection, String sensor, Optional<Location> location) {}

  void send(Source source, Report report) throws IOException;

  /** The connection is over, and so are its tracks. */
  void end(Source source) throws IOException;

  void close();
}
