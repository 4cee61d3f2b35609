package periscope.detection.clutter;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.BitSet;
import org.junit.jupiter.api.Test;
import periscope.dsp.Team;

class ClutterMapTest {
  private static final int RANGES = 40;
  private static final int CELL = 5;

  private final ClutterMap map = new ClutterMap(1, RANGES, 0.05, Team.ALONE);

  @Test
  void aMoverThatLingersLeavesNoLevelBehind() {
    watch(320, 1, false);
    watch(400, 10_000, true);
    watch(32, 30, false);

    assertThat(map.level(CELL)).isLessThan(2);
  }

  @Test
  void whatStaysLoudWithoutATrackBecomesTheLevel() {
    watch(320, 1, false);
    watch(400, 10_000, false);

    assertThat(map.level(CELL)).isBetween(9_000f, 12_000f);
  }

  private void watch(int scans, float power, boolean tracked) {
    var movers = new BitSet();
    movers.set(CELL, tracked);
    var powers = new float[RANGES];
    Arrays.fill(powers, 1);
    powers[CELL] = power;
    for (int scan = 0; scan < scans; scan++) {
      map.normalise(powers, 1, new float[RANGES]);
      map.learn(movers, new BitSet(), new BitSet());
    }
  }
}
