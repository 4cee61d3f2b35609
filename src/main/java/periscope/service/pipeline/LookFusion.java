package periscope.service.pipeline;

import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import periscope.tracking.fusion.JointPicture;
import periscope.tracking.fusion.JointTracker;
import periscope.tracking.fusion.Look;
import periscope.tracking.fusion.Sequencer;
import periscope.tracking.track.Network;

/**
 * Takes the sensors' scans as they arrive, puts them in order and fuses them. The service and each
 * tile of {@code periscope fuse} run this. It belongs to one thread, and the wall clock is passed
 * in.
 */
public final class LookFusion {
  private final JointTracker tracker;
  private final Sequencer<Look> sequencer;

  public LookFusion(
      Network network,
      double threshold,
      Duration mostWait,
      Faults faults,
      Consumer<JointPicture> pictures) {
    tracker = new JointTracker(network, threshold);
    var doubts = new SurveyDoubts(faults);
    sequencer =
        new Sequencer<>(
            network.masts().stream()
                .collect(Collectors.toMap(mast -> mast.name, mast -> mast.scanNs)),
            mostWait,
            new Sequencer.Sink<>() {
              @Override
              public void inOrder(Look look) {
                long turnedAway = tracker.turnedAway();
                Optional<JointPicture> picture;
                try {
                  picture = tracker.update(look);
                } catch (RuntimeException e) {
                  faults.report(
                      Fault.FUSION_EXCEPTION,
                      "fusing a scan of " + look.sensor() + " failed; please report this",
                      e);
                  return;
                }
                if (tracker.turnedAway() > turnedAway) {
                  faults.report(
                      Fault.TOO_MANY_TARGETS,
                      "a new target is not fused, since " + JointTracker.MOST_TARGETS + " are");
                }
                picture.ifPresent(doubts);
                picture.ifPresent(pictures);
              }

              @Override
              public void outOfStep(Look look, long byNs) {
                tracker.overhear(look);
                faults.report(
                    Fault.OUT_OF_STEP,
                    String.format(
                        Locale.ROOT,
                        "a scan of %s is not fused, since its time is %.3f s %s the others'; check its clock and its link",
                        look.sensor(),
                        Math.abs(byNs * 1e-9),
                        byNs < 0 ? "behind" : "ahead of"));
              }
            });
  }

  public void offer(Look look, long nowNs) {
    sequencer.offer(look.sensor(), tracker.timeOf(look), look, nowNs);
  }

  /** Says that a sensor need not be waited for until it sends again. */
  public void leave(String sensor, long nowNs) {
    sequencer.leave(sensor, nowNs);
  }

  /** Fuses what has waited long enough. */
  public void advance(long nowNs) {
    sequencer.advance(nowNs);
  }

  /** Says whether a sensor's scans are being fused. */
  public boolean inStep(String sensor, long nowNs) {
    return sequencer.inStep(sensor, nowNs);
  }

  public JointTracker tracker() {
    return tracker;
  }
}
