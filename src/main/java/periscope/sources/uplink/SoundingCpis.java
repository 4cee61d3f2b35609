package periscope.sources.uplink;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import periscope.detection.Cpi;
import periscope.detection.condition.PathLock;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;
import periscope.site.Radio;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;

/**
 * Gathers one phone's soundings into CPIs, locked to the direct path. A missing sounding is a
 * symbol of zeros.
 */
final class SoundingCpis {
  private final double periodNs;
  private final PathLock lock;
  private final Samples gathered;
  private final Cpi cpi;

  /** When the next symbol is due, and which of its CPI it is. */
  private long dueNs;

  private int symbol;
  private long startNs;
  private boolean started;

  /** How many soundings did not come, or came in another shape. */
  long missed;

  SoundingCpis(Site site) {
    Radio radio = site.radio();
    periodNs = radio.symbolS() * 1e9;
    lock = new PathLock(site.antennas(), radio.subcarriers(), 1);
    gathered =
        Samples.allocate(SampleFormat.CF32, site.antennas(), radio.symbols(), radio.subcarriers());
    cpi = new Cpi(gathered.copy(), new Samples());
    cpi.planId = BeamPlan.plain(site).id();
  }

  /** Returns a CPI if this sounding ends one. It is good until the next call. */
  @Nullable Cpi add(Sounding sounding) {
    Samples estimates = sounding.estimates();
    long late = started ? Math.round(((double) sounding.timeNs() - dueNs) / periodNs) : 0;
    if (estimates.planes() != gathered.planes()
        || estimates.subcarriers() != gathered.subcarriers()
        || (late < 0 && late > -gathered.symbols())) {
      return null;
    }
    Cpi done = null;
    missed += Math.max(0, late);
    if (late < 0 || late >= gathered.symbols() - symbol) {
      done = finish();
      // A short gap leaves the CPIs in step.
      symbol =
          late > 0 && late < gathered.symbols() ? (int) (symbol + late) % gathered.symbols() : 0;
    } else {
      symbol += (int) late;
    }
    // A software's stamps jitter, and a late one must not move the rest.
    long timeNs =
        started && Math.abs((double) late) < gathered.symbols()
            ? dueNs + Math.round(late * periodNs)
            : sounding.timeNs();
    timeNs += (sounding.timeNs() - timeNs) / gathered.symbols();
    startNs = timeNs - Math.round(symbol * periodNs);
    for (int i = 0; i < estimates.count(); i++) {
      gathered.setFloats(
          gathered.index(i / gathered.subcarriers(), symbol, i % gathered.subcarriers()),
          estimates.re(i),
          estimates.im(i));
    }
    started = true;
    dueNs = timeNs + Math.round(periodNs);
    if (++symbol == gathered.symbols() && done == null) {
      done = finish();
      symbol = 0;
    }
    return done;
  }

  /** A CPI that lacks half of its soundings has more sidelobes than use. */
  private @Nullable Cpi finish() {
    boolean usable = 2 * symbol >= gathered.symbols() && lock.lock(gathered, cpi.received);
    Arrays.fill(gathered.array(), (byte) 0);
    cpi.timeNs = startNs;
    cpi.sequence += usable ? 1 : 0;
    return usable ? cpi : null;
  }
}
