package periscope.service.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.function.UnaryOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import periscope.Fixtures;
import periscope.detection.Cpi;
import periscope.dsp.Samples;

/** What the stages have seen, and in which units, does not decide what they find later. */
class NoLatchTest {
  private static final String STREET =
      """
      scatterers:
        - {position_m: [0, 60, 0], snr_db: 50}
        - {position_m: [0, 110, 0], snr_db: 45}
        - {position_m: [0, 170, 0], snr_db: 40}
      targets: [{position_m: [0, 190, 0], velocity_mps: [0, -12, 0], snr_db: 25}]
      """;

  private static final int SETTLING_SCANS = 150;

  private static final int SCANS_TO_GIVE_UP_A_SCENE = 3;

  enum Fault {
    LOUDER,
    QUIETER,
    A_LITTLE_LOUDER,
    A_LITTLE_QUIETER,

    RANDOM_PHASES,
    NOISE_BURST
  }

  @Property(tries = 8, seed = "1")
  void tracksDoNotDependOnTheUnitsOrTheCommonPhase(
      @ForAll @IntRange(min = -60, max = 120) int levelDb,
      @ForAll @IntRange(min = 0, max = 359) int phaseDeg)
      throws RefusedException {
    List<Report> plain = rig().watch(SETTLING_SCANS);
    Rig rig = rig();
    rig.tamper = cpi -> times(cpi, Math.pow(10, levelDb / 20.0), () -> Math.toRadians(phaseDeg));
    List<Report> scaled = rig.watch(SETTLING_SCANS);
    assertThat(plain.get(SETTLING_SCANS - 1).tracks()).hasSize(1);
    for (int scan = 0; scan < SETTLING_SCANS; scan++) {
      assertThat(scaled.get(scan).tracks())
          .zipSatisfy(
              plain.get(scan).tracks(),
              (one, other) -> {
                assertThat(one.id()).isEqualTo(other.id());
                assertThat(one.positionM().minus(other.positionM()).norm()).isLessThan(0.05);
              });
    }
  }

  @Property(tries = 40, seed = "1")
  void aWindowAfterAPassingFaultTheMoverIsTheOnlyTrack(
      @ForAll Fault fault, @ForAll @IntRange(min = 1, max = 24) int scans) throws RefusedException {
    Rig rig = rig();
    rig.watch(SETTLING_SCANS);
    var random = new SplittableRandom(scans);
    rig.tamper =
        cpi ->
            switch (fault) {
              case LOUDER -> times(cpi, 100, () -> 0);
              case A_LITTLE_LOUDER -> times(cpi, 5, () -> 0);
              case A_LITTLE_QUIETER -> times(cpi, 0.2, () -> 0);
              case QUIETER -> times(cpi, 0.01, () -> 0);

              case RANDOM_PHASES -> times(cpi, 1, () -> random.nextDouble(2 * Math.PI));
              case NOISE_BURST -> times(cpi, 100, () -> random.nextDouble(2 * Math.PI));
            };
    rig.watch(scans);
    rig.tamper = UnaryOperator.identity();
    rig.watch(SCANS_TO_GIVE_UP_A_SCENE + rig.configuration.tracker().scans());
    List<Report> after = rig.watch(60);
    double share =
        Rig.share(
            after,
            report ->
                report.tracks().size() == 1
                    && Rig.trackOf(rig.scene.targets().get(0), report, 3).isPresent());
    assertThat(share).as("%s for %d scans", fault, scans).isOne();
  }

  private static Rig rig() {
    return new Rig(STREET, Fixtures.PLAIN);
  }

  private static Cpi times(Cpi cpi, double gain, DoubleSupplier phaseRad) {
    Samples samples = cpi.received;
    for (int i = 0; i < samples.count(); i++) {
      double rad = phaseRad.getAsDouble();
      double re = gain * Math.cos(rad);
      double im = gain * Math.sin(rad);
      samples.set(
          i,
          (float) (samples.re(i) * re - samples.im(i) * im),
          (float) (samples.re(i) * im + samples.im(i) * re));
    }
    return cpi;
  }
}
