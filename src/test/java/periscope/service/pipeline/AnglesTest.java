package periscope.service.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import periscope.Fixtures;
import periscope.detection.Plot;

class AnglesTest {
  private static final String ROW_OF_EIGHT =
      """
      base_station: {rx_elements: [8, 1]}
      scan: {azimuths_deg: [-45, -30, -15, 0, 15, 30, 45], elevations_deg: [0], subvolume_deg: [15, 20]}
      """;

  @ParameterizedTest
  @CsvSource({"35, 12.3, 0.3", "35, -41, 0.4", "20, 2.5, 1.5"})
  void aPlotsAzimuthIsAsGoodAsItSays(double snrDb, double azimuthDeg, double mostErrorDeg)
      throws RefusedException {
    var rig = new Rig("targets: [" + body(azimuthDeg, snrDb) + "]", Fixtures.PLAIN, ROW_OF_EIGHT);
    var errors = new DoubleSummaryStatistics();
    var surprises = new DoubleSummaryStatistics();
    for (Report report : rig.watch(120).subList(20, 120)) {
      Plot plot = Collections.max(report.plots(), Comparator.comparingDouble(Plot::power));
      // The echo fades now and then, and the strongest plot is then noise.
      if (plot.power() < Math.pow(10, snrDb / 10) / 5) {
        continue;
      }
      errors.accept(Math.pow(plot.azimuthDeg() - azimuthDeg, 2));
      surprises.accept(Math.pow((plot.azimuthDeg() - azimuthDeg) / plot.azimuthSigmaDeg(), 2));
    }
    assertThat(Math.sqrt(errors.getAverage())).isLessThan(mostErrorDeg);
    assertThat(Math.sqrt(surprises.getAverage())).isBetween(0.5, 1.4);
  }

  @ParameterizedTest
  @CsvSource({"-20, 25", "0, 12"})
  void twoBodiesInOneCellAreTwoPlots(double leftDeg, double rightDeg) throws RefusedException {
    var rig =
        new Rig(
            "targets: [" + body(leftDeg, 35) + ", " + body(rightDeg, 32) + "]",
            Fixtures.PLAIN,
            ROW_OF_EIGHT);
    List<Report> reports = rig.watch(60).subList(20, 60);
    for (double azimuthDeg : new double[] {leftDeg, rightDeg}) {
      assertThat(
              Rig.share(
                  reports,
                  report ->
                      report.plots().stream()
                          .anyMatch(
                              plot ->
                                  plot.statistic() > 30
                                      && Math.abs(plot.azimuthDeg() - azimuthDeg) < 2)))
          .isGreaterThan(0.8);
    }
  }

  private static String body(double azimuthDeg, double snrDb) {
    double x = Math.sin(Math.toRadians(azimuthDeg));
    double y = Math.cos(Math.toRadians(azimuthDeg));
    return String.format(
        Locale.ROOT,
        "{position_m: [%f, %f, 0], velocity_mps: [%f, %f, 0], snr_db: %f}",
        150 * x,
        150 * y,
        -15 * x,
        -15 * y,
        snrDb);
  }
}
