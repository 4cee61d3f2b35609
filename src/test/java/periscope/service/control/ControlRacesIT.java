package periscope.service.control;

import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import periscope.Fixtures;
import periscope.Races;
import periscope.config.Configuration;
import periscope.config.YamlFile;
import periscope.site.beam.BeamPlan;

@Tag("long")
class ControlRacesIT {
  private static final Configuration SMALL =
      Fixtures.configuration("{ris: {elements: [2, 2]}, scan: {azimuths_deg: [0]}}");
  private static final BeamPlan FIRST = Fixtures.steered(SMALL, 1);
  private static final BeamPlan SECOND = FIRST.issued(2, true);
  private static final BeamPlan TURNED =
      Fixtures.steered(SMALL.with(YamlFile.parse("", "scan: {azimuths_deg: [15]}")), 3);

  @Test
  void aPlanThatIsInUseOrNewerIsAlwaysFound() {
    Races.check(
        () -> {
          var book = new PlanBook();
          book.add(FIRST);
          book.add(SECOND);
          var found = new boolean[1];
          Races.together(
              () -> book.add(TURNED),
              () -> {
                book.use(book.find(2));
                found[0] = book.find(2) != null && book.find(1) == null;
              });
          Races.expect(
              found[0] && book.find(3) != null,
              "the used plan and the newer one are valid, and the older one is not");
        });
  }

  @Test
  void plansReachTheRadioInOrderAndOnlyOnceTheirPhasesAreLoaded() {
    Races.check(
        () -> {
          var codebooks = new Codebooks();
          var onTheSurface = new AtomicLong();
          var released = new StringBuilder();
          var owner =
              new SurfaceController.Owner() {
                @Override
                public void release(BeamPlan plan) {
                  released
                      .append(plan.id())
                      .append(onTheSurface.get() == (plan.id() == 3 ? 3 : 1) ? " " : " early ");
                }

                @Override
                public void beamReady(long planId, int beam, long waitedNs) {}
              };
          Races.Part load =
              () -> {
                for (Codebooks.Codebook needed;
                    (needed = codebooks.beginLoading()) != null;
                    codebooks.loaded(needed)) {
                  onTheSurface.set(needed.id());
                }
              };
          codebooks.handTo(owner);
          Races.together(
              load,
              () -> {
                codebooks.offer(owner, FIRST);
                codebooks.offer(owner, SECOND);
                codebooks.offer(owner, TURNED);
              });
          load.run();
          Races.expect(released.toString().equals("1 2 3 "), released.toString());
        });
  }
}
