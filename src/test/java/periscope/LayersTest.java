package periscope;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class LayersTest {
  /** A package uses only the rows above its own. docs/architecture.md has the same table. */
  private static final List<String> ROWS =
      List.of(
          "signal.dsp io.cache",
          "site io.arrays",
          "site.beam io.flight",
          "signal.condition",
          "signal.clutter",
          "signal.detect",
          "tracking.track",
          "tracking.fusion",
          "service.pipeline",
          "site.control",
          "config io.wire",
          "service lab.sim lab.chart",
          "site.calibrate",
          "io.replay",
          "signal.waveform io.recording",
          "io.samples io.publish service.monitor lab.study",
          "io.bridge service.server service.cluster lab.score",
          "io.uplink",
          "api",
          "cli");

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("periscope");

  @Test
  void packagesUseOnlyTheRowsAboveThem() {
    for (int row = 0; row < ROWS.size(); row++) {
      for (String own : packages(ROWS.subList(row, row + 1))) {
        String[] forbidden =
            Arrays.stream(packages(ROWS.subList(row, ROWS.size())))
                .filter(other -> !other.equals(own))
                .toArray(String[]::new);
        noClasses()
            .that()
            .resideInAPackage(own)
            .should()
            .dependOnClassesThat()
            .resideInAnyPackage(forbidden)
            .check(CLASSES);
      }
    }
  }

  @Test
  void everyPackageHasARow() {
    assertThat(
            CLASSES.stream()
                .map(type -> type.getPackageName())
                .filter(name -> !name.equals("periscope.proto"))
                .distinct())
        .containsExactlyInAnyOrder(packages(ROWS));
  }

  @Test
  void theRadarItselfKnowsNothingOfThreadsSocketsFormatsOrMetrics() {
    noClasses()
        .that()
        .resideInAnyPackage(
            packages(
                List.of(
                    "signal.dsp site site.beam signal.condition signal.clutter signal.detect",
                    "tracking.track tracking.fusion")))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "java.util.concurrent..",
            "io.netty..",
            "com.lmax..",
            "com.google.protobuf..",
            "periscope.proto..",
            "org.yaml..",
            "io.micrometer..")
        .check(CLASSES);
  }

  private static String[] packages(List<String> rows) {
    return rows.stream()
        .flatMap(row -> Arrays.stream(row.split(" ", -1)))
        .map(name -> "periscope." + name)
        .toArray(String[]::new);
  }
}
