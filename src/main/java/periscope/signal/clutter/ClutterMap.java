package periscope.signal.clutter;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.Stream;
import periscope.signal.dsp.Quantiles;
import periscope.signal.dsp.Team;

/**
 * Learns how loud each cell of one beam's map usually is (clutter-map CFAR; Nitzberg, 1986).
 *
 * <p>It averages blocks of scans, and remembers about 250 scans. A change that spans many ranges is
 * the floor's, and is followed at once. A single cell that turns loud may be a target that has
 * stopped, so it becomes clutter only after a long patience, and never while a known mover is in
 * it. Cells are [range rate][range], in units of the noise.
 */
public final class ClutterMap {
  /** The first blocks are short, so that an uneven floor is known early. */
  public static final int FEWEST_SCANS_IN_BLOCK = 4;

  /** About a second at the default site; a block's mean is then good to a quarter. */
  private static final int MOST_SCANS_IN_BLOCK = 16;

  /** Knows a cell's level to 5%, and with its neighbours to 2%. */
  private static final int MEMORY_SCANS = 256;

  /** A neighbourhood in range reaches this many resolution cells each way. */
  private static final int REACH = 4;

  private static final int NEIGHBOURS = 2 * REACH + 1;

  /** Noise puts most of a neighbourhood this far off once in 1e5. */
  private static final double SHIFT_SIGMAS = 1.8;

  /** Noise makes a cell this loud in about one block of 700. */
  private static final double LOUD_SIGMAS = 3;

  /** Levels closer than this are one, so an even floor costs no CFAR loss. */
  private static final double SAME_SIGMAS = 3.5;

  // What is loud from the start is clutter after the least patience. The longer a cell has been
  // seen quiet, the longer it is waited for, up to the most.
  private static final int LEAST_PATIENCE_SCANS = 48;
  private static final double LEAST_PATIENCE_S = 3;
  private static final int MOST_PATIENCE_IN_LEAST = 5;

  private static final float LEAST_LEVEL = 1e-6f;

  /** A few trees cover a few hundredths of a map; more than this is a restless scene. */
  private static final double UNEVEN_SHARE = 0.1;

  // The map's common level is a clipped mean, taken again at its own result until that stands.
  private static final float CLIP = 3;
  private static final double SETTLED = 0.2;
  private static final int MOST_ROUNDS = 20;

  /** These know the common level to under 1%. */
  private static final int MOST_CELLS_LOOKED_AT = 30_000;

  private final int ranges;
  private final int stride;
  private final int leastPatience;
  private final float[] level;
  private final float[] mean;
  private final float[] block;
  private final float[] loudMean;
  private final int[] loudScans;
  private final Team team;
  private final Scratch[] scratches;
  private final Team.Task rowTask = this::updateRow;
  private final int[] unevenInRow;

  // What noise alone gives a cell that is pooled with so many pairs of neighbours.
  private final float[] quietest = new float[REACH + 1];
  private final float[] loudest = new float[REACH + 1];

  private final BitSet trackedInBlock = new BitSet();
  private final BitSet likelyInBlock = new BitSet();
  private int scansInBlock;
  private int age;
  private int unevenCells;

  /** The working memory of one member of the team. */
  private final class Scratch {
    final float[] ratios = new float[ranges];
    final float[] shifts = new float[ranges];
    final float[] sorted = new float[NEIGHBOURS];
  }

  /** A resolution cell in range is {@code stride} cells of the map. */
  public ClutterMap(int rates, int ranges, int stride, double scanS, Team team) {
    this.team = team;
    unevenInRow = new int[rates];
    this.ranges = ranges;
    this.stride = stride;
    leastPatience = (int) Math.min(1e6, Math.max(LEAST_PATIENCE_SCANS, LEAST_PATIENCE_S / scanS));
    level = new float[rates * ranges];
    mean = new float[level.length];
    block = new float[level.length];
    loudMean = new float[level.length];
    loudScans = new int[level.length];
    scratches = Stream.generate(Scratch::new).limit(team.size()).toArray(Scratch[]::new);
    Arrays.fill(level, 1);
    Arrays.fill(mean, 1);
  }

  public void levels(float[] into) {
    System.arraycopy(level, 0, into, 0, level.length);
  }

  /** Says whether what was loud from the start has had the time to leave. */
  public boolean mature() {
    return age >= leastPatience;
  }

