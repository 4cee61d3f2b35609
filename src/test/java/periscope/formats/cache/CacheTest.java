package periscope.formats.cache;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import periscope.Fixtures;
import periscope.config.Configuration;

class CacheTest {
  private static final List<Object> INPUTS = List.of(Fixtures.configuration().site());

  @TempDir Path folder;

  @Test
  void aNumberIsComputedOnceForTheSameSettingsAndBuild() {
    assertThat(cache("a").number("it", INPUTS, () -> 1)).isEqualTo(1);
    assertThat(cache("a").number("it", List.of(Fixtures.configuration().site()), () -> 2))
        .isEqualTo(1);
    assertThat(cache("b").number("it", INPUTS, () -> 3)).isEqualTo(3);
    assertThat(cache("a").number("another", INPUTS, () -> 4)).isEqualTo(4);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "radio: {carrier_hz: 3.6e9}",
        "scan: {range_m: {steps: 61}}",
        "detector: {correct_radio: false}",
        "tracker: {false_alarm_rate: 0.0123}",
        "beams: {method: steer}",
        "base_station: {position_m: [1, 2, 3]}"
      })
  void anySettingChangesTheKey(String change) {
    assertThat(keyOf(Fixtures.configuration(change))).isNotEqualTo(keyOf(Fixtures.configuration()));
  }

  @Property(tries = 40, seed = "1")
  void aDamagedEntryIsComputedAgain(
      @ForAll @IntRange(min = 0, max = 23) int at, @ForAll boolean cut) throws IOException {
    Path home = Files.createTempDirectory("cache");
    var cache = new Cache(home.toString(), "a");
    var unused = cache.numbers("it", List.of(), () -> new double[] {1, 2});
    Path entry;
    try (Stream<Path> files = Files.list(home)) {
      entry = files.findFirst().orElseThrow();
    }
    byte[] bytes = Files.readAllBytes(entry);
    bytes[at] ^= 1;
    Files.write(entry, cut ? Arrays.copyOf(bytes, at) : bytes);
    assertThat(cache.numbers("it", List.of(), () -> new double[] {3, 4})).containsExactly(3, 4);
    assertThat(cache.numbers("it", List.of(), () -> new double[] {5, 6})).containsExactly(3, 4);
    Files.delete(entry);
    Files.delete(home);
  }

  @Test
  void aFolderThatCannotBeWrittenOnlyCostsTime() throws IOException {
    var cache = new Cache(Files.createFile(folder.resolve("file")).toString(), "a");
    assertThat(cache.number("it", INPUTS, () -> 1)).isEqualTo(1);
    assertThat(cache.number("it", INPUTS, () -> 2)).isEqualTo(2);
  }

  private Cache cache(String build) {
    return new Cache(folder.toString(), build);
  }

  private static String keyOf(Configuration of) {
    return Fingerprint.of(List.of(of.site(), of.users(), of.beams(), of.detector(), of.tracker()));
  }
}
