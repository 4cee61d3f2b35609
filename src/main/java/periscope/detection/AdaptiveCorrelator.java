package periscope.detection;

import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import periscope.detection.clutter.SceneCanceller;
import periscope.detection.condition.BeamWeights;
import periscope.detection.condition.Blanker;
import periscope.detection.condition.Dwell;
import periscope.detection.condition.Nuller;
import periscope.detection.condition.Nulls;
import periscope.detection.condition.RadioCorrector;
import periscope.detection.condition.RadioHealth;
import periscope.detection.condition.Snapshots;
import periscope.detection.condition.UnusableSamplesException;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Kernels;
import periscope.dsp.Samples;
import periscope.dsp.Taper;
import periscope.dsp.Team;
import periscope.site.Radio;
import periscope.site.Site;
import periscope.site.beam.Beam;
import periscope.site.beam.BeamPlan;

/**
 * The matched filter for real air. This class lists its steps: cancel the fixed scene, undo the
 * radio's faults and blank interference, take out strong echoes, transform, form the beams, set
 * each cell against its level, and learn.
 *
 * <p>All but the last three run once for a CPI, however many beams it gives. The mean noise in a
 * cell of a map is Σ |z|², with z = residual · conj(reference).
 */
final class AdaptiveCorrelator implements Correlator {
  /**
   * Nothing this far below the received power is believed; it may be the arithmetic's own error.
   */
  private static final double DYNAMIC_RANGE = 1e-7;

  /**
   * The faults, the blanking and the echoes each spoil the others' first guess; this bounds their
   * turns.
   */
  private static final int MOST_TURNS = 4;

  private final Site site;
  private final MapGrid grid;
  private final DetectorSettings settings;
  private final RadioHealth health;
  private final Dwell dwell;
  private final Blanker blanker;
  private final RadioCorrector corrector;
  private final StrongEchoes echoes;
  private final ChannelMaps channelMaps;
  private final AntennaAngles angles;
  private final RangeGate gate;
  private final BeamMap[] maps;
  private final BeamLevels[] levels;
  private final Look[] looks;

  /** A lone antenna, which is what each channel is without a surface. */
  private final Beam element;

  private final Team team;
  private final Team.Task beamTask = this::formBeam;
  private @Nullable Nulls steeredBy;
  private int cpis;

  /** What is learned of one kind of CPI: those of one beam of a surface, or all without one. */
  private final class Look {
    final SceneCanceller scene = new SceneCanceller(dwell, blanker, site);
    final ExpectedEchoes expected = new ExpectedEchoes();
    final ComplexMatrix[] raw = new ComplexMatrix[dwell.channels.length];
    final Nuller nuller;
    @Nullable BeamWeights weights;
    double noise;
    double undoneRad;
    boolean slipped;
    boolean newScene;

    Look(Snapshots snapshots) {
      nuller = new Nuller(snapshots);
      Arrays.setAll(raw, channel -> new ComplexMatrix(dwell.symbols, dwell.subcarriers));
    }
  }

  AdaptiveCorrelator(
      Kernels kernels,
      Team team,
      Site site,
      MapGrid grid,
      DetectorSettings settings,
      RadioHealth health,
      BeamMap[] maps) {
    this.site = site;
    this.grid = grid;
    this.settings = settings;
    this.health = health;
    this.maps = maps;
    this.team = team;
    Radio radio = site.radio();
    dwell = new Dwell(kernels.sharedBy(team), radio, site.plain() ? site.antennas() : 1);
    blanker = new Blanker(dwell);
    corrector = new RadioCorrector(dwell, radio, settings.leakRangeM());
    channelMaps =
        new ChannelMaps(kernels, team, site, grid, settings.taper(), dwell.channels.length);
    angles = new AntennaAngles(site, channelMaps.cells);
    echoes = new StrongEchoes(dwell, channelMaps, radio, grid, settings);
    gate = new RangeGate(dwell, Taper.NONE);
    // Beams are shared out whole, and a team cannot be asked again from within its own task.
    Team forLevels = site.plain() && maps.length > 1 ? Team.ALONE : team;
    levels =
        Stream.generate(() -> new BeamLevels(site, grid, settings.taper(), forLevels))
            .limit(maps.length)
            .toArray(BeamLevels[]::new);
    var snapshots = new Snapshots(radio, corrector, site.antennas());
    looks = new Look[site.cpisPerScan()];
    Arrays.setAll(looks, index -> new Look(snapshots));
    element = Beam.element(radio);
    for (int beam = 0; beam < maps.length; beam++) {
      SceneCanceller scene = lookOf(beam).scene;
      maps[beam].mostDrift = rangeM -> scene.mostDrift(radio.delayStepRad(rangeM));
    }
  }

