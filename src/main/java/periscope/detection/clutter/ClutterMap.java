package periscope.detection.clutter;

import java.util.Arrays;
import java.util.BitSet;
import periscope.dsp.Quantiles;
import periscope.dsp.Team;

/**
 * Learns how loud each cell of one beam's map usually is (clutter-map CFAR; Nitzberg, 1986).
 *
 * <p>A cell has a level, and a challenger: the mean of the run of scans that were too loud for it.
 * A mover passes through a cell and clutter stays, so the challenger takes over once it has lasted
 * as long as the level had before it, within bounds. A cell that falls quiet is believed at once. A
 * level that noise could have given is 1, so clean air pays no CFAR loss. Cells are [range
 * rate][range], in units of the noise.
 */
public final class ClutterMap {
  // Scans are averaged in blocks. The first are short, so that an uneven floor is known early; the
  // mean of a long one is good to a quarter.
  private static final int FEWEST_SCANS_IN_BLOCK = 4;
  private static final int MOST_SCANS_IN_BLOCK = 16;

  /** Knows a cell's level to 5%. */
  private static final int MEMORY_SCANS = 256;

  /** No single block is believed by more than half against the level, if it is a surprise. */
  private static final float MOST_GAIN = 0.5f;

  /** Noise makes a cell this loud in about one block of 700. */
  private static final double LOUD_SIGMAS = 3;

  /** Noise puts a level this far from 1 in one cell of 2000. */
  private static final double UNEVEN_SIGMAS = 3.5;

  // Even a walker leaves a cell within the least patience.
  private static final int LEAST_PATIENCE_SCANS = 48;
  private static final double LEAST_PATIENCE_S = 4;
  private static final int MOST_PATIENCE_IN_LEAST = 4;

  /**
   * In a restless scene a level may be the imprint of a slow mover, so its logarithm is shrunk as
   * if so many scans had shown none. From 24 to 48 did alike on the measured recordings.
   */
  private static final float PRIOR_SCANS = 40;

  /** A few trees cover a few hundredths of a map; more than this is a restless scene. */
  private static final double UNEVEN_SHARE = 0.1;

  /** A slow body can fill a third of the range rates, and its sidelobes as many again. */
  private static final double FLOOR_SHARE = 0.9;

  /** One over each cell's level. */
  private final float[] inverse;

  private final float[] mean;
  private final float[] block;
  private final float[] challenger;
  private final int[] challengerScans;
  private final int ranges;

  private final int leastPatience;
  private final Team team;
  private final Team.Task rowTask = this::updateRow;
  private final int[] unevenInRow;
  private final BitSet trackedInBlock = new BitSet();
  private final BitSet likelyInBlock = new BitSet();
  private int scansInBlock;
  private int age;
  private int unevenCells;
  private boolean restless;

  public ClutterMap(int rates, int ranges, double scanS, Team team) {
    this.team = team;
    this.ranges = ranges;
    unevenInRow = new int[rates];
    leastPatience = (int) Math.min(1e6, Math.max(LEAST_PATIENCE_SCANS, LEAST_PATIENCE_S / scanS));
    inverse = new float[rates * ranges];
    mean = new float[inverse.length];
    block = new float[inverse.length];
    challenger = new float[inverse.length];
    challengerScans = new int[inverse.length];
    Arrays.fill(inverse, 1);
    Arrays.fill(mean, 1);
  }

  /** Says that the scene is new, so that what was learned counts for no more than a first guess. */
  public void restart() {
    age = 0;
  }

  public float level(int cell) {
    return 1 / inverse[cell];
  }

  public boolean louder(int cell, float level) {
    return inverse[cell] * level < 1;
  }

  /** Says whether what was loud from the start has had the time to leave. */
  public boolean mature() {
    return age >= leastPatience;
  }

  /** Says whether a good part of the map has a level of its own. */
  public boolean uneven() {
    return unevenCells > UNEVEN_SHARE * mean.length;
  }

  /**
   * Scales a scan's map in place, writes its contrast against the levels, and keeps it to learn
   * from.
   */
  public void normalise(float[] power, float scale, float[] contrast) {
    for (int cell = 0; cell < block.length; cell++) {
      float scaled = power[cell] * scale;
      power[cell] = scaled;
      block[cell] += scaled;
      contrast[cell] = scaled * inverse[cell];
    }
  }

