package periscope.sources.samples;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.config.Configuration;
import periscope.formats.arrays.ArrayFile;
import periscope.formats.arrays.ArrayFiles;
import periscope.formats.arrays.NumberArray;
import periscope.formats.arrays.Sigmf;
import periscope.formats.arrays.UnreadableFileException;
import periscope.service.replay.ReadAhead;
import periscope.service.replay.Take;
import periscope.site.Site;
import periscope.sources.waveform.CellSurvey;
import periscope.sources.waveform.NrSignal;
import periscope.sources.waveform.TimeDomain;

/** Opens a user's file of time-domain IQ. */
public final class IqFiles {
  /** Neighbouring samples' likeness is known to 0.003 from so many. */
  private static final int LOOKED_AT = 1 << 18;

  private static final Logger LOG = LoggerFactory.getLogger(IqFiles.class);
  private static final int MOST_CHANNELS = 64;

  private IqFiles() {}

  /** Looks at the cell in a capture. The options must name a cell as the signal. */
  public static CellSurvey survey(Path file, SampleFiles.Options options) throws IOException {
    ArrayFile arrays = ArrayFiles.open(file, options.raw(), options.variable());
    NumberArray array = ArrayFiles.choose(file, arrays, options.variable()).asComplex();
    Sigmf sigmf = arrays instanceof Sigmf it ? it : null;
    NumberArray flat = array.withoutUnitAxes();
    var signal = (NrSignal) stated(options, sigmf);
    if (signal.rateHz().isEmpty()) {
      throw new UnreadableFileException(
          file, "does not state its sample rate; give it with --sample-rate");
    }
    boolean alone = signal.references() == 0 || options.referenceFile().isPresent();
    long own =
        sigmf != null
            ? array.length(1)
            : flat.axes() == 2
                ? Math.min(flat.length(0), flat.length(1))
                : alone || isOneChannel(flat) ? 1 : 2;
    if (own > MOST_CHANNELS) {
      throw new UnreadableFileException(
          file,
          "has the shape "
              + NumberArray.describe(array.shape())
              + ", which is not [sample, channel] with up to "
              + MOST_CHANNELS
              + " channels");
    }
    NumberArray echoes = bySample(array, sigmf != null, (int) own, "time-domain IQ");
    List<NumberArray> all = withReference(echoes, options);
    int channels = (int) own + all.size() - 1;
    return new CellSurvey(
        () -> new ArrayIq(all, SampleFiles.captures(sigmf), signal.rateHz().orElseThrow()),
        channels,
        channels == 1
            ? new NrSignal(signal.rateHz(), NrSignal.NO_REFERENCE, signal.tunedHz())
            : signal,
        options.conventions(),
        array.name());
  }

  static Take.Opener opener(
      NumberArray array,
      @Nullable Sigmf sigmf,
      Configuration configuration,
      SampleFiles.Options options)
      throws IOException {
    Site site = configuration.site();
    TimeDomain signal = stated(options, sigmf);
    String echoes = "a channel for each of base_station.rx_elements";
    NumberArray flat = array.withoutUnitAxes();
    boolean referenceWithin = signal.references() == 1 && options.referenceFile().isEmpty();
    if (referenceWithin
        && signal instanceof NrSignal
        && (sigmf == null ? flat.axes() == 1 && isOneChannel(flat) : array.length(1) == 1)) {
      throw new UnreadableFileException(
          array.name(),
          "holds one channel, so there is no reference beside the echo. For an LTE cell pass --reference none; a reference in a file of its own is given with --reference FILE");
    }
    NumberArray own =
        referenceWithin
            ? bySample(
                array,
                sigmf != null,
                site.antennas() + 1,
                "the reference, and "
                    + echoes
                    + "; a reference in a file of its own is given with --reference FILE")
            : bySample(array, sigmf != null, site.antennas(), echoes);
    List<NumberArray> all = withReference(own, options);
    double rateHz = signal.sampleRateHz(site);
    return () ->
        new ReadAhead(
            signal.read(
                configuration,
                options.conventions(),
                new ArrayIq(all, SampleFiles.captures(sigmf), rateHz),
                array.name()));
  }

