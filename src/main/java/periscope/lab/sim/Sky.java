package periscope.lab.sim;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import periscope.detection.Cpi;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Decibels;
import periscope.dsp.GaussianNoise;
import periscope.dsp.Kernels;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;
import periscope.dsp.Twist;
import periscope.site.Direction;
import periscope.site.Pose;
import periscope.site.Radio;
import periscope.site.Site;
import periscope.site.SurfaceLink;
import periscope.site.Vec3;
import periscope.site.beam.Beam;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.Signature;

/**
 * Makes the CPIs that a radio would see of a scene, under whichever plan it is given.
 *
 * <p>Each echo is α a_q c_q(n) times its delay and Doppler ramps. A target's α is drawn for each
 * scan. It belongs to one thread.
 */
public final class Sky {
  private static final int SPARE_SYMBOLS = 1 << 14;

  /** The rise of the floor falls by half within a sixtieth of the unambiguous range. */
  private static final double FLOOR_MEMORY = 0.9;

  /** A shorter walk in range changes an echo by less than −30 dB, and is left out. */
  private static final double LEAST_WALK_CELLS = 0.06;

  private final Kernels kernels = Kernels.fastest();
  private final Site site;
  private final Radio radio;
  private final Pose pose;
  private final Scene scene;
  private final Antennas antennas;
  private final SplittableRandom random;
  private final GaussianNoise noise;
  private final ComplexMatrix work;
  private final Twist walk;
  private final ComplexMatrix dopplerRamp;
  private final ComplexMatrix delayRamp;
  private final Samples jamming;
  private final FaultyReceiver receiver;
  private final Map<Integer, List<FixedScene.Path>> fixedPaths = new HashMap<>();

  /** The amplitude that gives an SNR of 1 in a beam's centre. */
  private final double unitEcho;

  private final double unitJamming;
  private List<Flight> targets = List.of();
  private double[][] fading = new double[0][];
  private @Nullable BeamPlan plan;
  private Cpi cpi = new Cpi();
  private Samples symbols = new Samples();
  private int lastBeam = Integer.MAX_VALUE;

  /**
   * Makes a sky.
   *
   * @param link null without a surface
   * @param reference the plan under which the scene's SNRs hold
   * @param combined whether to make only the signal that is left after combining the antennas
   */
  public Sky(
      Site site, @Nullable SurfaceLink link, Scene scene, BeamPlan reference, boolean combined) {
    this.site = site;
    this.radio = site.radio();
    pose = site.pose();
    this.scene = scene;
    Site truth =
        site.plain()
            ? site
            : scene.built().map(built -> built.apply(site, scene.seed())).orElse(site);
    antennas =
        new Antennas(
            truth,
            (link != null && scene.built().isPresent()) ? SurfaceLink.of(truth) : link,
            combined);
    random = new SplittableRandom(scene.seed());
    noise = new GaussianNoise(random.split());
    work = new ComplexMatrix(radio.symbols(), radio.subcarriers());
    walk = new Twist(kernels, radio.symbols(), radio.subcarriers());
    dopplerRamp = new ComplexMatrix(1, radio.symbols());
    delayRamp = new ComplexMatrix(1, radio.subcarriers());
    jamming = Samples.allocate(SampleFormat.CF32, 1, radio.symbols(), radio.subcarriers());
    receiver = new FaultyReceiver(radio, antennas.count(), scene.radio(), scene.seed());
    double used = 1 - (double) radio.emptySubcarriers().size() / radio.subcarriers();
    double twoWay =
        reference.beams().stream()
            .mapToDouble(beam -> beam.signature().twoWay(reference.shares()))
            .average()
            .orElseThrow();
    unitEcho = Math.sqrt(radio.noiseW() / radio.symbols() / twoWay / used);
    unitJamming =
        Math.sqrt(radio.noiseW())
            / reference.beams().get(0).signature().receive().columnNorm(radio.subcarriers() / 2);
    setTargets(scene.targets());
  }