  /** Says whether a good part of the map has a level of its own. */
  public boolean uneven() {
    return unevenCells > UNEVEN_SHARE * level.length;
  }

  /** Returns how many times a map, once scaled, lies above the levels; targets count little. */
  public double ratio(float[] power, double scale) {
    int step = (level.length / MOST_CELLS_LOOKED_AT) | 1;
    double ratio = 1;
    for (int round = 0; round < MOST_ROUNDS; round++) {
      float factor = (float) (scale / ratio);
      double sum = 0;
      for (int cell = 0; cell < level.length; cell += step) {
        float contrast = power[cell] * factor / level[cell];
        sum += contrast < CLIP ? contrast : CLIP;
      }
      double change =
          Math.max(LEAST_LEVEL, sum / Math.ceil((double) level.length / step) / -Math.expm1(-CLIP));
      ratio *= change;
      if (Math.abs(change - 1) < SETTLED) {
        break;
      }
    }
    return ratio;
  }

  /** Returns the level of a cell's neighbourhood in range, whatever that of the cell itself. */
  public float floorAround(int cell) {
    return medianAround(cell - cell % ranges, cell % ranges, scratches[0].sorted);
  }

  /**
   * Takes a scan's map, and says whether the levels changed.
   *
   * @param tracked the ranges at which a known mover is
   * @param likely those at which a loud cell is learned only when the patience is over
   */
  public boolean learn(float[] power, BitSet tracked, BitSet likely) {
    likelyInBlock.or(likely);
    for (int cell = 0; cell < block.length; cell++) {
      block[cell] += power[cell];
    }
    trackedInBlock.or(tracked);
    if (++scansInBlock < Math.max(FEWEST_SCANS_IN_BLOCK, Math.min(MOST_SCANS_IN_BLOCK, age))) {
      return false;
    }
    age = Math.min(age + scansInBlock, Integer.MAX_VALUE / 2);
    unevenCells = 0;
    for (int pairs = 0; pairs <= REACH; pairs++) {
      double looks = (2.0 * pairs + 1) * Math.min(age, 2 * MEMORY_SCANS);
      quietest[pairs] = (float) Quantiles.ofMeanPower(looks, -SAME_SIGMAS);
      loudest[pairs] = (float) Quantiles.ofMeanPower(looks, SAME_SIGMAS);
    }
    team.run(unevenInRow.length, rowTask);
    for (int uneven : unevenInRow) {
      unevenCells += uneven;
    }
    Arrays.fill(block, 0);
    trackedInBlock.clear();
    likelyInBlock.clear();
    scansInBlock = 0;
    return true;
  }

  private void updateRow(int rate, int member) {
    followFloor(
        rate * ranges,
        scratches[member].ratios,
        scratches[member].shifts,
        scratches[member].sorted);
    followCells(rate * ranges);
    unevenInRow[rate] = pool(rate * ranges, scratches[member].sorted);
  }

  /**
   * Scales the cells of each neighbourhood that has changed as a whole, by its median change. A few
   * targets in line make most of a neighbourhood loud, but only a floor leaves no gaps.
   */
  private void followFloor(int row, float[] ratios, float[] shifts, float[] sorted) {
    float high = (float) Quantiles.ofMeanPower(scansInBlock, SHIFT_SIGMAS);
    float low = (float) Quantiles.ofMeanPower(scansInBlock, -SHIFT_SIGMAS);
    for (int range = 0; range < ranges; range++) {
      ratios[range] =
          trackedInBlock.get(range) ? 1 : block[row + range] / (scansInBlock * mean[row + range]);
    }
    Arrays.fill(shifts, 1);
    for (int start = 0; start < stride; start++) {
      followFloorAlong(start, ratios, shifts, sorted, low, high);
    }
    for (int range = 0; range < ranges; range++) {
      if (!trackedInBlock.get(range)) {
        mean[row + range] = Math.max(LEAST_LEVEL, mean[row + range] * shifts[range]);
      }
    }
  }

