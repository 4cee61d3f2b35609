package periscope.sources.samples;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import periscope.detection.Cpi;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;
import periscope.formats.arrays.NumberArray;
import periscope.formats.arrays.UnreadableFileException;
import periscope.service.replay.Conventions;
import periscope.service.replay.CpiReader;
import periscope.site.Radio;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;

/** Reads CPIs out of arrays [CPI][plane][symbol][subcarrier]. */
final class ArrayReader implements CpiReader {
  /** Says when each CPI was made, on which beam and under which plan. */
  interface Timeline {
    /** Fills in all but the samples of the next CPI, which has this index, and returns its plan. */
    BeamPlan describe(long index, Cpi cpi) throws IOException;

    /** Returns how many CPIs' worth of samples lie before the next CPI. It is asked first. */
    default double position(long index) throws IOException {
      return (double) index;
    }

    default long gaps() {
      return 0;
    }
  }

  /** Less than one sample of the largest CPI. */
  private static final double ROUNDING = 1e-9;

  private final Site site;
  private final NumberArray received;
  private final NumberArray streams;
  private final int mostStreams;
  private final int firstStream;
  private final Conventions conventions;
  private final Timeline timeline;
  private final Cpi cpi;
  private @Nullable BeamPlan plan;
  private long index;
  private final double stored;
  private double position;

  /**
   * Makes a reader.
   *
   * @param stored how many CPIs' worth of samples there are, with a part of one at the end
   * @param firstStream the plane at which the streams begin
   */
  ArrayReader(
      Site site,
      NumberArray received,
      double stored,
      @Nullable NumberArray streams,
      int firstStream,
      Conventions conventions,
      Timeline timeline) {
    this.site = site;
    this.received = received;
    this.stored = stored;
    this.streams = Objects.requireNonNullElse(streams, received);
    this.firstStream = firstStream;
    this.conventions = conventions;
    this.timeline = timeline;
    Radio radio = site.radio();
    mostStreams =
        streams == null
            ? 0
            : (int) Math.min(streams.length(1) - firstStream, site.station().transmit().size() + 1);
    cpi =
        new Cpi(
            Samples.allocate(
                SampleFormat.CF32, site.antennas(), radio.symbols(), radio.subcarriers()),
            Samples.allocate(SampleFormat.CF32, mostStreams, radio.symbols(), radio.subcarriers()));
  }

  @Override
  public @Nullable Cpi next() throws IOException {
    position = timeline.position(index);
    if (!(position + 1 <= stored + ROUNDING)) {
      return null;
    }
    if (position % 1 != 0
        && (mostStreams > 0 || received.stride(0) < received.count() / received.length(0))) {
      throw new UnreadableFileException(
          received.name(),
          "has a gap inside a CPI, which can be followed only without --streams and with the CPI as the first axis");
    }
    plan = timeline.describe(index, cpi);
    int streamCount = (site.plain() && mostStreams == 0) ? 0 : plan.shares().size();
    if (cpi.beam < 0
        || cpi.beam >= site.cpisPerScan()
        || (streamCount > 0
            && (position >= streams.length(0) || firstStream + streamCount > streams.length(1)))) {
      throw new UnreadableFileException(
          streams.name(), "has no streams or no such beam for CPI " + index);
    }
    cpi.planId = plan.id();
    cpi.streams.shape(streamCount, cpi.received.symbols(), cpi.received.subcarriers());
    copy(received, 0, cpi.received);
    copy(streams, firstStream, cpi.streams);
    // An export has zeros for the CPIs that came as channel estimates, among others that did not.
    if (site.plain() && streamCount > 0 && cpi.streams.rms() == 0) {
      cpi.streams.shape(0, cpi.received.symbols(), cpi.received.subcarriers());
    }
    index++;
    return cpi;
  }

  @Override
  public BeamPlan plan() {
    return requireNonNull(plan);
  }

  @Override
  public double progress() {
    return Math.min(1, (position + 1) / stored);
  }

  @Override
  public long gaps() {
    return timeline.gaps();
  }

  private void copy(NumberArray from, int firstPlane, Samples to) {
    for (int plane = 0, i = 0; plane < to.planes(); plane++) {
      for (int n = 0; n < to.symbols(); n++) {
        long row =
            Math.round(position * from.stride(0))
                + (firstPlane + plane) * from.stride(1)
                + conventions.symbol(n, to.symbols()) * from.stride(2);
        for (int q = 0; q < to.subcarriers(); q++, i++) {
          long place = row + conventions.subcarrier(q, to.subcarriers()) * from.stride(3);
          to.set(i, from.re(place), conventions.imaginary(from.im(place)));
        }
      }
    }
  }
}
