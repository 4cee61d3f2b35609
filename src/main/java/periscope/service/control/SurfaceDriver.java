package periscope.service.control;

import java.io.IOException;
import java.util.List;
import periscope.site.beam.SurfacePattern;

/**
 * Talks to one surface. Each call returns within its timeout, and any failure is an IOException,
 * after which the driver is closed and opened again. It belongs to the surface's thread.
 */
public interface SurfaceDriver {
  void open() throws IOException;

  /** Stores a pattern for each beam. The surface keeps showing what it shows. */
  void load(long codebookId, List<SurfacePattern> patterns) throws IOException;

  /** Returns once the surface shows that pattern. */
  void select(long codebookId, int beam) throws IOException;

  /** Checks, while there is nothing to send, that the surface is still there and as it was left. */
  void check() throws IOException;

  void close();
}
