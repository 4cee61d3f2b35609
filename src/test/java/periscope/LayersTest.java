package periscope;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;

class LayersTest {
  /** A folder uses only those before it. docs/architecture.md has the same table. */
  private static final List<String> LAYERS =
      List.of(
          "dsp",
          "site",
          "formats",
          "detection",
          "tracking",
          "config",
          "service",
          "sources",
          "lab",
          "api",
          "cli");

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("periscope");

  @Test
  void aLayerUsesOnlyThoseBeforeIt() {
    for (int layer = 0; layer < LAYERS.size() - 1; layer++) {
      noClasses()
          .that()
          .resideInAnyPackage(packages(LAYERS.subList(layer, layer + 1)))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(packages(LAYERS.subList(layer + 1, LAYERS.size())))
          .check(CLASSES);
    }
  }

  @Test
  void everyFolderIsALayer() {
    assertThat(
            CLASSES.stream()
                .map(type -> type.getPackageName().split("\\.", -1)[1])
                .filter(name -> !name.equals("proto"))
                .distinct())
        .containsExactlyInAnyOrderElementsOf(LAYERS);
  }

  @Test
  void theRadarItselfKnowsNothingOfThreadsSocketsFormatsOrMetrics() {
    noClasses()
        .that()
        .resideInAnyPackage(packages(List.of("dsp", "site", "detection", "tracking")))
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

  private static String[] packages(List<String> layers) {
    return layers.stream().map(name -> "periscope." + name + "..").toArray(String[]::new);
  }
}
