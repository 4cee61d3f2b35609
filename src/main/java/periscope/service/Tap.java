package periscope.service;

import periscope.pipeline.Report;
import periscope.pipeline.Slot;

/**
 * Watches one sensor's connection. All calls come from that sensor's thread, and must not block.
 */
public interface Tap {
  /** Makes a tap for each sensor that connects. */
  interface Source {
    Tap attach(Sensor sensor);
  }

  /** Sees a CPI just before the stages do. The slot is reused once this returns. */
  default void onCpi(Slot slot) {}

  default void onReport(Report report) {}

  /** The connection is over, and its last report has been made. */
  default void onEnd() {}
}
