package periscope.detection;

import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.detection.condition.PathLock;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;
import periscope.site.Site;

/**
 * Locks a bistatic site's channel estimates to the direct path, once they have shown that the
 * transmitter is not synchronised, as a phone is not; or from the start under {@code
 * radio.range_offset_m: auto}.
 */
final class TransmitterClock {
  private static final Logger LOG = LoggerFactory.getLogger(TransmitterClock.class);
  private static final int CPIS_BETWEEN_LOOKS = 16;

  private final PathLock lock;
  private final boolean always;
  private @Nullable Cpi locked;
  private long cpis;

  TransmitterClock(Site site, DetectorSettings settings) {
    lock = new PathLock(site.antennas(), site.radio().subcarriers(), 1);
    always = settings.rangeOffsetM().isEmpty();
  }

  /** Returns the CPI as it is, or a locked one that is good until the next call. */
  Cpi of(Cpi cpi) {
    Samples estimates = cpi.received;
    if (locked == null
        && (always || (cpis++ % CPIS_BETWEEN_LOOKS == 0 && lock.unsynchronised(estimates)))) {
      LOG.info("Each symbol is locked to the direct path, from which the ranges count");
      locked =
          new Cpi(
              Samples.allocate(
                  SampleFormat.CF32,
                  estimates.planes(),
                  estimates.symbols(),
                  estimates.subcarriers()),
              new Samples());
    }
    if (locked == null || !lock.lock(estimates, locked.received)) {
      return cpi;
    }
    locked.timeNs = cpi.timeNs;
    locked.beam = cpi.beam;
    return locked;
  }
}
