package periscope.service;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import periscope.proto.RadioProto;
import periscope.service.control.PlanBook;
import periscope.service.control.Planner;
import periscope.service.control.SurfaceController;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.RefusedException;
import periscope.service.pipeline.SensorMetrics;
import periscope.service.wire.PlanCodec;
import periscope.site.Site;
import periscope.site.UserChannels;
import periscope.site.beam.BeamPlan;

/**
 * One connection's plans: from its planner, by way of its surface if it has one, to its radio; or
 * from a sender that brings its own.
 */
final class Plans implements Planner.Listener, SurfaceController.Owner {
  private final PreparedSite prepared;
  private final Site site;
  private final SensorMetrics metrics;
  private final Replies replies;
  private final boolean imposed;
  private final PlanBook book = new PlanBook();
  private final @Nullable SurfaceController surface;
  private final @Nullable Planner planner;
  private volatile @Nullable BeamPlan newest;

  Plans(
      String sensor,
      PreparedSite prepared,
      boolean imposed,
      @Nullable SurfaceController surface,
      SensorMetrics metrics,
      Replies replies) {
    this.prepared = prepared;
    this.site = prepared.site();
    this.imposed = imposed;
    this.surface = surface;
    this.metrics = metrics;
    this.replies = replies;
    planner =
        imposed
            ? null
            : prepared
                .design()
                .map(design -> new Planner(sensor, design, prepared.need(), metrics, this))
                .orElse(null);
  }

  /** Answers the Hello. */
  void start() {
    if (surface != null) {
      surface.handTo(this);
    }
    if (planner != null) {
      planner.start();
    } else if (site.plain()) {
      release(BeamPlan.plain(site));
    } else {
      replies.send(
          RadioProto.Downlink.newBuilder().setPlan(RadioProto.BeamPlan.getDefaultInstance()));
    }
  }

  void close() {
    if (planner != null) {
      planner.close();
    }
    if (surface != null) {
      surface.takeFrom(this);
    }
  }

  Optional<Planner> planner() {
    return Optional.ofNullable(planner);
  }

  Optional<BeamPlan> newest() {
    return Optional.ofNullable(newest);
  }

  /** Returns the plan that a CPI names. Without a surface there is one plan, and 0 names it too. */
  BeamPlan find(long id) throws RefusedException {
    BeamPlan plan = site.plain() && id == 0 ? newest : book.find(id);
    if (plan == null) {
      throw new RefusedException(
          Fault.UNKNOWN_PLAN,
          "plan_id "
              + Long.toUnsignedString(id)
              + " names no valid plan: it was never sent, or a later one has been used since");
    }
    return plan;
  }

  void use(BeamPlan plan) {
    book.use(plan);
  }

  /**
   * Moves the surface on. After a CPI without a valid beam, the radio is told the last one again.
   */
  void afterBeam(int beam) {
    if (surface == null) {
      return;
    }
    if (beam >= 0 && beam < site.cpisPerScan()) {
      surface.select(this, (beam + 1) % site.cpisPerScan());
    } else {
      surface.selectAgain(this);
    }
  }

  void update(UserChannels channels) throws RefusedException {
    if (planner == null) {
      throw new RefusedException(
          Fault.BAD_CHANNELS,
          "this connection brings its own plans, so UserChannels are of no use");
    }
    planner.update(channels);
  }

  void impose(RadioProto.BeamPlan message) throws RefusedException {
    if (!imposed) {
      throw new RefusedException(
          Fault.BAD_MESSAGE, "only a sender whose Hello had own_plans may send a BeamPlan");
    }
    adopt(PlanCodec.decode(message, site, () -> prepared.design().orElseThrow().model().link()));
  }

  @Override
  public void planned(BeamPlan plan) {
    if (surface == null) {
      release(plan);
    } else {
      surface.offer(this, plan);
    }
  }

  @Override
  public void refused(RefusedException refusal) {
    replies.refuse(refusal, 0);
  }

  @Override
  public void release(BeamPlan plan) {
    adopt(plan);
    replies.send(
        RadioProto.Downlink.newBuilder()
            .setPlan(
                PlanCodec.encode(plan, false).toBuilder()
                    .addAllCpiShape(
                        List.of(
                            site.antennas(), site.radio().symbols(), site.radio().subcarriers()))));
    metrics.plans.increment();
  }

  @Override
  public void beamReady(long planId, int beam, long waitedNs) {
    replies.send(
        RadioProto.Downlink.newBuilder()
            .setReady(RadioProto.BeamReady.newBuilder().setPlanId(planId).setBeam(beam)));
    metrics.selecting.record(waitedNs, TimeUnit.NANOSECONDS);
    if (waitedNs > site.radio().guardS() * 1e9) {
      metrics.lateSelects.increment();
    }
  }

  private void adopt(BeamPlan plan) {
    book.add(plan);
    newest = plan;
    metrics.sumRateBits = plan.sumRateBits();
    metrics.missedLimits =
        (int)
            plan.beams().stream()
                .flatMap(beam -> beam.levels().stream())
                .filter(level -> !level.kept())
                .count();
  }
}
