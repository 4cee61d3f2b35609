package periscope.signal.clutter;

import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import periscope.signal.condition.BeamWeights;
import periscope.signal.condition.Blanker;
import periscope.signal.condition.Dwell;
import periscope.signal.condition.SceneLock;
import periscope.signal.dsp.ComplexMatrix;
import periscope.signal.dsp.Samples;
import periscope.site.Site;

/**
 * Takes each beam's fixed scene out of its dwells, in turn with the conditioning that rests on it.
 *
 * <p>A beam's scene is fitted anew when the samples change their units, when the surface's phases
 * or a null change what the beam sees, or when it has stopped describing the echo. Owned by the
 * sensor's thread.
 */
public final class SceneCanceller {
  /**
   * The lock and the blanker each spoil the other's first guess, and agree after this many turns.
   */
  private static final int TURNS = 2;

  /** One or two lost CPIs are no pause. */
  private static final double SCANS_IN_A_PAUSE = 3;

  /**
   * A scene is void once the residual is this much louder than usual, and half as loud as itself.
   */
  private static final double SWOLLEN = 4;

  /** That, or a slip, must last for this many CPIs, so that one glitch costs nothing. */
  private static final int CPIS_TO_GIVE_UP = 3;

  /**
   * A slip that lasts is the radio's if the scene is older than this, and else the first buffer's.
   */
  private static final int YOUNG = 8;

  /** The usual residual is a geometric mean over about fifty CPIs. */
  private static final double USUAL_GAIN = 0.02;

  private final Dwell dwell;
  private final Blanker blanker;
  private final SceneLock lock;
  private final boolean enabled;
  private final boolean correlatedStreams;
  private final double scanS;
  private final BeamState[] beams;
  private BeamState current;
  private int levelChanges;
  private boolean paused;

  private static final class BeamState {
    @Nullable FixedScene scene;
    long lastTimeNs;
    double usualResidual;
    double slipCells;
    int misfits;
  }

  /** If it is not enabled, only the blanker runs. */
  public SceneCanceller(Dwell dwell, Blanker blanker, SceneLock lock, Site site, boolean enabled) {
    this.dwell = dwell;
    this.blanker = blanker;
    this.lock = lock;
    this.enabled = enabled;
    correlatedStreams = !site.plain() && site.station().sendsAntennas();
    scanS = site.scanS();
    beams = Stream.generate(BeamState::new).limit(site.scan().beams()).toArray(BeamState[]::new);
    current = beams[0];
  }

  /** Makes the residual of a dwell that was just loaded. */
  public void cancel(Samples streams, int beam, BeamWeights weights, long timeNs) {
    forgetIfUnitsChanged();
    current = beams[beam];
    paused = Math.abs((timeNs - current.lastTimeNs) * 1e-9) > SCANS_IN_A_PAUSE * scanS;
    current.lastTimeNs = timeNs;
    FixedScene earlier = current.misfits >= CPIS_TO_GIVE_UP ? null : current.scene;
    current.scene = earlier == null ? null : earlier.under(weights);
    if (!enabled) {
      dwell.subtractScene();
    } else if (current.scene == null) {
      fitAnew(streams, new FixedScene(dwell, weights, correlatedStreams, earlier));
    } else {
      subtract(current.scene, streams);
    }
    settle();
  }

  /** Locks and blanks again, by the residual as it now is. Says whether that changed it. */
  public boolean settle() {
    FixedScene scene = current.scene;
    boolean lockable = scene != null && scene.noiseFactor() > 0;
    boolean changed = scene != null && lockable && lock.lock(scene);
    for (int turn = 0; turn < TURNS && (scene == null || lockable) && blanker.reweigh(); turn++) {
      changed = true;
      if (scene == null || !lock.lock(scene)) {
        break;
      }
    }
    return changed;
  }

  /** Says whether this CPI was fitted on its own, which hides whatever stands still in it. */
  public boolean justFitted() {
    return current.scene != null && current.scene.age() == 0;
  }

  /** Says whether the scene may have changed unseen, before this CPI. */
  public boolean stale() {
    return paused && current.scene != null && current.scene.standsOut();
  }

  /** Returns the scene's error at zero Doppler, against the noise. */
  public double relativeError() {
    return current.scene == null ? 0 : current.scene.relativeError();
  }

  /** Returns the residual's noise over the echo's; 0 if a fit has taken all of it. */
  public double noiseFactor() {
    return current.scene == null ? 1 : current.scene.noiseFactor();
  }

  /** Returns a beam's scene by subcarrier, as the correlator would see it, if there is one. */
  public @Nullable ComplexMatrix response(int beam) {
    FixedScene scene = beams[beam].scene;
    return scene == null ? null : scene.response();
  }

  /** Learns from the residual, which must no longer hold the targets. */
  public void learn(Samples streams, double sampleNoise, double slipCells) {
    FixedScene scene = current.scene;
    if (scene == null) {
      return;
    }
    double residual = sampleNoise * dwell.symbols * dwell.subcarriers;
    boolean swollen =
        current.usualResidual > 0
            && residual > Math.max(SWOLLEN * current.usualResidual, scene.energy() / 2);
    boolean startedWrong =
        scene.age() < YOUNG
            && slipCells != 0
            && (current.misfits == 0 || Math.abs(slipCells - current.slipCells) < 0.1);
    current.slipCells = slipCells;
    current.misfits = swollen || startedWrong ? current.misfits + 1 : 0;
    current.usualResidual =
        current.usualResidual == 0
            ? residual
            : current.usualResidual * Math.pow(residual / current.usualResidual, USUAL_GAIN);
    if (!swollen) {
      scene.learn(streams, sampleNoise, stale());
    }
  }

  /**
   * An unsteady radio smears a fit to the whole CPI, and may cancel it. So where that fit explains
   * little, a fit to the first symbols is the reference that the rest are locked to.
   */
  private void fitAnew(Samples streams, FixedScene scene) {
    current.scene = scene;
    current.misfits = 0;
    current.usualResidual = 0;
    scene.fit(streams, dwell.symbols);
    subtract(scene, streams);
    int fewest = 3 * streams.planes() - 2;
    if (fewest < dwell.symbols && dwell.energyOf(dwell.residual) > dwell.energyOf(dwell.scene)) {
      scene.fit(streams, fewest);
      subtract(scene, streams);
      settle();
    } else if (!settle()) {
      return;
    }
    scene.fit(streams, dwell.symbols);
    subtract(scene, streams);
  }

  private void subtract(FixedScene scene, Samples streams) {
    scene.predict(streams);
    blanker.weigh(dwell.scene);
    dwell.subtractScene();
  }

  private void forgetIfUnitsChanged() {
    int changes = dwell.receivedLevel.changes() + dwell.streamsLevel.changes();
    if (changes != levelChanges) {
      levelChanges = changes;
      Arrays.stream(beams).forEach(beam -> beam.scene = null);
    }
  }
}
