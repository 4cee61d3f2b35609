package periscope.detection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;
import periscope.site.beam.BeamPlan;

/** One beam's newest range-Doppler map, and what is known of its cells. */
final class BeamMap {
  /** In units of the noise's mean. */
  final float[] power;

  /** The power over the level that clutter usually gives the cell. */
  final float[] contrast;

  /** The movers that this beam sees, and the ranges that they cover. */
  final List<Mover> movers = new ArrayList<>();

  final BitSet moverRanges = new BitSet();
  final BitSet rotorRanges = new BitSet();

  /** The ranges of targets that have shown nothing but a Doppler yet. */
  final BitSet dopplerRanges = new BitSet();

  /** What is asked of this beam's next CPI, and the answers from its last. */
  final List<Probe> probes = new ArrayList<>();

  final List<SlowTime> slowTimes = new ArrayList<>();
  final StandingLines lines = new StandingLines();

  /** By range in metres: the power up to which a still echo may be the fixed scene's drift. */
  DoubleUnaryOperator mostDrift = rangeM -> 0;

  /** Takes the powers of the channels' maps to units of the noise. */
  float scale;

  /** How many times what is left of strong echoes may have raised every cell. */
  float floor = 1;

  /** Whether the scene is too new for the clutter map to know what flickers in it. */
  boolean young;

  boolean restless;

  /** Whether the scene could not be cancelled, so that nothing still on the map is a target. */
  boolean showsScene;

  /** Whether the clutter map has watched for long enough to tell a tree from a visitor. */
  boolean mature;

  /** Whether objects sway, so that a point which flickers is likely one more of them. */
  boolean sways;

  /** The plan that it was made under. */
  @Nullable BeamPlan plan;

  long timeNs;
  boolean inThisScan;

  private final int cells;

  BeamMap(MapGrid grid) {
    cells = grid.cells();
    power = grid.newMap();
    contrast = grid.newMap();
  }

  float[] copy() {
    return Arrays.copyOf(power, cells);
  }

  /** Returns the level that clutter usually gives a cell, in units of the noise. */
  float level(int cell) {
    return contrast[cell] > 0 ? power[cell] / contrast[cell] : 1;
  }

  void forgetCues() {
    movers.clear();
    moverRanges.clear();
    rotorRanges.clear();
    dopplerRanges.clear();
    probes.clear();
  }

  /** Notes a mover that covers these range cells. */
  void spare(Mover mover, int from, int until) {
    if (mover.proof() == Mover.Proof.DOPPLER) {
      dopplerRanges.set(from, until);
      return;
    }
    if (mover.proof() != Mover.Proof.NONE) {
      movers.add(mover);
    } else if (sways) {
      return;
    }
    moverRanges.set(from, until);
    if (mover.proof() == Mover.Proof.ROTORS) {
      rotorRanges.set(from, until);
    }
  }
}
