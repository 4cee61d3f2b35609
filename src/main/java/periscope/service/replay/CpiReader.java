package periscope.service.replay;

import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import periscope.detection.Cpi;
import periscope.site.beam.BeamPlan;

/** CPIs, one after the other. What it returns is good until the next call. */
public interface CpiReader extends Closeable {
  /** Returns the next CPI, checked against {@link #plan}, or null at the end. */
  @Nullable Cpi next() throws IOException;

  /** Returns the plan that the last CPI was made under. */
  BeamPlan plan();

  /** Returns how much has been read, from 0 to 1. */
  double progress();

  /** Returns how often a live or time-domain source was found to have lost samples. */
  default long gaps() {
    return 0;
  }

  @Override
  default void close() throws IOException {}
}