  /**
   * Ends a scan, and says whether the levels changed.
   *
   * @param tracked the ranges at which a known mover is
   * @param likely those at which a loud cell is learned only by its challenger
   * @param rotors those of the tracked ones at which a mover may fill every range rate
   */
  public boolean learn(BitSet tracked, BitSet likely, BitSet rotors) {
    likelyInBlock.or(likely);
    trackedInBlock.or(tracked);
    if (++scansInBlock < Math.max(FEWEST_SCANS_IN_BLOCK, Math.min(MOST_SCANS_IN_BLOCK, age))) {
      return false;
    }
    age = Math.min(age + scansInBlock, Integer.MAX_VALUE / 2);
    doubtMovers(trackedInBlock, rotors);
    doubtMovers(likelyInBlock, rotors);
    restless = uneven() || age <= FEWEST_SCANS_IN_BLOCK;
    team.run(unevenInRow.length, rowTask);
    unevenCells = 0;
    for (int uneven : unevenInRow) {
      unevenCells += uneven;
    }
    Arrays.fill(block, 0);
    trackedInBlock.clear();
    likelyInBlock.clear();
    scansInBlock = 0;
    return true;
  }

  /**
   * A body has a Doppler. What is loud at nearly all of them is a floor, whatever has been tracked
   * on it.
   */
  private void doubtMovers(BitSet movers, BitSet rotors) {
    int rates = unevenInRow.length;
    float loud = scansInBlock * (float) Quantiles.ofMeanPower(scansInBlock, LOUD_SIGMAS);
    for (int range = movers.nextSetBit(0);
        range >= 0 && rates > 1;
        range = movers.nextSetBit(range + 1)) {
      int count = 0;
      for (int cell = range; cell < block.length; cell += ranges) {
        count += block[cell] > loud ? 1 : 0;
      }
      movers.set(range, rotors.get(range) || count < FLOOR_SHARE * rates);
    }
  }

  private void updateRow(int rate, int member) {
    float loud = (float) Quantiles.ofMeanPower(scansInBlock, LOUD_SIGMAS);
    float quiet = (float) Quantiles.ofMeanPower(scansInBlock, -LOUD_SIGMAS);
    float gain = (float) scansInBlock / Math.min(age, MEMORY_SCANS);
    int looks = Math.min(age, 2 * MEMORY_SCANS);

    float highest = (float) Quantiles.ofMeanPower(looks, UNEVEN_SIGMAS);
    float margin = 1 + 1 / (float) Math.sqrt(looks);
    float share = 1f / scansInBlock;
    int uneven = 0;
    for (int range = 0, cell = rate * ranges; range < ranges; range++, cell++) {
      float power = block[cell] * share;
      float most = loud * (mean[cell] < 1 ? 1 : mean[cell]);
      // A known mover's power is not the cell's, and would hide the next mover there.
      boolean learns = !trackedInBlock.get(range);
      if (power <= most) {
        challengerScans[cell] = Math.max(0, challengerScans[cell] - scansInBlock);
        if (learns) {
          boolean fellQuiet = mean[cell] > highest && power < quiet * mean[cell];
          mean[cell] += (fellQuiet ? Math.max(gain, MOST_GAIN) : gain) * (power - mean[cell]);
        }
      } else if (learns) {
        challenge(
            cell,
            power,
            likelyInBlock.get(range) ? 0 : Math.min(gain, MOST_GAIN) * (most - mean[cell]));
      }
      boolean even = mean[cell] < highest;
      inverse[cell] =
          even
              ? 1
              : restless
                  ? (float) Math.pow(mean[cell] * margin, -age / (age + PRIOR_SCANS))
                  : 1 / (mean[cell] * margin);
      uneven += even && power <= most ? 0 : 1;
    }
    unevenInRow[rate] = uneven;
  }

  private void challenge(int cell, float power, float step) {
    int scans = challengerScans[cell] + scansInBlock;
    challenger[cell] += (power - challenger[cell]) * scansInBlock / scans;
    boolean wins =
        scans >= Math.min(MOST_PATIENCE_IN_LEAST * leastPatience, leastPatience + age - scans);
    mean[cell] = wins ? challenger[cell] : mean[cell] + step;
    challengerScans[cell] = wins ? 0 : scans;
  }
}
