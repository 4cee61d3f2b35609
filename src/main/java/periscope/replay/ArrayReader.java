package periscope.replay;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import periscope.arrays.NumberArray;
import periscope.arrays.UnreadableFileException;
import periscope.beam.BeamPlan;
import periscope.detect.Cpi;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;
import periscope.site.Radio;
import periscope.site.Site;

/** Reads CPIs out of arrays [CPI][plane][symbol][subcarrier]. */
final class ArrayReader implements CpiReader {
  /** Says when each CPI was made, on which beam and under which plan. */
  interface Timeline {
    /** Fills in all but the samples of the next CPI, which has this index, and returns its plan. */
    BeamPlan describe(long index, Cpi cpi) throws IOException;
  }

  private final Site site;
  private final NumberArray received;
  private final NumberArray streams;
  private final int firstStream;
  private final Conventions conventions;
  private final Timeline timeline;
  private final Cpi cpi;
  private @Nullable BeamPlan plan;
  private long index;

  /** The streams begin at a plane of their array, and are not looked at without a surface. */
  ArrayReader(
      Site site,
      NumberArray received,
      NumberArray streams,
      int firstStream,
      Conventions conventions,
      Timeline timeline) {
    this.site = site;
    this.received = received;
    this.streams = streams;
    this.firstStream = firstStream;
    this.conventions = conventions;
    this.timeline = timeline;
    Radio radio = site.radio();
    int mostStreams =
        site.plain()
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
    if (index == received.length(0)) {
      return null;
    }
    plan = timeline.describe(index, cpi);
    int streamCount = site.plain() ? 0 : plan.shares().size();
    if (cpi.beam < 0
        || cpi.beam >= site.cpisPerScan()
        || (streamCount > 0
            && (index >= streams.length(0) || firstStream + streamCount > streams.length(1)))) {
      throw new UnreadableFileException(
          streams.name(), "has no streams or no such beam for CPI " + index);
    }
    cpi.planId = plan.id();
    cpi.streams.shape(streamCount, cpi.received.symbols(), cpi.received.subcarriers());
    copy(received, 0, cpi.received);
    copy(streams, firstStream, cpi.streams);
    index++;
    return cpi;
  }

  @Override
  public BeamPlan plan() {
    return requireNonNull(plan);
  }

  @Override
  public double progress() {
    return (double) index / received.length(0);
  }

  private void copy(NumberArray from, int firstPlane, Samples to) {
    for (int plane = 0, i = 0; plane < to.planes(); plane++) {
      for (int n = 0; n < to.symbols(); n++) {
        long row =
            index * from.stride(0)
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
