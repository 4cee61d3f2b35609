package periscope.detection.reduce;

import static java.util.Objects.requireNonNull;

import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import periscope.dsp.Batch;
import periscope.dsp.BatchKernels;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Team;
import periscope.site.Radio;

/**
 * The one pass over all of a CPI's samples. For each batch of symbols, while it is in the cache, it
 * fits the radio's faults, takes the predicted scene out, demodulates, and filters over the
 * subcarriers. A team shares the symbols, with the same result whatever its size.
 */
final class SubcarrierPass implements Team.Task {
  /** The symbols of a part: whole batches at any width of the vectors. */
  private static final int PART = ComplexMatrix.WIDEST_VECTOR;

  /** A scene that fits learns from one part in so many, in turns. */
  private static final int LEARNING_EVERY = 4;

  /**
   * Of more subcarriers than this, every fifth gives a symbol's faults. No comb of pilots has that
   * period.
   */
  private static final int FEWEST_THINNED = 1000;

  /** By channel, the residual times the conjugate of the reference. */
  final Plane[] residuals;

  /** The reference's power as the filters pass it, times a ramp for each of the echoes' delays. */
  final Plane[] responses = new Plane[EchoDelays.MOST];

  final SymbolFits fits;
  final Decimator overSubcarriers;
  final Decimator overSymbols;

  private final BatchKernels kernels;
  private final Team team;
  private final Reduction reduction;
  private final int subcarriers;
  private final int parts;
  private final int every;
  private final ComplexMatrix ones;
  private final ComplexMatrix factors;
  private final ComplexMatrix ramps;
  private final @Nullable Member[] members;
  private Innovations innovations;
  private int planes;

  // The pass under way.
  private @Nullable Symbols symbols;
  private @Nullable Prediction prediction;
  private ComplexMatrix mixing;
  private int learningEvery = 1;
  private int learningFirst;

  /** One thread's working memory. */
  private final class Member {
    final Batch[] streams;
    final Batch reference;
    final Batch echo;
    final Batch work = new Batch(subcarriers);
    final Batch scene;

    final Batch windowed = new Batch(overSubcarriers.window.outputs);

    final Batch sums = new Batch(BatchKernels.MEASURES);
    final Batch byLane = new Batch(3);
    final float[] weights = new float[Batch.LANES];

    Member(int rows, int count) {
      streams = Stream.generate(() -> new Batch(rows)).limit(count).toArray(Batch[]::new);
      echo = new Batch(rows);
      // A lone stream is the reference, and is scaled to the scene on the way.
      reference = count == 1 ? streams[0] : new Batch(subcarriers);
      scene = count == 1 ? streams[0] : new Batch(subcarriers);
    }
  }

  SubcarrierPass(BatchKernels kernels, Team team, Reduction reduction) {
    this.kernels = kernels;
    this.team = team;
    this.reduction = reduction;
    Radio radio = reduction.site().radio();
    subcarriers = radio.subcarriers();
    overSubcarriers = new Decimator(subcarriers, reduction.small().subcarriers());
    overSymbols = new Decimator(radio.symbols(), reduction.small().symbols());
    residuals = Stream.generate(this::newPlane).limit(reduction.channels()).toArray(Plane[]::new);

    fits = new SymbolFits(radio.symbols());
    parts = (radio.symbols() + PART - 1) / PART;
    every = subcarriers > FEWEST_THINNED ? 5 : 1;
    mixing = ones = ComplexMatrix.row(subcarriers, q -> 1);
    factors = new ComplexMatrix(1, subcarriers);
    ramps = new ComplexMatrix(EchoDelays.MOST, subcarriers);
    members = new Member[team.size()];
    innovations = new Innovations(0, 0, 0, 0);
  }

  /**
   * Fills the planes, and returns what the scene may learn from.
   *
   * @param mix gives the reference from the streams, [stream][subcarrier]
   * @param thorough whether to learn from every symbol
   */
  Innovations run(Symbols cpi, ComplexMatrix mix, Prediction expected, boolean thorough) {
    symbols = cpi;
    prediction = expected;
    mixing = mix;
    learningEvery = thorough ? 1 : Math.min(parts, LEARNING_EVERY);
    learningFirst = expected.settled % learningEvery;
    if (innovations.streams() != cpi.streams()) {
      innovations = new Innovations(parts, residuals.length, cpi.streams(), subcarriers);
    }
    factors.copyRow(0, expected.ramp, 0);
    for (int q = 0; q < subcarriers && cpi.streams() == 1; q++) {
      factors.scale(0, q, mix.re[q], mix.im[q]);
    }

    for (; planes < expected.echoes.count; planes++) {
      responses[planes] = newPlane();
    }
    for (int i = 1; i < expected.echoes.count; i++) {
      ramps.setCentredRamp(i, -expected.echoes.delaysRad[i]);
    }
    team.run(parts, this);
    innovations.clear(parts);
    for (int part = learningFirst; part < parts; part += learningEvery) {
      innovations.gather(part, Math.min(PART, fits.symbols - part * PART));
    }
    return innovations;
  }

