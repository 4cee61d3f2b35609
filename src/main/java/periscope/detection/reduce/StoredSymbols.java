package periscope.detection.reduce;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import periscope.detection.condition.SampleLevel;
import periscope.detection.condition.UnusableSamplesException;
import periscope.dsp.Batch;
import periscope.dsp.BatchKernels;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Kernels;
import periscope.dsp.Lanes;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;
import periscope.dsp.Team;
import periscope.site.Radio;
import periscope.site.Site;

/** The symbols of a CPI that is at hand as a whole, read from its wire format in place. */
public final class StoredSymbols implements Symbols {
  private final Kernels kernels;
  private final Radio radio;
  private final SampleLevel heardLevel;
  private final SampleLevel sentLevel;

  // Where each word of a symbol is put, and where each sample then is in either format.
  private final int[] byWord;
  private final int[] byPair;

  private final Member[] members;

  /** The antennas along a surface's beam; without a surface there is none. */
  private final ComplexMatrix[] combined;

  private Samples heard = new Samples();
  private Samples sent = heard;

  // What takes stored values to powers near 1.
  private float heardGain;
  private float sentGain;

  private final class Member {
    final int[] symbols = new int[Batch.LANES];
    final int[] starts = new int[Batch.LANES];
    final Batch words = new Batch(radio.subcarriers());
    final Batch sums = new Batch(1);
    final Lanes lanes = new Lanes(kernels, radio.subcarriers());
    final ComplexMatrix factors = new ComplexMatrix(1, radio.subcarriers());
  }

  public StoredSymbols(Kernels kernels, Team team, Site site) {
    this.kernels = kernels;
    radio = site.radio();
    heardLevel = new SampleLevel(kernels.sharedBy(team), "received", radio);
    sentLevel = new SampleLevel(kernels, "streams", radio);
    byWord = IntStream.range(0, 2 * radio.subcarriers()).map(word -> word * Batch.LANES).toArray();
    byPair = IntStream.range(0, radio.subcarriers()).map(q -> q * Batch.ROW).toArray();
    members = Stream.generate(Member::new).limit(team.size()).toArray(Member[]::new);
    combined =
        Stream.generate(() -> new ComplexMatrix(radio.symbols(), radio.subcarriers()))
            .limit(site.plain() ? 0 : 1)
            .toArray(ComplexMatrix[]::new);
  }

  /** Takes a CPI in which each antenna is a channel. */
  public void load(Samples received, Samples streams) throws UnusableSamplesException {
    heardLevel.admit(received);
    sentLevel.admit(streams);
    take(received, heardLevel.gainFor(received), streams, sentLevel.gainFor(streams));
  }

  /** Does the same, for a CPI whose stored values have powers near 1 already. */
  public void loadAsItIs(Samples received, Samples streams) {
    take(received, 1, streams, 1);
  }

  /** Takes a CPI whose antennas make one channel. */
  public void load(Samples received, ComplexMatrix combining, Samples streams)
      throws UnusableSamplesException {
    heardLevel.combine(received, combining, combined);
    sentLevel.admit(streams);
    take(received, heardLevel.gainFor(received), streams, sentLevel.gainFor(streams));
  }

  private void take(Samples received, float receivedGain, Samples streams, float streamsGain) {
    heard = received;
    heardGain = receivedGain;
    sent = streams;
    sentGain = streamsGain;
  }

  @Override
  public int rows() {
    return radio.subcarriers();
  }

  @Override
  public int streams() {
    return sent.planes();
  }

  @Override
  public void seek(int first, int member) {
    for (int lane = 0; lane < Batch.LANES; lane++) {
      members[member].symbols[lane] = Math.min(first + lane, radio.symbols() - 1);
    }
  }

  @Override
  public void sent(int stream, ComplexMatrix factors, int member, Batch out) {
    Member own = members[member];

    for (int q = 0; q < factors.columns; q++) {
      own.factors.re[q] = sentGain * factors.re[q];
      own.factors.im[q] = sentGain * factors.im[q];
    }
    read(sent, stream, own, out);
  }

  @Override
  public void heard(int channel, int member, Batch out) {
    Member own = members[member];
    if (combined.length == 0) {
      Arrays.fill(own.factors.re, heardGain);
      Arrays.fill(own.factors.im, 0);
      read(heard, channel, own, out);
      return;
    }
    own.lanes.load(combined[0], own.symbols[0], out);
  }

  @Override
  public double heardScale() {
    return heard.scale() / heardGain;
  }

  @Override
  public double sentScale() {
    return sent.scale() / sentGain;
  }

  private void read(Samples samples, int plane, Member own, Batch out) {
    SampleFormat format = samples.format();
    for (int lane = 0; lane < Batch.LANES; lane++) {
      own.starts[lane] =
          samples.offset() + format.bytes() * samples.index(plane, own.symbols[lane], 0);
    }
    BatchKernels batches = kernels.batches();
    float[] words = own.words.values;
    batches.transpose(
        samples.array(), own.starts, 0, byWord, 0, rows() * format.bytes() / 4, words, 0);
    batches.convert(
        words,
        format,
        0,
        format == SampleFormat.CF32 ? byPair : byWord,
        0,
        rows(),
        0,
        0,
        1,
        own.factors,
        own.sums,
        out);
  }
}
