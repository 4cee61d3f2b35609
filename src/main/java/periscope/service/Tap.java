package periscope.service;

import java.util.function.Consumer;
import periscope.service.pipeline.Report;
import periscope.service.pipeline.Slot;
import periscope.tracking.fusion.FusionSettings;

/**
 * Watches one sensor's connection, or the joint picture. Its calls come one after the other, and
 * must not block.
 */
public interface Tap {
  Tap NONE = new Tap() {};

  /** Makes a tap for each sensor that connects. */
  interface Source {
    Tap attach(Sensor sensor);

    /**
     * Makes a tap for the joint picture, each time that it starts. The picture ends when no sensor
     * feeds it.
     */
    default Tap attachFused(FusionSettings fusion, boolean simulated) {
      return NONE;
    }

    /**
     * Returns a source that hands every report to a listener: each sensor's, and the joint
     * picture's.
     */
    static Source of(Consumer<Report> listener) {
      var tap =
          new Tap() {
            @Override
            public void onReport(Report report) {
              listener.accept(report);
            }
          };
      return new Source() {
        @Override
        public Tap attach(Sensor sensor) {
          return tap;
        }

        @Override
        public Tap attachFused(FusionSettings fusion, boolean simulated) {
          return tap;
        }
      };
    }
  }

  /** Sees a CPI just before the stages do. The slot is reused once this returns. */
  default void onCpi(Slot slot) {}

  default void onReport(Report report) {}

  /** The sensor has gone blind, so its tracks are over. Reports may come again. */
  default void onBlind() {}

  /** The connection is over, and its last report has been made. */
  default void onEnd() {}
}
