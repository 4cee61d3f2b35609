package periscope.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import periscope.Child;
import periscope.Fixtures;

class ManualTest {
  private static final Pattern LINK =
      Pattern.compile("\\]\\((?!https?:)([^)#\\s]*)(?:#([^)]+))?\\)");

  @TempDir Path folder;

  @Test
  void everyLinkLeadsSomewhere() throws IOException {
    try (Stream<Path> docs = Files.walk(Path.of("docs"))) {
      for (Path page :
          Stream.concat(docs, Stream.of(Path.of("README.md")))
              .filter(file -> file.toString().endsWith(".md"))
              .toList()) {
        for (Matcher link = LINK.matcher(Files.readString(page)); link.find(); ) {
          Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
          assertThat(target).as(page + link.group()).exists();
          if (link.group(2) != null) {
            assertThat(
                    Files.readAllLines(target).stream()
                        .filter(line -> line.startsWith("#"))
                        .map(
                            title ->
                                title
                                    .toLowerCase(Locale.ROOT)
                                    .replaceAll("[^\\w -]", "")
                                    .strip()
                                    .replace(' ', '-')))
                .as(page + link.group())
                .contains(link.group(2));
          }
        }
      }
    }
  }

  @Test
  void theTutorialsCommandsFindItsTarget() throws Exception {
    String step = Files.readString(Path.of("docs/tutorial.md")).split("\n## ", -1)[2];
    String[] blocks = step.split("```", -1);
    Child.run(
        Fixtures.python("numpy"),
        "-c",
        "import os, sys; os.chdir(sys.argv[1])" + blocks[1].substring("python".length()),
        folder.toString());
    var out = new StringWriter();
    for (String command : blocks[3].lines().skip(1).toList()) {
      String[] words =
          Arrays.stream(command.split(" ", -1))
              .skip(1)
              .map(word -> word.matches(".*\\.(npy|png)") ? folder.resolve(word).toString() : word)
              .toArray(String[]::new);
      assertThat(Main.run(new PrintWriter(out, true), new PrintWriter(out, true), words))
          .as(out.toString())
          .isZero();
    }

    assertThat(out.toString()).doesNotContain("Warning");
    String last = out.toString().substring(out.toString().lastIndexOf("track #"));
    String promised = blocks[5].substring(blocks[5].indexOf("track #")).strip();
    assertThat(last.replaceAll("[\\d.]+", "")).startsWith(promised.replaceAll("[\\d.]+", ""));
    // The last digits differ between the vector and the scalar kernels.
    assertThat(Arrays.copyOf(numbers(last), numbers(promised).length))
        .containsExactly(numbers(promised), within(0.2));
    assertThat(folder.resolve("tracks.png")).isNotEmptyFile();
  }

  private static double[] numbers(String text) {
    return Pattern.compile("-?\\d+(\\.\\d+)?")
        .matcher(text)
        .results()
        .mapToDouble(number -> Double.parseDouble(number.group()))
        .toArray();
  }
}