  /** Returns the user's signal, with what a SigMF file adds to it. */
  private static TimeDomain stated(SampleFiles.Options options, @Nullable Sigmf sigmf)
      throws IOException {
    TimeDomain signal = options.ofdm().orElseThrow();
    if (sigmf == null) {
      return signal;
    }
    double rateHz = sigmf.global().path("core:sample_rate").asDouble();
    OptionalDouble tunedHz = sigmf.frequencyFurthestFrom(0);
    signal = rateHz > 0 ? signal.orAt(rateHz) : signal;
    return tunedHz.isPresent() ? signal.orTunedTo(tunedHz.getAsDouble()) : signal;
  }

  /**
   * Says whether samples without a shape are one channel, and not two in turns. In one, each sample
   * is as strong as the next, and as like it as that is like its own next.
   */
  private static boolean isOneChannel(NumberArray flat) throws IOException {
    int count = (int) Math.min(LOOKED_AT, flat.count());
    float[] pairs = flat.split(0, 1, count).pairs();
    var sums = new double[2][3];
    for (int i = 0; i + 3 < pairs.length; i += 2) {
      double[] sum = sums[i / 2 % 2];
      sum[0] += (double) pairs[i] * pairs[i + 2] + (double) pairs[i + 1] * pairs[i + 3];
      sum[1] += (double) pairs[i + 1] * pairs[i + 2] - (double) pairs[i] * pairs[i + 3];
      sum[2] += (double) pairs[i] * pairs[i] + (double) pairs[i + 1] * pairs[i + 1];
    }
    double scatter = 6 * sums[0][2] / Math.sqrt(count / 2.0);
    return Math.abs(sums[0][2] - sums[1][2]) < scatter
        && Math.hypot(sums[0][0] - sums[1][0], sums[0][1] - sums[1][1]) < scatter
        && Math.hypot(sums[0][0], sums[0][1]) > scatter;
  }

  /**
   * Returns time-domain IQ as [sample][channel]. One without a shape has its channels interleaved.
   */
  private static NumberArray bySample(NumberArray array, boolean sigmf, int channels, String which)
      throws UnreadableFileException {
    NumberArray flat = array.withoutUnitAxes();
    NumberArray bySample =
        sigmf
            ? array
            : flat.axes() == 1
                ? flat.split(0, flat.count() / channels, channels)
                : flat.axes() == 2 && flat.length(0) < flat.length(1)
                    ? flat.rearranged(1, 0)
                    : flat;
    if (bySample.axes() != 2 || bySample.length(1) != channels) {
      throw new UnreadableFileException(
          array.name(),
          "has the shape "
              + NumberArray.describe(array.shape())
              + ", but the configuration needs [sample, channel] = [any, "
              + channels
              + "]: "
              + which);
    }
    return bySample;
  }

  private static List<NumberArray> withReference(NumberArray echoes, SampleFiles.Options options)
      throws IOException {
    if (options.referenceFile().isEmpty()) {
      return List.of(echoes);
    }
    Path file = options.referenceFile().get();
    ArrayFile arrays = ArrayFiles.open(file, options.raw(), Optional.empty());
    NumberArray reference =
        bySample(
            ArrayFiles.choose(file, arrays, Optional.empty()).asComplex(),
            arrays instanceof Sigmf,
            1,
            "the reference alone");
    if (reference.length(0) != echoes.length(0)) {
      LOG.warn(
          "{} has {} samples and {} has {}; they are taken to start together",
          file,
          reference.length(0),
          echoes.name(),
          echoes.length(0));
    }
    return List.of(reference, echoes);
  }
}
