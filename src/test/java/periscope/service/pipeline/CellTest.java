package periscope.service.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import periscope.Fixtures;
import periscope.detection.Cpi;
import periscope.dsp.Samples;

/** Sensing on a cell that chooses its own slots, blocks and beams. */
@Tag("long")
class CellTest {
  private static final String SCENE =
      """
      leak_db: 10
      scatterers: [{position_m: [-14, 48, 32], snr_db: 50}, {position_m: [25, 105, 42], snr_db: 50}]
      targets: [{position_m: [5, 170, 55], velocity_mps: [0, -15, 0], echo: log_normal, from_s: 3, snr_db: %d}]
      cell: {pattern: %s, load: %s}
      """;

  @ParameterizedTest
  @CsvSource({
    "antennas, D, 1, 22",
    "antennas, DDDSU, 0.3, 30",
    "streams, DDDSU, 0.3, 22",
    "streams, DDDSU, 0.3, 50"
  })
  void aTargetIsOneTrack(String sends, String pattern, String load, int snrDb)
      throws RefusedException {
    assertHeldAlone(
        new Rig(SCENE.formatted(snrDb, pattern, load), "base_station: {sends: " + sends + "}"));
  }

  @ParameterizedTest
  @ValueSource(ints = {22, 50})
  void channelEstimatesMayMarkTheirEmptyElementsWithZeros(int snrDb) throws RefusedException {
    var rig =
        new Rig(
            SCENE.formatted(snrDb, "DDDSU", "0.3").replace("from_s: 3", "from_s: 0.5"),
            Fixtures.PLAIN,
            "radio: {symbols: 70, symbol_s: 1.4285714e-4, guard_symbols: 0}");
    rig.tamper =
        cpi -> {
          Samples y = cpi.received;
          Samples x = cpi.streams;
          for (int i = 0; i < y.count(); i++) {
            y.set(i, y.re(i) * x.re(i) + y.im(i) * x.im(i), y.im(i) * x.re(i) - y.re(i) * x.im(i));
          }
          var estimates = new Cpi(y, new Samples());
          estimates.timeNs = cpi.timeNs;
          return estimates;
        };
    assertHeldAlone(rig);
  }

  private static void assertHeldAlone(Rig rig) throws RefusedException {
    assertThat(
            Rig.share(
                rig.watch(120).subList(70, 120),
                report ->
                    report.tracks().size() == 1
                        && Rig.trackOf(rig.scene.targets().get(0), report, 12).isPresent()))
        .isGreaterThan(0.9);
  }
}
