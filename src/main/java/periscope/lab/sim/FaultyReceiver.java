package periscope.lab.sim;

import java.util.SplittableRandom;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Decibels;
import periscope.dsp.GaussianNoise;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;
import periscope.site.Radio;

/** Spoils a CPI's samples with a scene's {@link RadioFaults}. */
final class FaultyReceiver {
  /** The oscillator's phase forgets itself in about eight symbols, as behind a loop of 300 Hz. */
  private static final double PHASE_MEMORY = Math.exp(-1 / 8.0);

  // A phone keeps within 0.1 ppm (TS 38.101), and the timing advance has steps of 260 ns at 30 kHz.
  private static final double PHONE_DRIFT = 60e-9;
  private static final double TIMING_STEP_S = 260e-9;
  private static final double PHONE_JITTER_S = 5e-9;
  private static final double MISSING_SOUNDINGS = 0.02;

  private final Radio radio;
  private final RadioFaults faults;
  private final SplittableRandom random;
  private final GaussianNoise noise;
  private final int[] tones;

  /** Each neighbour's gain at each antenna: [neighbour][antenna]. */
  private final ComplexMatrix neighbours;

  private final Samples neighbourSignal;
  private final ComplexMatrix bySymbol;
  private final ComplexMatrix bySubcarrier;

  FaultyReceiver(Radio radio, int antennas, RadioFaults faults, long seed) {
    this.radio = radio;
    this.faults = faults;
    random = new SplittableRandom(~seed);
    noise = new GaussianNoise(random.split());
    tones = some(faults.tones().count(), radio.subcarriers());
    neighbours = new ComplexMatrix(faults.neighboursDb().size(), antennas);
    for (int i = 0; i < neighbours.rows * antennas; i++) {
      neighbours.setPolar(
          i / antennas,
          i % antennas,
          Math.sqrt(Decibels.toPower(faults.neighboursDb().get(i / antennas))),
          random.nextDouble(2 * Math.PI));
    }
    neighbourSignal =
        Samples.allocate(
            SampleFormat.CF32, Math.min(1, neighbours.rows), radio.symbols(), radio.subcarriers());
    bySymbol = new ComplexMatrix(1, radio.symbols());
    bySubcarrier = new ComplexMatrix(1, radio.subcarriers());
  }

  void spoil(Samples received, double timeS) {
    addLoudLines(received);
    for (int neighbour = 0; neighbour < neighbours.rows; neighbour++) {
      addNeighbour(received, neighbour);
    }
    if (faults.phaseJumps()
        || faults.frequencyOffsetHz() != 0
        || faults.phaseNoiseDeg() + faults.timingJitterS() + faults.slips() + faults.gainStepsDb()
            > 0) {
      turn(received, timeS);
    }
    for (int n = 0; n < radio.symbols() && faults.phone(); n++) {
      sound(received, n, timeS + n * radio.symbolS());
    }
  }

  /** Gives one symbol a phone's own phase and timing, or loses it. */
  private void sound(Samples received, int n, double timeS) {
    double lateS = PHONE_DRIFT * timeS % TIMING_STEP_S + PHONE_JITTER_S * random.nextGaussian();
    bySubcarrier.setRamp(
        0, random.nextDouble(2 * Math.PI), -2 * Math.PI * radio.spacingHz() * lateS);
    int kept = random.nextDouble() < MISSING_SOUNDINGS ? 0 : 1;
    for (int antenna = 0; antenna < received.planes(); antenna++) {
      for (int q = 0, i = received.index(antenna, n, 0); q < radio.subcarriers(); q++, i++) {
        received.set(
            i,
            kept * (received.re(i) * bySubcarrier.re[q] - received.im(i) * bySubcarrier.im[q]),
            kept * (received.re(i) * bySubcarrier.im[q] + received.im(i) * bySubcarrier.re[q]));
      }
    }
  }

  private void addLoudLines(Samples received) {
    int[] bursts = some(faults.bursts().count(), radio.symbols());
    double tone = deviation(faults.tones());
    double burst = deviation(faults.bursts());
    for (int antenna = 0; antenna < received.planes(); antenna++) {
      for (int q : tones) {
        for (int n = 0; n < radio.symbols(); n++) {
          addNoise(received, received.index(antenna, n, q), tone);
        }
      }
      for (int n : bursts) {
        for (int q = 0; q < radio.subcarriers(); q++) {
          addNoise(received, received.index(antenna, n, q), burst);
        }
      }
    }
  }

  private void addNeighbour(Samples received, int neighbour) {
    noise.fill(neighbourSignal, radio.noiseW());
    for (int antenna = 0, at = 0; antenna < received.planes(); antenna++) {
      float re = neighbours.re(neighbour, antenna);
      float im = neighbours.im(neighbour, antenna);
      for (int i = 0; i < neighbourSignal.count(); i++, at++) {
        received.set(
            at,
            received.re(at) + re * neighbourSignal.re(i) - im * neighbourSignal.im(i),
            received.im(at) + re * neighbourSignal.im(i) + im * neighbourSignal.re(i));
      }
    }
  }

  /** Multiplies by one complex gain a symbol, and one phase ramp over the subcarriers. */
  private void turn(Samples received, double timeS) {
    double gain = Math.sqrt(Decibels.toPower(faults.gainStepsDb() * random.nextInt(-1, 2)));
    double jump = faults.phaseJumps() ? random.nextDouble(2 * Math.PI) : 0;
    double wander = random.nextGaussian();
    for (int n = 0; n < radio.symbols(); n++) {
      wander =
          PHASE_MEMORY * wander
              + Math.sqrt(1 - PHASE_MEMORY * PHASE_MEMORY) * random.nextGaussian();
      double turns = faults.frequencyOffsetHz() * (timeS + n * radio.symbolS());
      bySymbol.setPolar(
          0,
          n,
          gain,
          jump + Math.toRadians(faults.phaseNoiseDeg()) * wander + 2 * Math.PI * (turns % 1));
    }
    int slip = random.nextDouble() >= faults.slips() ? 0 : random.nextBoolean() ? 1 : -1;
    bySubcarrier.setCentredRamp(
        0,
        2
            * Math.PI
            * (radio.spacingHz() * faults.timingJitterS() * random.nextGaussian()
                + (double) slip / radio.subcarriers()));
    for (int row = 0, i = 0; row < received.planes() * radio.symbols(); row++) {
      int n = row % radio.symbols();
      for (int q = 0; q < radio.subcarriers(); q++, i++) {
        float re = bySymbol.re[n] * bySubcarrier.re[q] - bySymbol.im[n] * bySubcarrier.im[q];
        float im = bySymbol.re[n] * bySubcarrier.im[q] + bySymbol.im[n] * bySubcarrier.re[q];
        received.set(
            i,
            received.re(i) * re - received.im(i) * im,
            received.re(i) * im + received.im(i) * re);
      }
    }
  }

  private double deviation(RadioFaults.Lines lines) {
    return Math.sqrt(radio.noiseW() * Decibels.toPower(lines.powerDb()) / 2);
  }

  private void addNoise(Samples samples, int at, double deviation) {
    samples.set(
        at,
        samples.re(at) + deviation * random.nextGaussian(),
        samples.im(at) + deviation * random.nextGaussian());
  }

  private int[] some(int count, int outOf) {
    return random.ints(0, outOf).distinct().limit(Math.min(count, outOf)).toArray();
  }
}
