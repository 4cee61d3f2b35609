package periscope.tracking.fusion;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SequencerTest {
  private static final long MS = 1_000_000;

  private final List<String> out = new ArrayList<>();
  private final Sequencer<String> sequencer =
      new Sequencer<>(
          Map.of("a", 60 * MS, "b", 60 * MS, "c", 60 * MS),
          Duration.ofMillis(250),
          new Sequencer.Sink<>() {
            @Override
            public void inOrder(String item) {
              out.add(item);
            }

            @Override
            public void outOfStep(String item, long byNs) {
              out.add("not " + item.charAt(0));
            }
          });

  @Test
  void scansThatArriveLateAreFusedInTheOrderOfTheirOwnTime() {
    for (long time = 0; time < 1200; time += 60) {
      offer("a", time + 120, time);
      offer("b", time + 140, time);
      offer("c", time + 40, time);
    }

    assertThat(out)
        .hasSizeGreaterThan(54)
        .map(item -> Long.parseLong(item.substring(1)))
        .isSorted();
  }

  @Test
  void aSilentSensorIsWaitedForOnceAndNoLonger() {
    offer("c", 0, 0);
    offer("b", 100, 0);
    offer("a", 100, 0);
    sequencer.advance(249 * MS);
    assertThat(out).containsExactly("c0");

    sequencer.advance(250 * MS);
    offer("b", 160, 320);
    offer("a", 160, 320);

    assertThat(out).containsExactly("c0", "a100", "b100", "b160", "a160");
  }

  @Test
  void aSensorThatHasLeftIsNotWaitedFor() {
    offer("a", 100, 0);
    sequencer.leave("b", 0);
    sequencer.leave("c", 0);

    assertThat(out).containsExactly("a100");
  }

  @ParameterizedTest
  @ValueSource(longs = {-3_600_000, 3_600_000})
  void oneWrongClockIsLeftOutAndALeapOfAllIsFollowed(long leapMs) {
    for (long time = 0; time < 6000; time += 60) {
      long all = 7_200_000 + time + (time >= 4020 ? leapMs : 0);
      offer("a", all, time);
      offer("b", all + 20, time);
      offer("c", 7_200_040 + time + (time >= 1020 ? leapMs : 0), time);
      if (time == 3960) {
        assertThat(out).doesNotContain("not a", "not b").contains("not c", "a" + (all - 120));
        assertThat(sequencer.inStep("c", time * MS)).isFalse();
      }
    }

    assertThat(out).contains("a" + (7_205_820 + leapMs), "c" + (7_205_860 + leapMs));
    assertThat(sequencer.inStep("c", 6000 * MS)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(longs = {400, 700, 5000, 3_600_000, -700})
  void aWrongClockThatCameFirstOrOutlastsAStallNeverKeepsThePicture(long offMs) {
    for (long time = 0; time < 9000; time += 60) {
      offer("c", 9_000_040 + time + offMs, time);
      if (time == 2040) {
        out.clear();
      }
      // The good two start late, and later stall for 0.4 s.
      for (long due = time == 4440 ? 4020 : time;
          due <= time && time >= 900 && (time < 4020 || time >= 4440);
          due += 60) {
        offer("a", 9_000_000 + due, time);
        offer("b", 9_000_020 + due, time);
      }
    }

    assertThat(out)
        .contains("not c", "a9004020", "b9008840")
        .allMatch(item -> item.matches("not c|[ab].*"));
  }

  @ParameterizedTest
  @ValueSource(longs = {700, 3_600_000, -700})
  void aGoodClockIsNotBlamedWhileTheThirdIsStillStarting(long offMs) {
    for (long time = 0; time < 3000; time += 60) {
      offer("c", 9_000_040 + time + offMs, time);
      if (time >= 300) {
        offer("a", 9_000_000 + time, time);
      }
      if (time >= 900) {
        offer("b", 9_000_020 + time, time);
      }
    }

    assertThat(out).contains("not c", "a9000300", "b9002840").doesNotContain("not a", "not b");
  }

  @Test
  void aTieThatNobodyBreaksIsDecidedAfterASecond() {
    for (long time = 0; time < 3000; time += 60) {
      offer("c", 9_000_700 + time, time);
      if (time >= 300) {
        offer("a", 9_000_000 + time, time);
      }
    }

    assertThat(out).contains("not a", "c9003280");
  }

  private void offer(String source, long timeMs, long wallMs) {
    sequencer.offer(source, timeMs * MS, source + timeMs, wallMs * MS);
  }
}
