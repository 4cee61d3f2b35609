package periscope.service.replay;

import java.io.Closeable;
import java.io.IOException;
import periscope.detection.Cpi;
import periscope.site.beam.BeamPlan;

/** Where replayed or bridged CPIs go. */
public interface CpiSink extends Closeable {
  void accept(Cpi cpi, BeamPlan plan) throws IOException;

  /** Says that no more will come, and returns once the last report is out. */
  void finish() throws IOException;

  @Override
  default void close() throws IOException {}
}
