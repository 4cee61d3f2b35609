package periscope.lab.calibrate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.lab.sim.Scene;
import periscope.lab.sim.Sky;
import periscope.proto.RadioProto;
import periscope.service.Service;
import periscope.service.Sites;
import periscope.service.Tap;
import periscope.service.TestRadio;
import periscope.service.TestService;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.SiteState;
import periscope.service.pipeline.Slot;
import periscope.service.recording.Recorder;
import periscope.service.recording.Recording;
import periscope.service.replay.Replays;
import periscope.service.watch.SiteWatch;
import periscope.service.watch.Sounding;
import periscope.site.Direction;
import periscope.site.SurfaceLink;
import periscope.site.beam.BeamDesigner;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.DesignModel;
import periscope.site.beam.Tolerance;
import periscope.site.beam.UserBeams;

@Timeout(120)
class CalibrationTest {
  private static final String BUILT =
      "built: {station_m: [-1.43, 1.57, 24.93], chains_db: 1, chains_deg: 180, dead_elements: [5, 14]%s}\n";
  private static final String RADIO =
      "leak_db: 10\nscatterers: [{position_m: [25, 105, 42], snr_db: 45}]\n"
          + "radio: {phase_noise_deg: 5, phase_jumps: true, frequency_offset_hz: 400, timing_jitter_s: 2e-9, slips: 0.05, gain_steps_db: 1, tones: {count: 1, power_db: 20}, bursts: {count: 2, power_db: 20}}";
  private static final String SMALL =
      "{ris: {elements: [6, 5]}, radio: {symbols: 32}, base_station: {tx_elements: [4, 2]}, beams: {method: steer}}";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{}",
        "ris: {states: [{gain_db: -1, phase_deg: 20}, {gain_db: -4, phase_deg: 170}]}"
      })
  void aSiteIsFoundAsItWasBuiltThroughAFaultyRadio(String surface) throws Exception {
    Configuration drawn = Fixtures.configuration(SMALL, surface);
    Scene scene = Fixtures.scene(BUILT.formatted("") + RADIO);
    Findings findings = calibrate(drawn, BUILT.formatted("") + RADIO);
    assertThat(findings.trouble()).isEmpty();
    assertThat(findings.built().deadElements()).containsExactly(5, 14);
    // So small a surface knows the station's direction far better than its distance.
    Direction truth =
        Direction.of(
            scene.built().orElseThrow().station().positionM().minus(drawn.site().originM()));
    assertThat(
            Direction.of(findings.station().positionM().minus(drawn.site().originM()))
                .unit()
                .minus(truth.unit())
                .norm())
        .isLessThan(Math.toRadians(0.7));

    new CalibrationFiles(drawn, findings).write(folder, drawn, Optional.empty());
    assertThat(
            new ObjectMapper()
                .readTree(folder.resolve("calibration.json").toFile())
                .get("gain_won_db")
                .asDouble())
        .isGreaterThan(10);
    Configuration found = Configuration.load(folder.resolve("site.yaml"));
    assertThat(watched(found, scene)).isEqualTo(SiteState.MATCHES);
    assertThat(watched(found, Fixtures.scene(BUILT.formatted(", stuck: true") + RADIO)))
        .isEqualTo(SiteState.NOT_SWITCHING);
    // Another seed gives the chains other phases, as a radio that was restarted has.
    assertThat(watched(found, scene.with(scene.seed() + 1, List.of())))
        .isIn(SiteState.MISMATCH, SiteState.NOT_SWITCHING);
    assertThat(watched(found, Fixtures.scene(BUILT.formatted("").replace("-1.43", "-0.4") + RADIO)))
        .isEqualTo(SiteState.MISMATCH);
  }

  @Test
  void aSurfaceThatDoesNotSwitchGivesAPoorFitAndNoSite() throws Exception {
    Configuration drawn = Fixtures.configuration(SMALL);
    Findings findings = calibrate(drawn, BUILT.formatted(", stuck: true") + RADIO);
    assertThat(findings.trouble()).get().asString().contains("switch");
    new CalibrationFiles(drawn, findings).write(folder, drawn, Optional.empty());
    assertThat(folder.resolve("site.yaml")).doesNotExist();
    assertThat(folder.resolve("report.html")).content().contains("poor");
  }

  @Test
  void optimisedBeamsKeepTheirLimitsAroundDeadElementsAndToleranceRaisesThem() {
    Configuration site =
        Fixtures.configuration(
            "{scan: {azimuths_deg: [-11.25]}, ris: {dead_elements: [9, 30, 52]}}");
    var designer = new BeamDesigner(DesignModel.of(site.site(), site.beams()));
    BeamPlan plan = designer.design(UserBeams.configured(site.site(), site.users()));
    assertThat(plan.warnings()).isEmpty();
    assertThat(plan.patterns().get(0).phasesRad()[30]).isZero();
    double idealDb = plan.beams().get(0).levels().get(1).levelDb();
    assertThat(new Tolerance(0, 0).levelsDb(designer, plan, 0)[1]).isCloseTo(idealDb, within(0.05));
    assertThat(new Tolerance(1, 15).levelsDb(designer, plan, 0)[1])
        .isBetween(idealDb + 3, idealDb + 15);
  }

  /** The radio waits for each plan, so that the seed alone decides which faults meet a pattern. */
  private static Findings calibrate(Configuration drawn, String scene) throws Exception {
    int patterns = new Patterns(drawn.site()).count();
    var heard = new AtomicInteger();
    var calibrator =
        new Calibrator(drawn.site(), share -> heard.set((int) Math.round(share * patterns)));
    var taken = new LinkedBlockingQueue<Integer>();
    Tap afterCalibrator =
        new Tap() {
          @Override
          public void onCpi(Slot slot) {
            taken.add(heard.get());
          }
        };
    var registry = new SimpleMeterRegistry();
    try (var sites = new Sites(drawn);
        var service =
            new Service(
                sites,
                Service.Options.local(),
                registry,
                new Faults(registry, ""),
                List.of(calibrator, sensor -> afterCalibrator));
        var radio = new TestRadio(drawn, service.port())) {
      radio.hello("north").watching(scene);
      for (int plannedUpTo = 0; !calibrator.findings().isDone(); ) {
        radio.sendCpis(1);
        if (Fixtures.next(taken) == plannedUpTo && plannedUpTo < patterns) {
          radio.use(Fixtures.next(radio.plans));
          plannedUpTo += drawn.site().scan().beams();
        }
      }
      return calibrator.findings().get();
    }
  }

  private static SiteState watched(Configuration found, Scene scene) {
    BeamPlan plan = Fixtures.steered(found, 1);
    Sky sky = Fixtures.sky(found, scene, plan);
    int[] subcarriers = Sounding.subcarriers(found.site().radio());
    return SiteWatch.judge(
        found.site(),
        SurfaceLink.of(found.site()),
        plan,
        IntStream.range(0, 6)
            .mapToObj(beam -> new Sounding(sky.dwell(plan, beam, 0.01 * beam), subcarriers))
            .toList());
  }

  @Test
  void aReplayDoubtsTheSameScansAsTheService() throws Exception {
    Configuration drawn = Fixtures.configuration(SMALL, "ris: {return_db: 60}");
    var live = new ArrayList<RadioProto.ScanReport>();
    try (var recorder = new Recorder(folder, Long.MAX_VALUE, false);
        var test =
            new TestService(
                Service.Options.local(),
                List.of(recorder, SiteWatch::of),
                SMALL,
                "ris: {return_db: 60}")) {
      live.addAll(
          test.radio("north")
              .watching(
                  "targets: [{position_m: [5, 120, 46], velocity_mps: [0, -5, 0], snr_db: 25}]")
              .scan((int) (3.5 / drawn.site().scanS())));
    }

    assertThat(live.get(live.size() - 1).getTracks(0).getDoubt()).isNotEmpty();
    assertThat(Replays.reports(Recording.takes(folder).get(0))).isEqualTo(live);
  }
}
