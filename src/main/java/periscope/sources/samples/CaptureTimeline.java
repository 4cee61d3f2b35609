package periscope.sources.samples;

import java.io.IOException;
import java.util.Objects;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.detection.Cpi;
import periscope.formats.arrays.Capture;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;

/**
 * Finds the whole CPIs in a file of channel estimates, and their times, by its captures.
 *
 * <p>A stream index says how many samples were lost, so the CPIs keep their places and only those
 * that a gap cuts are left out. A time that disagrees with the count, with no index, is a new
 * start.
 */
final class CaptureTimeline implements ArrayReader.Timeline {
  private static final Logger LOG = LoggerFactory.getLogger(CaptureTimeline.class);

  private final Site site;
  private final BeamPlan plan;
  private final String name;
  private final Capture.Source captures;
  private final long perCpi;
  private final double dwellNs;
  private @Nullable Capture ahead;

  /** The stream's index less the file's, if it is known. */
  private OptionalLong shift;

  /** The next CPI's first sample, and its number in the stream. */
  private long sample;

  private long dwell;
  private long stampedDwell;
  private long stampedNs;
  private long gaps;

  CaptureTimeline(Site site, BeamPlan plan, String name, Capture.Source captures, long perCpi)
      throws IOException {
    this.site = site;
    this.plan = plan;
    this.name = name;
    this.captures = captures;
    this.perCpi = perCpi;
    dwellNs = site.radio().dwellS() * 1e9;
    Capture first = Objects.requireNonNullElse(captures.next(), Capture.BARE);
    shift = OptionalLong.of(first.streamIndex().orElse(0));
    stampedNs = first.timeNs();
    ahead = captures.next();
  }

  @Override
  public double position(long index) throws IOException {
    for (; ahead != null && ahead.start() < sample + perCpi; ahead = captures.next()) {
      heed(ahead);
    }
    return (double) sample / perCpi;
  }

  @Override
  public BeamPlan describe(long index, Cpi cpi) {
    cpi.sequence = dwell + 1;
    cpi.beam = Math.floorMod(dwell, site.cpisPerScan());
    cpi.timeNs = timeNs(sample);
    sample += perCpi;
    dwell++;
    return plan;
  }

  @Override
  public long gaps() {
    return gaps;
  }

  private void heed(Capture capture) {
    long start = capture.start();
    boolean counted = capture.streamIndex().isPresent() && shift.isPresent();
    long lost = counted ? capture.streamIndex().getAsLong() - start - shift.getAsLong() : 0;
    if (lost > 0) {
      long past = start + lost - sample;
      long dwells = -Math.floorDiv(-past, perCpi);
      dwell += dwells;
      sample = start + dwells * perCpi - past;
      gap();
    }
    // Within a CPI, a stamp says little: its samples are not evenly spread over the dwell.
    boolean retimed =
        capture
            .stamp()
            .filter(stamp -> stamp.contradicts(timeNs(start), start == sample ? 0 : dwellNs))
            .isPresent();
    if (lost < 0 || (retimed && !counted && start != sample)) {
      dwell += start > sample ? 1 : 0;
      sample = start;
      gap();
    }
    if (retimed) {
      stampedNs = capture.timeNs() + Math.round((sample - start) * dwellNs / perCpi);
      stampedDwell = dwell;
    }
    shift =
        capture.streamIndex().isPresent()
            ? OptionalLong.of(capture.streamIndex().getAsLong() - start)
            : retimed ? OptionalLong.empty() : shift;
  }

  private long timeNs(long at) {
    return stampedNs
        + Math.round((dwell - stampedDwell + (double) (at - sample) / perCpi) * dwellNs);
  }

  private void gap() {
    if (Long.bitCount(++gaps) == 1) {
      LOG.warn(
          "{}: samples are missing, and a CPI that they cut is left out; {} gaps so far",
          name,
          gaps);
    }
  }
}