  /** Returns a sky with {@link Scene#atWork} in it. */
  public static Sky atWork(Site site, BeamPlan plan) {
    return new Sky(
        site, site.plain() ? null : SurfaceLink.of(site), Scene.atWork(site), plan, false);
  }

  public void setTargets(List<Flight> flights) {
    targets = flights;
    fading =
        flights.stream()
            .map(flight -> new double[2 * flight.body().parts()])
            .toArray(double[][]::new);
    lastBeam = Integer.MAX_VALUE;
  }

  /** Returns the plan under which a detector must correlate this sky's CPIs. */
  public BeamPlan asHeard(BeamPlan sent) {
    return antennas.asHeard(sent);
  }

  /**
   * Returns a dwell's CF32 samples, which are good until the next call. Time and sequence are
   * unset.
   */
  public Cpi dwell(BeamPlan under, int beamIndex, double timeS) {
    adopt(under);
    if (beamIndex <= lastBeam) {
      for (int i = 0; i < fading.length; i++) {
        targets.get(i).body().fluctuation().draw(fading[i], random);
      }
    }
    lastBeam = beamIndex;
    cpi.planId = under.id();
    cpi.beam = beamIndex;
    Beam beam = under.beams().get(beamIndex);
    drawSymbols();
    if (!site.plain() && site.station().sendsAntennas()) {
      Cell.precode(cpi.streams, site, random);
    }
    if (scene.cell().isPresent()) {
      scene.cell().get().thin(cpi.streams, Math.round(timeS / radio.symbolS()), random);
    }
    noise.fill(cpi.received, radio.noiseW() * scene.noiseFactor(timeS));
    for (FixedScene.Path path :
        fixedPaths.computeIfAbsent(
            beamIndex, index -> FixedScene.paths(site, scene, antennas, beam, unitEcho))) {
      double radPerM = 4 * Math.PI / radio.wavelengthM();
      double nearerM = scene.swayAt(timeS).dot(path.gradient());
      double nearingMps =
          (scene.swayAt(timeS + radio.symbolS()).dot(path.gradient()) - nearerM) / radio.symbolS();
      double[] amplitude =
          path.at(
              timeS, (scene.phaseDriftRadPerS() + path.driftRadPerS()) * timeS + nearerM * radPerM);
      addEcho(
          path.signature(),
          amplitude[0],
          amplitude[1],
          path.rangeM(),
          -path.driftRadPerS() / radPerM - nearingMps,
          0);
    }
    for (int i = 0; i < targets.size(); i++) {
      addTarget(i, beam, timeS);
    }
    for (Scene.Jammer jammer : scene.jammers()) {
      addJammer(jammer, beam);
    }
    if (scene.floorRiseDb() > 0) {
      addFloor(beam);
    }
    receiver.spoil(cpi.received, timeS);
    return cpi;
  }

  @SuppressWarnings("ReferenceEquality")
  private void adopt(BeamPlan under) {
    if (under == plan) {
      return;
    }
    if (plan == null || !plan.shares().equals(under.shares())) {
      symbols = symbols(under.shares());
    }
    plan = under;
    fixedPaths.clear();
    if (cpi.streams.planes() != under.shares().size()) {
      cpi =
          new Cpi(
              Samples.allocate(
                  SampleFormat.CF32, antennas.count(), radio.symbols(), radio.subcarriers()),
              Samples.allocate(
                  SampleFormat.CF32, under.shares().size(), radio.symbols(), radio.subcarriers()));
    }
  }

