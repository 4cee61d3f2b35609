package periscope.site.beam;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.ZMatrixRMaj;
import org.jspecify.annotations.Nullable;
import periscope.site.ScanGrid;
import periscope.site.Site;

/**
 * Designs beam shapes, and turns shapes and users' beams into plans.
 *
 * <p>It holds working memory, so each thread has its own; they share the {@link DesignModel}.
 */
public final class BeamDesigner {
  /** A compromise is designed again once the users' movement has cost it this much. */
  private static final double DRIFT_DB = 0.75;

  private final DesignModel model;
  private final Site site;
  private final List<Objective> coarse;
  private final List<Objective> fine;
  private @Nullable Excitation excitation;

  public BeamDesigner(DesignModel model) {
    this(model, () -> {});
  }

  /**
   * Makes a designer that calls back every tenth of a millisecond or so, to give way to other work.
   */
  public BeamDesigner(DesignModel model, Runnable giveWay) {
    this.model = model;
    this.site = model.site;
    coarse = objectives(model.coarse, giveWay);
    fine = objectives(model.fine, giveWay);
  }

  private List<Objective> objectives(List<Objective.Region> regions, Runnable giveWay) {
    ScanGrid scan = site.scan();
    List<BandField> bands =
        IntStream.range(0, model.aperture.bands.size())
            .mapToObj(i -> new BandField(model.aperture, i))
            .toList();
    return IntStream.range(0, scan.beams())
        .mapToObj(
            beam ->
                new Objective(
                    model.aperture,
                    model.ownReturn,
                    bands,
                    regions,
                    scan.direction(beam),
                    scan.subvolume(beam),
                    giveWay))
        .toList();
  }

  public DesignModel model() {
    return model;
  }

  /** Returns shapes at once: steered beams, or the user's own codebook. */
  public List<BeamShape> initial(UserBeams users) {
    List<SurfacePattern> codebook = model.settings.codebook();
    boolean isFinal = model.settings.method() == BeamSettings.Method.STEER;
    return IntStream.range(0, site.scan().beams())
        .mapToObj(
            beam -> {
              DesignProblem problem = problem(beam, users);
              return shape(
                  beam,
                  codebook.isEmpty() ? problem.steered() : problem.matched(codebook.get(beam)),
                  isFinal);
            })
        .toList();
  }

  /** Returns the finished plan for these users, designed from nothing. */
  public BeamPlan design(UserBeams users) {
    List<BeamShape> initial = initial(users);
    return plan(
            IntStream.range(0, initial.size())
                .mapToObj(beam -> refine(beam, initial.get(beam), users))
                .toList(),
            users)
        .issued(1, true);
  }

  /** For comparison on a discrete surface: the best free phases, only rounded to its states. */
  public BeamPlan roundedAtTheEnd(UserBeams users) {
    return plan(
        IntStream.range(0, site.scan().beams())
            .mapToObj(
                beam -> {
                  DesignProblem problem = problem(beam, users);
                  Candidate free = new OptimizingSolver(problem).withFreePhases();
                  return shape(
                      beam,
                      problem.matched(
                          SurfacePattern.nearest(free.pattern().phasesRad(), problem.states())),
                      true);
                })
            .toList(),
        users);
  }

  /** Returns a better shape by the configured method, starting warm where there is a design. */
  public BeamShape refine(int beam, BeamShape from, UserBeams users) {
    DesignProblem problem = problem(beam, users);
    boolean movePhases = model.settings.codebook().isEmpty();
    Candidate start = from.candidate;
    Candidate better =
        switch (model.settings.method()) {
          case STEER -> start;
          case PAPER -> new PaperSolver(problem, start, movePhases).solve();
          case OPTIMIZE -> {
            var solver = new OptimizingSolver(problem);
            if (!movePhases) {
              yield solver.feedsOnly(start);
            }
            yield from.designed ? solver.warm(start) : solver.cold();
          }
        };
    return better.pattern().equals(start.pattern())
        ? new BeamShape(better, from.reflection, true)
        : shape(beam, better, true);
  }

  /** Says whether a shape, which became this beam under the newest channels, is worth refining. */
  public boolean needsRefining(BeamShape shape, Beam beam) {
    if (model.settings.method() == BeamSettings.Method.STEER) {
      return false;
    }
    if (!shape.designed) {
      return true;
    }
    for (int i = 0; i < beam.levels().size(); i++) {
      double designedDb = shape.candidate.levels().get(i).excessDb();
      double allowedDb =
          designedDb <= Candidate.ACCEPT_DB ? Candidate.ACCEPT_DB : designedDb + DRIFT_DB;
      if (beam.levels().get(i).excessDb() > allowedDb) {
        return true;
      }
    }
    return false;
  }

  /** Returns the shape as a stand-in, so that the next refinement starts cold. For new guards. */
  public static BeamShape outdated(BeamShape shape) {
    return new BeamShape(shape.candidate, shape.reflection, false);
  }

  /** Returns the plan that these shapes give for these users. It has no id yet. */
  public BeamPlan plan(List<BeamShape> shapes, UserBeams users) {
    var beams = new ArrayList<Beam>();
    for (int i = 0; i < shapes.size(); i++) {
      DesignProblem problem = problem(i, users);
      Candidate was = shapes.get(i).candidate;
      Candidate now = problem.judge(was.pattern(), was.feeds(), was.beta());
      Precoder precoder = problem.excitation().precoder(now.feeds());
      beams.add(
          new Beam(
              problem.pointing(),
              now.pattern(),
              precoder,
              shapes.get(i).reflection.signature(precoder),
              now.gainDb(),
              now.levels()));
    }
    double sumRate = SumRate.bits(site.radio(), users.channels(), beams, users.shares());
    return new BeamPlan(
        0, List.copyOf(beams), users.shares(), sumRate, users.channels().id(), false);
  }

  /**
   * Returns a beam's levels on a surface whose elements respond so, as I, Q pairs, and not as
   * planned.
   */
  List<Level> levelsWith(BeamPlan plan, int beam, double[] response) {
    var covariance = new ZMatrixRMaj[model.aperture.bands.size()];
    Arrays.setAll(
        covariance,
        band ->
            PatternMap.covariance(
                model.aperture, band, plan.beams().get(beam).precoder(), plan.shares()));
    fine.get(beam).value(response, covariance, 0);
    return fine.get(beam).levels();
  }

  DesignProblem problem(int beam, UserBeams users) {
    if (excitation == null || !excitation.users.equals(users)) {
      excitation = new Excitation(model.aperture, users);
    }
    return new DesignProblem(
        model.aperture,
        excitation,
        coarse.get(beam),
        fine.get(beam),
        site.scan().direction(beam),
        site.surface().orElseThrow().states());
  }

  BeamShape shape(int beam, Candidate candidate, boolean designed) {
    return new BeamShape(
        candidate,
        new Reflection(site, model.link, candidate.pattern(), site.scan().direction(beam)),
        designed);
  }
}
