package periscope.detection.clutter;

import java.util.Arrays;
import java.util.List;
import periscope.detection.condition.BeamWeights;
import periscope.detection.condition.Blanker;
import periscope.detection.condition.Dwell;
import periscope.detection.condition.ExpectedScene;
import periscope.detection.condition.RadioCorrector;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Samples;
import periscope.site.Site;

/**
 * Takes the fixed scene out of the dwells of one beam of a surface, or of all antennas without one.
 *
 * <p>The scene is fitted anew when the samples change their units, when the surface's phases or a
 * null change what the beam sees, or when it has stopped describing the echo. Owned by the sensor's
 * thread.
 */
public final class SceneCanceller implements ExpectedScene {
  /** One or two lost CPIs are no pause. */
  private static final double SCANS_IN_A_PAUSE = 3;

  /**
   * The least SNR of a whole scene that is worth correcting against, and its margin over its own
   * error.
   */
  private static final double LEAST_SNR = 30;

  private static final double OVER_OWN_ERROR = 2;

  /**
   * A scene is void if it is this much louder than the echo, or the noise than usual and than half
   * of it.
   */
  private static final double SWOLLEN = 4;

  /**
   * A step of 25 dB in the gain, or in a noise that drowns the scene, is another state of the
   * radio. The spread echo of a measured walker moves the noise by less.
   */
  private static final double OTHER_LEVEL = 300;

  /** A scene that was fitted under a noise is void once that has fallen by 16 dB. */
  private static final double EBBED = 40;

  /** That must last for this many CPIs, so that one glitch costs nothing. */
  private static final int CPIS_TO_GIVE_UP = 3;

  /**
   * A slip that lasts is the radio's if the scene is older than this, and else the first buffer's.
   */
  private static final int YOUNG = 8;

  /**
   * Ranges count from the scene's place, which is drawn to where so many of the first CPIs have it.
   */
  private static final int ANCHORING_CPIS = 50;

  /** The usual noise is a geometric mean over about fifty CPIs. */
  private static final double USUAL_GAIN = 0.02;

  private final Dwell dwell;
  private final Blanker blanker;
  private final SceneGates gates;
  private final SwayingObjects swaying;
  private final ComplexMatrix ramp;
  private final boolean correlatedStreams;
  private final double pauseNs;

  /** One for each channel, or none before the first fit. */
  private FixedScene[] scenes = {};

  private int levelChanges;
  private long lastTimeNs;
  private boolean paused;
  private boolean wasVoid;
  private double noise;
  private double usualNoise;
  private int misfits;
  private boolean offLevel;
  private boolean otherExpected;

  public SceneCanceller(Dwell dwell, Blanker blanker, Site site) {
    this.dwell = dwell;
    this.blanker = blanker;
    gates = new SceneGates(dwell);
    swaying = new SwayingObjects(dwell);
    ramp = new ComplexMatrix(1, dwell.subcarriers);
    correlatedStreams = !site.plain() && site.station().sendsAntennas();
    pauseNs = SCANS_IN_A_PAUSE * site.scanS() * 1e9;
  }

  /**
   * Makes the residual of a dwell that was just loaded, and returns true; or starts a new scene,
   * which must then be {@link #fit}.
   */
  public boolean cancel(Samples streams, BeamWeights weights, long timeNs) {
    paused = Math.abs((double) timeNs - lastTimeNs) > pauseNs;
    lastTimeNs = timeNs;
    int changes = dwell.receivedLevel.changes() + dwell.streamsLevel.changes();
    boolean known = scenes.length > 0 && changes == levelChanges && misfits < CPIS_TO_GIVE_UP;
    levelChanges = changes;
    wasVoid = !known;
    boolean standsOut = standsOut();
    boolean carried = known && !(otherExpected && standsOut);
    otherExpected = false;
    for (int c = 0; c < scenes.length && carried; c++) {
      FixedScene next = scenes[c].under(weights, standsOut);
      carried = next != null;
      scenes[c] = next == null ? scenes[c] : next;
    }
    if (carried) {
      subtract(streams);
    } else {
      startAnew(weights, known);
    }
    return carried;
  }

  /**
   * Fits the new scene to the first so many symbols of the dwell, and makes the residual. Says
   * whether that explains most of the echo.
   */
  public boolean fit(Samples streams, int symbols) {
    for (FixedScene scene : scenes) {
      scene.fit(streams, symbols);
    }
    subtract(streams);
    gates.restart(scenes);
    swaying.clear();
    double left = 0;
    for (Dwell.Channel channel : dwell.channels) {
      left += dwell.energyOf(channel.residual);
    }
    noise = 0;
    return left < energy();
  }

  /** Says that the next dwell sees the scene otherwise, though its weights do not show that. */
  public void expectOther() {
    otherExpected = true;
  }

  public boolean sways() {
    return swaying.together();
  }

  /** Fits the objects that sway to the dwell. The radio's faults must have been undone. */
  public void followSway() {
    swaying.cancel();
  }

  /** Returns the scene's error at zero Doppler, against the noise. */
  public double relativeError() {
    return scenes.length == 0 ? 0 : scenes[0].relativeError();
  }

  /** Returns the residual's noise over the echo's; 0 if a fit has taken all of it. */
  public double noiseFactor() {
    return scenes.length == 0 ? 1 : scenes[0].noiseFactor();
  }