  /**
   * Returns a long run of QPSK for each stream. Channel estimates are as if every symbol were 1.
   */
  private Samples symbols(List<Double> shares) {
    Samples run =
        Samples.allocate(
            SampleFormat.CF32,
            shares.size(),
            1,
            radio.symbols() * radio.subcarriers() + SPARE_SYMBOLS);
    for (int i = 0; i < run.count(); i++) {
      boolean estimates = site.plain() && scene.cell().isEmpty();
      double part = Math.sqrt(shares.get(i / run.subcarriers()) / 2);
      run.set(
          i,
          estimates ? 1 : random.nextBoolean() ? part : -part,
          estimates ? 0 : random.nextBoolean() ? part : -part);
    }
    return run;
  }

  /**
   * Each stream takes its own stretch of its run, which is far quicker than drawing every symbol.
   */
  private void drawSymbols() {
    int bytes = SampleFormat.CF32.bytes();
    for (int stream = 0; stream < symbols.planes(); stream++) {
      System.arraycopy(
          symbols.array(),
          bytes * symbols.index(stream, 0, random.nextInt(SPARE_SYMBOLS)),
          cpi.streams.array(),
          bytes * cpi.streams.index(stream, 0, 0),
          bytes * radio.symbols() * radio.subcarriers());
    }
    for (int q : radio.emptySubcarriers()) {
      for (int i = q; i < cpi.streams.count(); i += radio.subcarriers()) {
        cpi.streams.set(i, 0, 0);
      }
    }
  }

  /** Returns the range at which a cross section has an SNR, in the middle of the sector. */
  public double rangeM(double rcsM2, double snrDb) {
    double cosine = site.scan().volume().centre().unit().y();
    return Math.sqrt(
        echoAtOneMetre(rcsM2, cosine) / (unitEcho * Math.sqrt(Decibels.toPower(snrDb))));
  }

  /** The radar equation, with an element's gain of π times the cosine off its normal. */
  private double echoAtOneMetre(double rcsM2, double cosine) {
    return Math.PI
        * cosine
        * radio.wavelengthM()
        * Math.sqrt(radio.powerW() * rcsM2 / Math.pow(4 * Math.PI, 3));
  }

  private void addTarget(int index, Beam beam, double timeS) {
    Flight flight = targets.get(index);
    Vec3 placeM = flight.positionAt(timeS);
    Vec3 offset = pose.receiver().placeBack(placeM);
    if (!flight.presentAt(timeS) || offset.y() <= 0) {
      return;
    }
    double rangeM = pose.rangeM(placeM);
    double distanceM = offset.norm();
    double amplitude = unitEcho * Math.sqrt(Decibels.toPower(flight.snrDb()));
    if (flight.rcsM2().isPresent()) {
      amplitude =
          echoAtOneMetre(flight.rcsM2().getAsDouble(), offset.y() / distanceM)
              / (distanceM * placeM.minus(pose.transmitterM()).norm());
    }
    Signature signature = antennas.towards(Direction.of(offset), beam);
    Vec3 velocity = flight.velocityAt(timeS);
    double rateMps = pose.gradient(placeM).dot(velocity);
    Body body = flight.body();
    for (int k = -Body.LINE_PAIRS; k <= Body.LINE_PAIRS && body.bladeRateHz() > 0; k++) {
      double size = k == 0 ? 0 : amplitude * Math.sqrt(Decibels.toPower(body.linesDb()) / 2);
      addEcho(
          signature,
          size * random.nextGaussian(),
          size * random.nextGaussian(),
          rangeM,
          rateMps + k * body.bladeRateHz() * radio.wavelengthM() / 2,
          rateMps);
    }
    for (int part = 0; part < body.parts(); part++) {
      double behindM = body.behindM(part);
      double turn =
          body.fluctuation() == Fluctuation.SWERLING
              ? 0
              : -4 * Math.PI * (rangeM + behindM) / radio.wavelengthM();
      double re = amplitude * fading[index][2 * part] * Math.cos(turn);
      double im =
          amplitude * (fading[index][2 * part + 1] + fading[index][2 * part] * Math.sin(turn));
      addEcho(signature, re, im, rangeM + behindM, rateMps, rateMps);
      for (Scene.Wall wall : scene.walls()) {
        // Out by way of the wall, and straight back.
        var image =
            new Vec3(2 * wall.xM() - placeM.x(), placeM.y(), placeM.z()).minus(pose.transmitterM());
        Vec3 direct = placeM.minus(pose.transmitterM());
        double fasterMps =
            image.unit().dot(new Vec3(-velocity.x(), velocity.y(), velocity.z()))
                - direct.unit().dot(velocity);
        double share = Math.sqrt(Decibels.toPower(-wall.lossDb())) * direct.norm() / image.norm();
        addEcho(
            signature,
            share * re,
            share * im,
            rangeM + (image.norm() - direct.norm()) / 2 + behindM,
            rateMps + fasterMps / 2,
            rateMps + fasterMps / 2);
      }
    }
  }