  /** Returns what finds directions in the antennas' newest maps, where there is no surface. */
  AntennaAngles angles() {
    return angles;
  }

  /** Has a beam's scene fitted anew, since the next CPI was made under other weights. */
  void expectOtherScene(int beam) {
    lookOf(beam).scene.expectOther();
  }

  @Override
  public void correlate(Cpi cpi, Samples streams, BeamPlan plan, double rangeOffsetM)
      throws UnusableSamplesException {
    int first = site.plain() ? 0 : cpi.beam;
    int beams = site.plain() ? maps.length : 1;
    Look look = looks[first];
    BeamWeights weights = load(look, cpi, streams, plan, rangeOffsetM);
    cancel(look, streams, weights, cpi.timeNs);
    transform(look, cpi.timeNs);
    if (beams == 1) {
      formBeam(first, 0);
    } else {
      team.run(beams, beamTask);
    }
    look.noise = 0;
    for (int beam = first; beam < first + beams; beam++) {
      look.noise += levels[beam].sampleNoise() / beams;
      for (int i = 0; i < maps[beam].probes.size() && maps[beam].scale > 0; i++) {
        maps[beam].slowTimes.add(
            gate.open(
                maps[beam].probes.get(i),
                site.radio(),
                echoes,
                channelMaps.weights(),
                maps[beam].scale));
      }
    }
    // Each beam in turn is asked whether it would gain by a null.
    look.nuller.follow(
        cpi.received, streams, plan.beams().get(first + Math.floorMod(cpis++, beams)), look.noise);
    learn(look, streams, first, beams);
  }

  private BeamWeights load(Look look, Cpi cpi, Samples streams, BeamPlan plan, double rangeOffsetM)
      throws UnusableSamplesException {
    Nulls nulls = look.nuller.nulls();
    BeamWeights weights =
        BeamWeights.renewed(
            look.weights,
            site.radio(),
            site.plain() ? element : plan.beams().get(cpi.beam),
            plan.shares(),
            site.plain() ? Nulls.NONE : nulls,
            rangeOffsetM);
    look.weights = weights;
    dwell.load(cpi.received, streams, weights);
    if (site.plain() && !nulls.equals(steeredBy)) {
      steeredBy = nulls;
      channelMaps.steer(plan, nulls);
      angles.whitenBy(nulls);
    }
    for (int channel = 0; channel < look.raw.length; channel++) {
      dwell.kernels.demodulate(dwell.channels[channel].echo, dwell.reference, look.raw[channel]);
    }
    blanker.dropEmptyLines();
    corrector.begin();
    return weights;
  }

  /**
   * An unsteady radio smears a new scene's fit to the whole CPI. So where that fit explains little,
   * a fit to the first symbols is the reference that the rest are corrected against.
   */
  private void cancel(Look look, Samples streams, BeamWeights weights, long timeNs) {
    if (!settings.removeClutter()) {
      dwell.subtractScene();
    } else if (!look.scene.cancel(streams, weights, timeNs)) {
      int fewest = 3 * streams.planes() - 2;
      boolean smeared = !look.scene.fit(streams, dwell.symbols) && fewest < dwell.symbols;
      if (smeared) {
        look.scene.fit(streams, fewest);
      }
      if (condition(look) || smeared) {
        corrector.undoOnlyWhatVaries();
        look.scene.fit(streams, dwell.symbols);
      }
    }
    condition(look);
    look.scene.followSway();
  }

