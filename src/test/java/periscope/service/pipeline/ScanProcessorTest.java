package periscope.service.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import periscope.detection.Cpi;
import periscope.dsp.Samples;
import periscope.lab.sim.Quantizer;

class ScanProcessorTest {
  private final Rig rig = new Rig("");

  @Test
  void aScanIsReportedAtItsLastBeamOrElseWhenALaterOneStarts() throws RefusedException {
    for (int beam : new int[] {0, 2, 5, 1, 3, 0}) {
      rig.processor.process(rig.next(beam), rig.plan);
    }
    rig.leap(1);
    rig.processor.process(rig.next(1), rig.plan);
    assertThat(rig.reports).extracting(Report::lastSequence).containsExactly(3L, 5L, 6L);
    assertThat(rig.reports.get(1).timeNs()).isEqualTo(50_000_000);
  }

  @ParameterizedTest
  @CsvSource({"0, DUPLICATE", "-1, TIME_BACKWARDS"})
  void timeMustRise(long stepNs, Fault fault) throws RefusedException {
    Cpi cpi = rig.next(0);
    rig.processor.process(cpi, rig.plan);
    cpi.timeNs += stepNs;
    assertThatThrownBy(() -> rig.processor.process(cpi, rig.plan))
        .isInstanceOfSatisfying(
            RefusedException.class, e -> assertThat(e.fault()).isEqualTo(fault));
  }

  @ParameterizedTest
  @EnumSource(names = {"NOT_FINITE", "ALL_ZERO", "CLIPPED", "OUT_OF_RANGE"})
  void badSamplesAreRefusedAndLeaveNoTrace(Fault fault) throws RefusedException {
    String scene =
        "{leak_db: 10, targets: [{position_m: [5, 100, 42], velocity_mps: [0, -15, 0], snr_db: 20}]}";
    var clean = new Rig(scene);
    var troubled = new Rig(scene);
    for (Rig each : List.of(clean, troubled)) {
      each.watch(8);
    }
    clean.next(0);
    Cpi bad = spoil(troubled.next(0), fault);
    assertThatThrownBy(() -> troubled.processor.process(bad, troubled.plan))
        .isInstanceOfSatisfying(
            RefusedException.class, e -> assertThat(e.fault()).isEqualTo(fault));
    assertThat(troubled.watch(8))
        .isEqualTo(clean.watch(8))
        .last()
        .satisfies(report -> assertThat(report.tracks()).hasSize(1));
  }

  private static Cpi spoil(Cpi cpi, Fault fault) {
    Cpi bad = fault == Fault.CLIPPED ? new Quantizer().toCi16(cpi) : cpi;
    Samples received = bad.received;
    switch (fault) {
      case NOT_FINITE -> received.set(received.count() - 1, Double.NaN, 0);
      case OUT_OF_RANGE -> received.set(7, 1e20, 0);
      default ->
          IntStream.range(0, received.count())
              .forEach(i -> received.set(i, fault == Fault.CLIPPED ? 4 * received.re(i) : 0, 0));
    }
    return bad;
  }
}
