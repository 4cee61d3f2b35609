package periscope.service.control;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.formats.cache.Cache;
import periscope.site.Site;
import periscope.site.beam.BeamDesigner;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.BeamSettings;
import periscope.site.beam.BeamShape;
import periscope.site.beam.DesignModel;
import periscope.site.beam.ShapeCodec;
import periscope.site.beam.UserBeams;
import periscope.site.beam.UserSettings;

/**
 * What every sensor of one site starts from: steered beams at once, and the cold design for the
 * configured users once it is done. Thread-safe.
 */
public final class SiteDesign {
  private static final Logger LOG = LoggerFactory.getLogger(SiteDesign.class);

  final DesignModel model;
  final UserSettings settings;
  final UserBeams users;
  final List<BeamShape> initial;
  final Executor designThreads;
  private @Nullable CompletableFuture<List<BeamShape>> cold;

  /** The settings must have come from a checked configuration. */
  public SiteDesign(Site site, UserSettings settings, BeamSettings beams, Executor designThreads) {
    this.model = DesignModel.of(site, beams);
    this.settings = settings;
    this.designThreads = designThreads;
    users = UserBeams.configured(site, settings);
    initial = new BeamDesigner(model).initial(users);
  }

  public DesignModel model() {
    return model;
  }

  /** Makes the plan of the first beams, by the same steps as a plan for new channels. */
  public BeamPlan quickPlan() {
    return new BeamDesigner(model)
        .plan(initial, UserBeams.configured(model.site(), settings))
        .issued(1, false);
  }

  /** Starts the cold design, if that has not happened yet, and returns it. */
  public synchronized CompletableFuture<List<BeamShape>> cold() {
    if (cold == null) {
      cold =
          initial.get(0).designed()
              ? CompletableFuture.completedFuture(initial)
              : CompletableFuture.supplyAsync(this::design, designThreads);
    }
    return cold;
  }

  /**
   * Returns a designer for the design threads. Linux ignores Java's priorities, and would let a
   * woken ring wait out the rest of a design thread's time slice, which is most of a guard time.
   */
  @SuppressWarnings("ThreadPriorityCheck")
  static BeamDesigner inTheBackground(DesignModel model) {
    return new BeamDesigner(model, Thread::yield);
  }

  private List<BeamShape> design() {
    BeamDesigner designer = inTheBackground(model);
    double[] kept =
        Cache.ofUser()
            .numbers(
                "the first beams",
                List.of(model.site(), settings, model.settings()),
                () -> ShapeCodec.encode(solve(designer)));
    return ShapeCodec.decode(kept, designer, users);
  }

  private List<BeamShape> solve(BeamDesigner designer) {
    long began = System.nanoTime();
    List<BeamShape> shapes =
        IntStream.range(0, initial.size())
            .mapToObj(beam -> designer.refine(beam, initial.get(beam), users))
            .toList();
    LOG.info("Designed {} beams in {} ms", shapes.size(), (System.nanoTime() - began) / 1_000_000);
    return shapes;
  }
}
