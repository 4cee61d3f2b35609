package periscope.lab.calibrate;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.DoubleConsumer;
import org.ejml.data.ZMatrixRMaj;
import org.jspecify.annotations.Nullable;
import periscope.config.ConfigurationException;
import periscope.detection.Cpi;
import periscope.dsp.Algebra;
import periscope.service.Sensor;
import periscope.service.Tap;
import periscope.service.control.Planner;
import periscope.service.pipeline.Slot;
import periscope.service.watch.LeakLock;
import periscope.service.watch.Sounding;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.SurfacePattern;

/** Takes a connected radio through the sounding patterns, and fits the site to what comes back. */
public final class Calibrator implements Tap.Source {
  /** So many patterns show in which directions the surface returns. */
  private static final int PATTERNS_TO_LOCK = 12;

  /** A radio that has sent this many times the CPIs that are needed is not following the plans. */
  private static final int PATIENCE = 20;

  private final Site site;
  private final Patterns patterns;
  private final int[] subcarriers;
  private final DoubleConsumer progress;
  private final CompletableFuture<Findings> findings = new CompletableFuture<>();

  /** Progress runs from 0 to 1, and is told from a sensor's thread. */
  public Calibrator(Site site, DoubleConsumer progress) {
    this.site = site;
    this.progress = progress;
    int antennas = site.station().transmit().size();
    if (site.plain() || !Sounding.resolves(site.radio(), antennas)) {
      throw new ConfigurationException(
          site.plain()
              ? "a radar without a surface has nothing to calibrate"
              : "calibration needs twice as many symbols in a CPI as there are transmit antennas, and takes up to 64 of those; raise radio.symbols to "
                  + 2 * antennas);
    }
    patterns = new Patterns(site);
    subcarriers = Sounding.subcarriers(site.radio());
    if (patterns.leastAirS() > Patterns.MOST_AIR_S || subcarriers.length == 0) {
      throw new ConfigurationException(
          subcarriers.length == 0
              ? "too many subcarriers are empty to calibrate on"
              : "this surface needs "
                  + patterns.count()
                  + " CPIs, which is more than "
                  + (int) Patterns.MOST_AIR_S
                  + " s; calibrate with fewer radio.guard_symbols or radio.symbols");
    }
  }

  /** Returns the air time with a radio that takes each plan at once. */
  public double leastAirS() {
    return patterns.leastAirS();
  }

  public CompletableFuture<Findings> findings() {
    return findings;
  }

  @Override
  public Tap attach(Sensor sensor) {
    return sensor.planner().<Tap>map(Run::new).orElse(new Tap() {});
  }

  /**
   * One connection's attempt. A radio that connects again may have new phases, and starts afresh.
   */
  private final class Run implements Tap {
    private final Planner planner;
    private final ZMatrixRMaj[] returns = new ZMatrixRMaj[site.aperture().size()];
    private final Map<Integer, ZMatrixRMaj[]> waiting = new LinkedHashMap<>();
    private final BitSet heard = new BitSet();
    private @Nullable LeakLock lock;
    private List<SurfacePattern> onAir = List.of();
    private int first;
    private long cpis;

    Run(Planner planner) {
      this.planner = planner;
      Arrays.setAll(
          returns, element -> new ZMatrixRMaj(site.antennas(), site.station().transmit().size()));
    }

    @Override
    public void onCpi(Slot slot) {
      try {
        if (!findings.isDone()) {
          take(slot.cpi, requireNonNull(slot.plan));
        }
      } catch (IOException | RuntimeException e) {
        findings.completeExceptionally(e);
      }
    }

    private void take(Cpi cpi, BeamPlan plan) throws IOException {
      if (++cpis > (long) PATIENCE * patterns.count()) {
        throw new IOException(
            "after "
                + cpis
                + " CPIs only "
                + heard.cardinality()
                + " of "
                + patterns.count()
                + " patterns have come back; the radio must send usable CPIs on every beam of the newest plan");
      }
      int pattern = first + cpi.beam;
      if (plan.patterns().equals(onAir) && pattern < patterns.count() && !heard.get(pattern)) {
        var sounding = new Sounding(cpi, subcarriers);
        if (sounding.usable()) {
          heard.set(pattern);
          waiting.put(pattern, sounding.channel());
          progress.accept((double) heard.cardinality() / patterns.count());
        }
      }
      boolean done = heard.cardinality() == patterns.count();
      if (!done && (onAir.isEmpty() || heard.nextClearBit(0) >= first + site.scan().beams())) {
        first = heard.nextClearBit(0);
        BeamPlan next = patterns.plan(first);
        onAir = next.patterns();
        planner.dictate(next);
      }
      if (lock != null || done || waiting.size() >= PATTERNS_TO_LOCK) {
        LeakLock locked = separate();
        if (done) {
          findings.complete(
              new SiteFit(site, returns).solve((double) locked.locked() / patterns.count()));
        }
      }
    }

    /** Adds the waiting channels to each element's return, by its sign in their patterns. */
    private LeakLock separate() {
      List<ZMatrixRMaj[]> channels = List.copyOf(waiting.values());
      lock = lock == null ? new LeakLock(site.radio(), subcarriers, channels, channels) : lock;
      for (Map.Entry<Integer, ZMatrixRMaj[]> entry : waiting.entrySet()) {
        ZMatrixRMaj near = lock.near(entry.getValue());
        for (int element = 0; element < returns.length; element++) {
          Algebra.add(
              returns[element],
              patterns.sign(entry.getKey(), element) / (patterns.swing() * patterns.count()),
              0,
              near);
        }
      }
      waiting.clear();
      return lock;
    }
  }
}
