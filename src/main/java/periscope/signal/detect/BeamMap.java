package periscope.signal.detect;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** One beam's newest range-Doppler map. */
final class BeamMap {
  /** In units of the noise's mean. */
  final float[] power;

  /** The power over the level that clutter usually gives the cell. */
  final float[] contrast;

  /** The fixed scene's power by range; kept up only while that scene is new or restless. */
  final float[] scenePower;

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

  /** How many times what is left of strong echoes may have raised every cell. */
  float floor = 1;

  /** Whether the scene is too new for the clutter map to know what flickers in it. */
  boolean young;

  boolean restless;

  /** Whether the clutter map has watched for long enough to tell a tree from a visitor. */
  boolean mature;

  long timeNs;
  boolean inThisScan;

  BeamMap(MapGrid grid) {
    power = new float[grid.cells()];
    contrast = new float[grid.cells()];
    scenePower = new float[grid.rangeM().steps()];
  }

  /** Returns the level that clutter usually gives a cell, in units of the noise. */
  float level(int cell) {
    return contrast[cell] > 0 ? power[cell] / contrast[cell] : 1;
  }

  void forgetMovers() {
    movers.clear();
    moverRanges.clear();
    rotorRanges.clear();
    dopplerRanges.clear();
  }

  /** Notes a mover that covers these range cells. */
  void spare(Mover mover, int from, int until) {
    if (mover.proof() == Mover.Proof.DOPPLER) {
      dopplerRanges.set(from, until);
      return;
    }
    movers.add(mover);
    moverRanges.set(from, until);
    if (mover.proof() == Mover.Proof.ROTORS) {
      rotorRanges.set(from, until);
    }
  }
}