  /** Slides a neighbourhood over the cells that lie whole resolution cells from one start. */
  private void followFloorAlong(
      int start, float[] ratios, float[] shifts, float[] sorted, float low, float high) {
    int higher = 0;
    int lower = 0;
    for (int last = start, first = start - (NEIGHBOURS - 1) * stride;
        last < ranges;
        last += stride, first += stride) {
      float left = first >= stride ? ratios[first - stride] : low;
      higher += (ratios[last] > high ? 1 : 0) - (left > high ? 1 : 0);
      lower += (ratios[last] < low ? 1 : 0) - (left < low ? 1 : 0);
      if (first >= 0 && (higher >= NEIGHBOURS - 1 || lower > REACH)) {
        for (int i = 0; i < NEIGHBOURS; i++) {
          sorted[i] = ratios[first + i * stride];
        }
        float shift = Quantiles.of(sorted, NEIGHBOURS, 0.5);
        for (int i = 0, range = first; i < NEIGHBOURS; i++, range += stride) {
          // A cell that did not take part, such as a tree's, keeps its own level.
          float own =
              shift > 1
                  ? Math.min(shift, Math.max(1, ratios[range] / low))
                  : Math.max(shift, Math.min(1, ratios[range] / high));
          shifts[range] =
              (shift > 1 ? own > shifts[range] : own < shifts[range]) ? own : shifts[range];
        }
      }
    }
  }

  private void followCells(int row) {
    float loud = (float) Quantiles.ofMeanPower(scansInBlock, LOUD_SIGMAS);
    float quiet = (float) Quantiles.ofMeanPower(scansInBlock, -LOUD_SIGMAS) / 2;
    float gain = (float) scansInBlock / Math.min(age, MEMORY_SCANS);
    for (int range = 0, cell = row; range < ranges; range++, cell++) {
      if (trackedInBlock.get(range)) {
        loudScans[cell] = 0;
        continue;
      }
      float power = block[cell] / scansInBlock;
      float most = loud * Math.max(mean[cell], level[cell]);
      if (power > most) {
        loudScans[cell] += scansInBlock;
        loudMean[cell] += (power - loudMean[cell]) * scansInBlock / loudScans[cell];
        if (loudScans[cell]
            >= Math.min(
                MOST_PATIENCE_IN_LEAST * leastPatience, leastPatience + age - loudScans[cell])) {
          mean[cell] = loudMean[cell];
          loudScans[cell] = 0;
          continue;
        }
        if (likelyInBlock.get(range)) {
          continue;
        }
      } else {
        loudScans[cell] = Math.max(0, loudScans[cell] - scansInBlock);
      }
      float step = power < quiet * mean[cell] ? Math.max(gain, 0.5f) : gain;
      mean[cell] = Math.max(LEAST_LEVEL, mean[cell] + step * (Math.min(power, most) - mean[cell]));
    }
  }

  /**
   * Averages each cell with the pairs of neighbours that are like it (the sigma filter; Lee, 1983).
   * Returns how many are uneven.
   */
  private int pool(int row, float[] sorted) {
    int uneven = 0;
    float sigma = (float) (1 / Math.sqrt(Math.min(age, 2 * MEMORY_SCANS)));
    float alike = 1 + (float) (SAME_SIGMAS * Math.sqrt(2)) * sigma;
    for (int range = 0, cell = row; range < ranges; range++, cell++) {
      float low = mean[cell] / alike;
      float high = mean[cell] * alike;
      float sum = mean[cell];
      int count = 1;
      int reach = Math.min(REACH * stride, Math.min(range, ranges - 1 - range));
      for (int away = stride; away <= reach; away += stride) {
        float nearer = mean[cell - away];
        float farther = mean[cell + away];
        if (nearer > low && nearer < high && farther > low && farther < high) {
          sum += nearer + farther;
          count += 2;
        }
      }
      float pooled = sum / count;
      float error = sigma / (float) Math.sqrt(count);
      if (pooled < quietest[count / 2]) {
        // Noise is nowhere absent, so only a whole neighbourhood can be quiet.
        pooled = Math.max(pooled, medianAround(row, range, sorted));
      }
      level[cell] =
          pooled > quietest[count / 2] && pooled < loudest[count / 2] ? 1 : pooled * (1 + error);
      uneven += level[cell] == 1 ? 0 : 1;
    }
    return uneven;
  }

  private float medianAround(int row, int range, float[] sorted) {
    int first =
        Math.max(0, Math.min(ranges - 1 - (NEIGHBOURS - 1) * stride, range - REACH * stride));
    int count = 0;
    for (int at = first; at < ranges && count < NEIGHBOURS; at += stride) {
      sorted[count++] = mean[row + at];
    }
    return Quantiles.of(sorted, count, 0.5);
  }
}
