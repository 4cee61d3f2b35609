package periscope.service.publish;

import java.io.IOException;
import java.util.Optional;
import periscope.service.pipeline.Report;
import periscope.site.Location;

/** One output's protocol. It belongs to that output's thread, so it may block. */
interface Destination {
  /**
   * A sensor's connection, or the joint picture. Track ids are its own, so two sources never share
   * a track.
   *
   * @param lastingIds its ids outlast this process, so they alone name its tracks
   */
  record Source(
      long connection,
      String sensor,
      Optional<Location> location,
      boolean fused,
      boolean simulated,
      boolean lastingIds) {}

  void send(Source source, Report report) throws IOException;

  /** The source has left or gone blind, so its tracks are over. */
  void end(Source source, long lastNs) throws IOException;

  void close();
}
