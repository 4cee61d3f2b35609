package periscope.service.control;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.RefusedException;
import periscope.service.pipeline.SensorMetrics;
import periscope.service.pipeline.Threads;
import periscope.site.UserChannels;
import periscope.site.beam.BeamDesigner;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.BeamSettings;
import periscope.site.beam.BeamShape;
import periscope.site.beam.DesignModel;
import periscope.site.beam.Guard;
import periscope.site.beam.Level;
import periscope.site.beam.UnusableChannelsException;
import periscope.site.beam.UserBeams;
import periscope.site.beam.UserSettings;

/**
 * One sensor's control thread: it makes a plan at the start and for each change of the users.
 *
 * <p>A plan is quick, since it applies the beams' present shapes to the new channels. If a level
 * then misses its limit, the shapes are refined on a design thread, and the result is applied to
 * whatever channels are newest by then. So updates supersede each other, and never the refinement.
 */
public final class Planner implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Planner.class);

  /** A few superseded updates are kept, in case the newer ones turn out to be unusable. */
  private static final int MOST_WAITING = 4;

  /** Gets the plans, in the order of their ids, on the control thread. */
  public interface Listener {
    void planned(BeamPlan plan);

    void refused(RefusedException refusal);
  }

  /** What can be changed while the sensor runs. */
  public record Live(DesignModel model, UserSettings users) {}

  private final SiteDesign site;
  private final SensorMetrics metrics;
  private final Listener listener;
  private final ExecutorService control;

  // Guarded by itself.
  private final Deque<UserChannels> waiting = new ArrayDeque<>();

  private volatile Live live;

  // The control thread's own.
  private @Nullable BeamDesigner designer;
  private @Nullable BeamPlan dictated;
  private @Nullable BeamPlan newest;
  private final @Nullable GoalKeeper keeper;
  private UserBeams users;
  private List<BeamShape> shapes;
  private boolean refining;
  private long lastId;
  private List<String> warned = List.of();

  public Planner(
      String sensor,
      SiteDesign site,
      Optional<ShareControl.Need> need,
      SensorMetrics metrics,
      Listener listener) {
    keeper = need.map(wanted -> new GoalKeeper(sensor, wanted, metrics)).orElse(null);
    this.site = site;
    this.metrics = metrics;
    this.listener = listener;
    live = new Live(site.model, site.settings);
    users = site.users;
    shapes = site.initial;
    control =
        new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            Threads.named("control-" + sensor),
            new ThreadPoolExecutor.DiscardPolicy());
  }

  /** Takes what was set by hand on an earlier connection. Only before {@link #start}. */
  public void preset(Optional<Double> share, Optional<List<Guard>> guards) {
    onControlThread(
        () ->
            live =
                new Live(
                    guards.map(site.model::withGuards).orElse(site.model),
                    share.map(site.settings::withRadarShare).orElse(site.settings)));
  }

  /** Makes the first plan. */
  public void start() {
    onControlThread(
        () -> {
          CompletableFuture<List<BeamShape>> cold = site.cold();
          if (cold.isDone() && !cold.isCompletedExceptionally()) {
            shapes =
                live.model().equals(site.model)
                    ? cold.join()
                    : cold.join().stream().map(BeamDesigner::outdated).toList();
          } else {
            await(cold, site.model);
          }
          if (live.users().equals(site.settings)) {
            issue();
          } else {
            apply(users.channels());
          }
        });
  }

  /** Takes channels of the right size. For any thread; it does not wait. */
  public void update(UserChannels channels) {
    synchronized (waiting) {
      if (waiting.size() == MOST_WAITING) {
        waiting.removeFirst();
      }
      waiting.add(channels);
      if (waiting.size() > 1) {
        return;
      }
    }
    onControlThread(this::applyNewestChannels);
  }

  /** Sends this plan, and none of its own from now on. For a calibration. */
  public void dictate(BeamPlan plan) {
    onControlThread(
        () -> {
          dictated = plan;
          issue();
        });
  }

  public Live live() {
    return live;
  }

  public void setRadarShare(double share) {
    onControlThread(() -> applyShare(share));
  }

  /** Moves the share if the goal asks for that under this noise. It does not wait. */
  public void followNoise(double noiseW) {
    onControlThread(
        () -> {
          if (keeper != null && newest != null) {
            double share = live.users().radarShare();
            double next =
                keeper.revise(
                    share, newest, noiseW, users.channels().users() == 0 ? null : this::planAt);
            if (next != share) {
              applyShare(next);
            }
          }
        });
  }

  private BeamPlan planAt(double share) {
    try {
      return requireNonNull(designer)
          .plan(
              shapes,
              new UserBeams(
                  site.model.site(), users.channels(), live.users().withRadarShare(share)));
    } catch (UnusableChannelsException e) {
      throw new IllegalStateException("channels that are in use became unusable", e);
    }
  }

  private void applyShare(double share) {
    live = new Live(live.model(), live.users().withRadarShare(share));
    apply(users.channels());
  }

  public void setGuards(List<Guard> guards) {
    onControlThread(
        () -> {
          live = new Live(live.model().withGuards(guards), live.users());
          shapes = shapes.stream().map(BeamDesigner::outdated).toList();
          issue();
        });
  }

  @Override
  public void close() {
    control.shutdownNow();
  }

  private void applyNewestChannels() {
    List<UserChannels> updates;
    synchronized (waiting) {
      updates = List.copyOf(waiting);
      waiting.clear();
    }
    for (int i = updates.size() - 1; i >= 0; i--) {
      if (apply(updates.get(i))) {
        return;
      }
    }
  }

  private boolean apply(UserChannels channels) {
    long began = System.nanoTime();
    try {
      users = new UserBeams(site.model.site(), channels, live.users());
    } catch (UnusableChannelsException e) {
      listener.refused(
          new RefusedException(
              Fault.BAD_CHANNELS,
              "UserChannels " + Long.toUnsignedString(channels.id()) + ": " + e.getMessage()));
      return false;
    }
    issue();
    metrics.planning.record(System.nanoTime() - began, TimeUnit.NANOSECONDS);
    return true;
  }

  private void issue() {
    if (dictated != null) {
      listener.planned(
          new BeamPlan(
              ++lastId, dictated.beams(), dictated.shares(), 0, users.channels().id(), true));
      return;
    }
    if (designer == null || !designer.model().equals(live.model())) {
      designer = new BeamDesigner(live.model());
    }
    BeamPlan plan = designer.plan(shapes, users);
    var lacking = new BitSet();
    for (int beam = 0; beam < shapes.size(); beam++) {
      lacking.set(beam, designer.needsRefining(shapes.get(beam), plan.beams().get(beam)));
    }
    boolean settled = lacking.isEmpty() && !refining;
    newest = plan;
    metrics.radarShare = users.radarShare();
    listener.planned(plan.issued(++lastId, settled));
    if (!lacking.isEmpty() && !refining) {
      refine(lacking);
    }
    if (settled) {
      warnOnce(plan);
    }
  }

  private void refine(BitSet beams) {
    DesignModel model = live.model();
    List<BeamShape> from = shapes;
    UserBeams forUsers = users;
    await(
        CompletableFuture.supplyAsync(
            () ->
                metrics.refining.record(
                    () -> {
                      BeamDesigner own = SiteDesign.inTheBackground(model);
                      return IntStream.range(0, from.size())
                          .mapToObj(
                              beam ->
                                  beams.get(beam) && !control.isShutdown()
                                      ? own.refine(beam, from.get(beam), forUsers)
                                      : from.get(beam))
                          .toList();
                    }),
            site.designThreads),
        model);
  }

  private void await(CompletableFuture<List<BeamShape>> refinement, DesignModel model) {
    refining = true;
    var unused =
        refinement.whenComplete(
            (refined, failure) ->
                onControlThread(
                    () -> {
                      refining = false;
                      if (failure != null) {
                        // The next update tries again; doing so now could fail in a loop.
                        throw new IllegalStateException(failure);
                      }
                      shapes =
                          model.equals(live.model())
                              ? refined
                              : refined.stream().map(BeamDesigner::outdated).toList();
                      issue();
                    }));
  }

  /** Steered beams make no promise, so only designed ones are worth a line in the log. */
  private void warnOnce(BeamPlan plan) {
    List<String> missed =
        plan.beams().stream()
            .flatMap(beam -> beam.levels().stream())
            .filter(level -> !level.kept())
            .map(Level::region)
            .distinct()
            .sorted()
            .toList();
    if (!missed.equals(warned)
        && !missed.isEmpty()
        && live.model().settings().method() != BeamSettings.Method.STEER) {
      LOG.warn(
          "These limits cannot be met, so the beams are a compromise: {}",
          String.join("; ", plan.warnings()));
    }
    warned = missed;
  }

  private void onControlThread(Runnable task) {
    control.execute(
        () -> {
          try {
            task.run();
          } catch (RuntimeException e) {
            LOG.error("Designing the beams failed; please report this", e);
            listener.refused(
                new RefusedException(
                    Fault.DESIGN_EXCEPTION,
                    "designing the beams failed, so the last plan stays: " + e));
          }
        });
  }
}