  /**
   * Returns how many CPIs the scene has learned from. One that was just fitted hides whatever
   * stands still.
   */
  public int age() {
    return scenes.length == 0 ? Integer.MAX_VALUE : scenes[0].age();
  }

  /**
   * Says whether the scene was fitted to this dwell because the surroundings or the radio are no
   * longer what they were.
   */
  public boolean wasVoid() {
    return wasVoid;
  }

  @Override
  public boolean standsOut() {
    return noiseFactor() > 0 && energy() > noise * leastSnr();
  }

  @Override
  public double leastSnr() {
    return LEAST_SNR + OVER_OWN_ERROR * ownError();
  }

  @Override
  public double ownError() {
    return scenes.length == 0 ? 0 : scenes.length * scenes[0].ownError();
  }

  @Override
  public double noise() {
    return noise;
  }

  @Override
  public double strongestDelayRad() {
    return gates.strongestDelayRad();
  }

  /**
   * Returns the power, over the noise, up to which a still echo at a delay may be the scene's
   * drift.
   */
  public double mostDrift(double delayRad) {
    return gates.mostDrift(delayRad);
  }

  /**
   * Says whether the last dwell was at another level than the scene. What stands still in it is
   * then the scene itself.
   */
  public boolean offLevel() {
    return offLevel;
  }

  @Override
  public boolean moverAtStrongest() {
    return gates.spares(strongestDelayRad());
  }

  @Override
  public boolean moverInTheRest() {
    return !moverAtStrongest() && gates.sparesAnObject();
  }

  /** Returns how much of an echo at a delay looks like the scene, as a share of its power. */
  public double likeness(double delayRad) {
    return gates.shareAt(delayRad);
  }

  public void forgetMovers() {
    gates.forgetMovers();
  }

  /** Keeps whatever is left at a delay from being learned. */
  public void spare(double delayRad) {
    gates.spare(delayRad);
  }

  /** Returns the scene as the correlator would see it, [channel][subcarrier]. */
  public ComplexMatrix response() {
    var response = new ComplexMatrix(dwell.channels.length, dwell.subcarriers);
    for (int c = 0; c < scenes.length; c++) {
      scenes[c].response(response, c);
    }
    return response;
  }

  /**
   * Learns from the residual.
   *
   * @param echoes the strong ones that are out of it
   * @param sampleNoise 0 if it is not known yet
   */
  public void learn(
      Samples streams, List<PointEcho> echoes, double sampleNoise, RadioCorrector corrector) {
    noise = sampleNoise;
    double drowning = energy() / 2 / dwell.channels.length / dwell.symbols / dwell.subcarriers;
    offLevel =
        age() > 0
            && (jumps(corrector.gainPower(), 1)
                || energy() * corrector.gainPower() > OTHER_LEVEL * dwell.receivedLevel.energy()
                || (jumps(noise, usualNoise) && Math.max(noise, usualNoise) > drowning));
    boolean misfit =
        offLevel
            || (usualNoise > 0 && noise > Math.max(SWOLLEN * usualNoise, drowning))
            || usualNoise > Math.max(EBBED * noise, drowning)
            || energy() * corrector.gainPower() > SWOLLEN * dwell.receivedLevel.energy()
            || (age() < YOUNG && corrector.slipped());
    misfits = misfit ? misfits + 1 : 0;
    if (offLevel) {
      return;
    }
    usualNoise = usualNoise == 0 ? noise : usualNoise * Math.pow(noise / usualNoise, USUAL_GAIN);
    float trust = noise > 2 * usualNoise ? (float) (2 * usualNoise / noise) : 1;
    boolean fitted = age() == 0;
    double taken = 0;
    for (int c = 0; c < scenes.length; c++) {
      taken = scenes[c].learn(streams, noise, trust, paused, gates.still, c);
    }
    if (fitted) {
      gates.mendFit(scenes, echoes);
    } else if (noise > 0) {
      swaying.learn(scenes, noise);
      // One channel cannot tell an object from a mover at its range.
      for (int i = 0; i < echoes.size() && scenes.length > 1; i++) {
        if (gates.isAnObject(echoes.get(i))) {
          swaying.add(echoes.get(i));
        }
      }
      gates.revise(scenes, (float) taken, noise, echoes, paused);
    }
    if (age() < ANCHORING_CPIS && corrector.delayRad() != 0 && !corrector.slipped()) {
      ramp.setCentredRamp(0, -corrector.delayRad() / Math.sqrt(age()));
      for (FixedScene scene : scenes) {
        scene.turn(ramp);
      }
    }
  }

  private static boolean jumps(double power, double usual) {
    return usual > 0 && (power > OTHER_LEVEL * usual || usual > OTHER_LEVEL * power);
  }

  private double energy() {
    double sum = 0;
    for (FixedScene scene : scenes) {
      sum += scene.energy();
    }
    return sum;
  }

  /** What an earlier scene knows of the antennas is handed on, if it still holds. */
  private void startAnew(BeamWeights weights, boolean handOn) {
    FixedScene[] earlier = scenes;
    scenes = new FixedScene[dwell.channels.length];
    Arrays.setAll(
        scenes,
        c ->
            new FixedScene(
                dwell, dwell.channels[c], weights, correlatedStreams, handOn ? earlier[c] : null));
    misfits = 0;
    usualNoise = 0;
  }

  private void subtract(Samples streams) {
    for (int c = 0; c < scenes.length; c++) {
      scenes[c].predict(streams);
      blanker.weigh(dwell.channels[c].scene);
    }
    dwell.subtractScene();
  }
}
