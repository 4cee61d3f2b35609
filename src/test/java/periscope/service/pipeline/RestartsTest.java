package periscope.service.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import periscope.detection.Cpi;
import periscope.tracking.track.Track;

/** Wrong stamps, stepped clocks, stale buffers and streams that start again. */
@Tag("long")
class RestartsTest {
  private static final String TARGET =
      "leak_db: 10\ntargets: [{position_m: [5, 170, 55], velocity_mps: [0, -15, 0], snr_db: 25}]\n";

  @ParameterizedTest
  @CsvSource({
    "120, 120, 86400",
    "125, 125, 86400",
    "122, 122, -86400",
    "1, 1, 86400",
    "121, 999, -3600",
    "121, 999, -0.1"
  })
  void aWrongStampOrAClockSetBackCostsNoTrack(int from, int to, double byS) {
    var rig = new Rig(TARGET);
    rig.tamper =
        cpi -> {
          cpi.timeNs += cpi.sequence >= from && cpi.sequence <= to ? Math.round(byS * 1e9) : 0;
          return cpi;
        };
    assertThat(run(rig, 40)).isBetween(1, 2);
    assertThat(rig.reports.subList(25, 40))
        .allSatisfy(
            report ->
                assertThat(report.tracks())
                    .extracting(Track::id)
                    .containsExactly(rig.reports.get(15).tracks().get(0).id()));
    assertThat(rig.reports.get(rig.reports.size() - 1).timeNs() * 1e-9)
        .isCloseTo(2.4 + (to > 240 ? byS : 0), within(1e-6));
  }

  @Test
  void elapsedTimeIgnoresWrongStamps() {
    var elapsed = new Elapsed(1e-9);
    assertThat(
            LongStream.of(0, 5000, 5001, 9999, 5003, 7, 5005, 20, 21, 31)
                .map(stamp -> Math.round(1e9 * elapsed.at(stamp))))
        .containsExactly(0L, 1L, 2L, 5000L, 4L, 5L, 6L, 18L, 19L, 29L);
  }

  @ParameterizedTest
  @CsvSource({"0, 1, adaptive", "0, 120, adaptive", "0, 120, paper", "60, 1, adaptive"})
  void theRangeOffsetIsNotDecidedByTheFirstCpis(int zeroCpis, int staleCpis, String method) {
    String settings = "{radio: {range_offset_m: auto}, detector: {method: " + method + "}}";
    var rig = new Rig(TARGET + "range_offset_m: 37", settings);
    var earlier = new Rig(TARGET + "range_offset_m: 80", settings);
    rig.tamper =
        cpi -> {
          Cpi stale = earlier.next(cpi.beam);
          if (cpi.sequence <= zeroCpis) {
            Arrays.fill(stale.received.array(), (byte) 0);
          }
          return cpi.sequence <= zeroCpis + staleCpis ? stale : cpi;
        };
    assertThat(run(rig, 70)).isEqualTo(zeroCpis);
    Report last = rig.reports.get(rig.reports.size() - 1);
    assertThat(last.rangeOffsetM()).isCloseTo(37, within(0.5));
    // The paper's detector removes no clutter, so its tracks drown in those of the leak.
    double rangeM =
        rig.scene
            .targets()
            .get(0)
            .positionAt(last.timeNs() * 1e-9)
            .minus(rig.configuration.site().originM())
            .norm();
    assertThat(rig.reports.subList(rig.reports.size() - 4, rig.reports.size()))
        .flatExtracting(Report::plots)
        .anyMatch(
            plot ->
                plot.statistic() > 100
                    && plot.rangeRateMps() < -5
                    && Math.abs(plot.rangeM() - rangeM) < 5);
  }

  @Test
  void emptySubcarriersMayHoldNan() throws RefusedException {
    var clean = new Rig(TARGET, "radio: {empty_subcarriers: [0, 16]}");
    var marked = new Rig(TARGET, "radio: {empty_subcarriers: [0, 16]}");
    marked.tamper =
        cpi -> {
          cpi.received.set(cpi.received.index(1, 2, 16), Double.NaN, Double.POSITIVE_INFINITY);
          cpi.streams.set(0, Double.NaN, 0);
          return cpi;
        };
    assertThat(marked.watch(8)).isEqualTo(clean.watch(8));
  }

  /** Returns how many CPIs were refused. */
  private static int run(Rig rig, int scans) {
    int refused = 0;
    for (int i = 0; i < 6 * scans; i++) {
      try {
        rig.processor.process(rig.next(i % 6), rig.plan);
      } catch (RefusedException e) {
        refused++;
      }
    }
    return refused;
  }
}