  /** Corrects and blanks by the residual as it now is. Says whether that changed it. */
  private boolean condition(Look look) {
    boolean changed = settings.correctRadio() && corrector.correct(look.scene, true);
    for (int turn = 0;
        turn < MOST_TURNS / 2 && look.scene.noiseFactor() > 0 && blanker.reweigh();
        turn++) {
      changed = true;
      if (!settings.correctRadio() || !corrector.correct(look.scene, true)) {
        break;
      }
    }
    return changed;
  }

  /** Makes the channels' maps, with the strong echoes' main lobes and without their sidelobes. */
  private void transform(Look look, long timeNs) {
    look.expected.moveTo(timeNs, site.radio());
    echoes.removeExpected(look.expected, floor(), look.noise * look.scene.noiseFactor());
    do {
      boolean again = true;
      for (int turn = 1; turn <= MOST_TURNS && again; turn++) {
        boolean misled =
            echoes.swayedTheRest() || (corrector.active() && echoes.pull(look.scene, turn));
        boolean changed = misled && condition(look);
        again = echoes.refit(changed) || changed;
      }
      for (int channel = 0; channel < look.raw.length; channel++) {
        channelMaps.transform(dwell.channels[channel].demodulated, channel);
      }
    } while (echoes.removeFound() || correctsAfterAll(look));
    look.expected.remember(echoes.removed());
    echoes.restoreMainLobes();
  }

  /**
   * What outweighed the fault may not have been an echo. Says whether correcting now changes the
   * residual.
   */
  private boolean correctsAfterAll(Look look) {
    boolean changed = corrector.waiting() && corrector.correct(look.scene, false);
    if (changed) {
      echoes.refit(true);
    }
    return changed;
  }

  private void formBeam(int beam, int member) {
    BeamMap map = maps[beam];
    channelMaps.power(beam, map.power);
    levels[beam].normalise(
        map, dwell, lookOf(beam).scene, settings.removeClutter(), echoes.energyLeft(), floor());
    map.floor = (float) (1 + echoes.leftOnTheMap() * map.scale);
  }

  private void learn(Look look, Samples streams, int first, int beams) {
    corrector.end(health);
    int nulls = 0;
    for (Look any : looks) {
      nulls = Math.max(nulls, any.nuller.nulls().count());
    }
    health.noteBlanked(blanker.share());
    health.noteNulls(nulls);
    look.undoneRad = corrector.delayRad();
    look.slipped = corrector.slipped();
    look.newScene = look.scene.age() == 0;
    if (!settings.removeClutter()) {
      return;
    }
    look.scene.forgetMovers();
    for (int beam = first; beam < first + beams; beam++) {
      for (int i = 0; i < maps[beam].movers.size(); i++) {
        Mover mover = maps[beam].movers.get(i);
        if (dwell.symbols == 1 || Math.abs(mover.rangeRateMps()) < grid.rateResolutionMps()) {
          look.scene.spare(site.radio().delayStepRad(mover.rangeM()));
        }
      }
    }
    look.scene.learn(streams, echoes.removed(), look.noise, corrector);
    for (int beam = first; beam < first + beams; beam++) {
      maps[beam].showsScene = look.scene.offLevel();
      maps[beam].sways = look.scene.sways();
    }
  }

  private double floor() {
    return DYNAMIC_RANGE * dwell.receivedLevel.energy() / dwell.channels.length;
  }

  private Look lookOf(int beam) {
    return looks[site.plain() ? 0 : beam];
  }

  @Override
  public double undoneM(int beam) {
    return lookOf(beam).undoneRad / site.radio().delayStepRad(1);
  }

  @Override
  public boolean slipped(int beam) {
    return lookOf(beam).slipped;
  }

  @Override
  public boolean newScene(int beam) {
    return lookOf(beam).newScene;
  }

  @Override
  public double noiseW(int beam, int range) {
    return levels[beam].noiseW(range);
  }

  @Override
  public Supplier<float[]> picture(int beam, MapView view) {
    var pictures =
        new DwellPictures(
            dwell.kernels,
            site,
            grid,
            settings.taper(),
            channelMaps.weights(),
            beam,
            maps[beam].scale);
    return switch (view) {
      case RAW -> pictures.of(lookOf(beam).raw);
      case FIXED -> pictures.ofStill(lookOf(beam).scene.response());
      case LIVE -> {
        float[] power = maps[beam].copy();
        yield () -> power;
      }
    };
  }
}