  /**
   * Adds an echo that is new in each symbol and falls off with range, as a noisy leak's skirt does.
   */
  private void addFloor(Beam beam) {
    kernels.combine(cpi.streams, beam.signature().transmit(), 1, false, work);
    double deviation =
        unitEcho
            * (1 - FLOOR_MEMORY)
            * Math.sqrt((Decibels.toPower(scene.floorRiseDb()) - 1) * work.rows * work.columns / 2);
    for (int n = 0; n < work.rows; n++) {
      double re = random.nextGaussian() / Math.sqrt(1 - FLOOR_MEMORY * FLOOR_MEMORY);
      double im = random.nextGaussian() / Math.sqrt(1 - FLOOR_MEMORY * FLOOR_MEMORY);
      for (int q = 0; q < work.columns; q++) {
        re = FLOOR_MEMORY * re + random.nextGaussian();
        im = FLOOR_MEMORY * im + random.nextGaussian();
        work.scale(n, q, deviation * re, deviation * im);
      }
    }
    spread(antennas.heard(beam.signature().receive(), beam));
  }

  /** A rotor's line has a Doppler of its own, and walks in range with its body. */
  private void addEcho(
      Signature signature, double re, double im, double rangeM, double rateMps, double walkMps) {
    kernels.combine(cpi.streams, signature.transmit(), 1, false, work);
    double amplitude = Math.hypot(re, im);
    dopplerRamp.setRamp(0, Math.atan2(im, re), -radio.dopplerStepRad(rateMps));
    delayRamp.setRamp(
        0, 0, -radio.delayStepRad(rangeM + walkMps * radio.middleS() + scene.rangeOffsetM()));
    for (int n = 0; n < work.rows; n++) {
      dopplerRamp.scale(0, n, amplitude, 0);
    }
    kernels.modulate(work, dopplerRamp, delayRamp, false, work);
    if (radio.walkInCells(walkMps) > LEAST_WALK_CELLS) {
      kernels.demodulate(work, walk.of(radio.walkStepRad(walkMps)), work);
    }
    spread(signature.receive());
  }

  private void addJammer(Scene.Jammer jammer, Beam beam) {
    noise.fill(jamming, unitJamming * unitJamming * Decibels.toPower(jammer.powerDb()));
    for (int i = 0; i < jamming.count(); i++) {
      work.set(i / work.columns, i % work.columns, jamming.re(i), jamming.im(i));
    }
    spread(antennas.towards(jammer.direction(), beam).receive());
  }

  /** Adds the signal in {@link #work} to every antenna, times that antenna's response. */
  private void spread(ComplexMatrix response) {
    Samples received = cpi.received;
    for (int r = 0, i = 0; r < response.rows; r++) {
      for (int n = 0; n < work.rows; n++) {
        for (int q = 0; q < work.columns; q++, i++) {
          received.set(
              i,
              received.re(i)
                  + work.re(n, q) * response.re(r, q)
                  - work.im(n, q) * response.im(r, q),
              received.im(i)
                  + work.re(n, q) * response.im(r, q)
                  + work.im(n, q) * response.re(r, q));
        }
      }
    }
  }
}