  /** Returns how many samples the last pass's innovations rest on. */
  double samplesLearnedFrom() {
    double sum = 0;
    for (int n = 0; n < fits.symbols; n++) {
      sum += learns(n / PART) ? every * fits.samples[n] : 0;
    }
    return sum;
  }

  @Override
  public void run(int part, int member) {
    Symbols cpi = requireNonNull(symbols);
    Member own = members[member];
    if (own == null || own.streams.length != cpi.streams() || own.echo.rows < cpi.rows()) {
      own = members[member] = new Member(cpi.rows(), cpi.streams());
    }
    if (learns(part)) {
      innovations.clear(part);
    }
    for (int first = part * PART;
        first < Math.min(fits.symbols, (part + 1) * PART);
        first += Batch.LANES) {
      cpi.seek(first, member);
      for (int k = 0; k < own.streams.length; k++) {
        cpi.sent(k, factors, member, own.streams[k]);
      }
      combine(own, mixing, own.reference);
      Prediction expected = requireNonNull(prediction);
      // The radio's faults are those of all channels, and the loudest scene shows them best.
      for (int i = 0; i < residuals.length; i++) {
        int channel = (expected.loudest + i) % residuals.length;
        cpi.heard(channel, member, own.echo);
        reduce(own, expected, first, channel);
      }
    }
  }

  private void reduce(Member own, Prediction expected, int first, int channel) {
    int part = first / PART;
    ComplexMatrix byRow = expected.bySubcarrier;
    ComplexMatrix scene = own.streams.length == 1 ? expected.scenes[channel] : ones;
    combine(own, expected.scenes[channel], own.scene);
    if (channel == expected.loudest) {
      kernels.measure(own.echo, own.scene, scene, 0, own.reference, byRow, every, own.sums);
      fits.fit(first, own.sums, expected.noise, own.byLane, own.weights);
    }
    for (int k = 0; own.streams.length > 1 && k < own.streams.length && learns(part); k++) {
      kernels.cancel(own.echo, own.scene, scene, 0, own.streams[k], byRow, own.byLane, own.work);
      kernels.fold(own.work, subcarriers, innovations.along(part, channel, k));
      if (channel == expected.loudest) {
        kernels.powers(own.streams[k], own.weights, byRow, 0, own.streams[k], own.work);
        kernels.fold(own.work, subcarriers, innovations.sent(part, k));
      }
    }
    kernels.cancel(own.echo, own.scene, scene, 0, own.reference, byRow, own.byLane, own.echo);
    filter(own, own.echo, first, residuals[channel]);
    if (channel == expected.loudest) {
      reduceWeights(own, expected, first);
    }
    if (own.streams.length == 1 && learns(part)) {
      kernels.fold(own.echo, subcarriers, innovations.along(part, channel, 0));
    }
  }

  private void reduceWeights(Member own, Prediction expected, int first) {
    ComplexMatrix byRow = expected.bySubcarrier;
    kernels.powers(own.reference, own.weights, byRow, 0, own.reference, own.work);
    filter(own, own.work, first, responses[0]);

    for (int i = 1; i < expected.echoes.count; i++) {
      kernels.powers(own.reference, own.weights, byRow, 0, own.reference, own.work);
      kernels.scale(own.work, ramps, i, false, own.work);
      filter(own, own.work, first, responses[i]);
    }
    if (learns(first / PART)) {
      kernels.powers(own.reference, own.weights, byRow, 1, own.echo, own.work);
      kernels.fold(own.work, subcarriers, innovations.reference(first / PART));
    }
  }

  /** Sums several streams; a lone one is left as it is. */
  private void combine(Member own, ComplexMatrix weights, Batch out) {
    for (int k = 0; own.streams.length > 1 && k < own.streams.length; k++) {
      kernels.scale(own.streams[k], weights, k, k > 0, out);
    }
  }

  private void filter(Member own, Batch in, int first, Plane out) {
    kernels.filter(in, overSubcarriers.window, own.windowed);
    out.put(first, own.windowed);
  }

  private boolean learns(int part) {
    return part % learningEvery == learningFirst;
  }

  private Plane newPlane() {
    return new Plane(kernels, reduction.site().radio().symbols(), overSymbols, overSubcarriers);
  }
}
