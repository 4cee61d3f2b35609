package periscope.detection;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import periscope.detection.condition.RadioHealth;
import periscope.detection.condition.UnusableSamplesException;
import periscope.detection.reduce.Reduction;
import periscope.dsp.Kernels;
import periscope.dsp.Rails;
import periscope.dsp.Samples;
import periscope.dsp.Team;
import periscope.site.Direction;
import periscope.site.ScanGrid;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;

/**
 * Correlates CPIs into maps, and extracts a scan's plots from them.
 *
 * <p>It holds all that one sensor has learned of noise and clutter, and belongs to one thread.
 */
public final class Detector {
  // How far a mover's main lobe reaches, with the error of its track.
  private static final double MOVER_REACH_IN_CELLS = 1.5;
  private static final double MOVER_REACH_IN_BEAMS = 2;

  private final Site site;
  private final MapGrid grid;
  private final Correlator correlator;
  private final PlotExtractor extractor;
  private final BeamMap[] maps;

  private final RadioHealth health;

  private final @Nullable ImpliedStream implied;
  private final @Nullable TransmitterClock clock;
  private final LeakWatch leak;
  private final int[] emptySubcarriers;
  private final Rails rails = new Rails();

  public Detector(Site site, DetectorSettings settings, Kernels kernels) {
    this(site, settings, kernels, Team.ALONE);
  }

  /** Makes a detector that shares large CPIs out among a team, with the same results. */
  public Detector(Site site, DetectorSettings settings, Kernels kernels, Team team) {
    this.site = site;
    grid = MapGrid.of(site, settings);

    maps =
        Stream.generate(() -> new BeamMap(grid)).limit(site.scan().beams()).toArray(BeamMap[]::new);
    Optional<Reduction> reduction = Reduction.of(site, settings);
    Site correlated = reduction.map(Reduction::smallSite).orElse(site);
    health = new RadioHealth(correlated.radio());
    Correlator chain =
        switch (settings.method()) {
          case ADAPTIVE ->
              new AdaptiveCorrelator(kernels, team, correlated, grid, settings, health, maps);
          case MTI -> new MtiCorrelator(kernels, team, site, grid, maps);
          case PAPER -> new PaperCorrelator(kernels, team, site, grid, maps);
        };
    correlator =
        reduction.isPresent() && chain instanceof AdaptiveCorrelator adaptive
            ? new ReducingCorrelator(kernels, team, reduction.get(), adaptive, health)
            : chain;
    extractor =
        new PlotExtractor(
            site,
            settings,
            grid,
            maps,
            chain instanceof AdaptiveCorrelator adaptive && adaptive.angles().measures()
                ? adaptive.angles()
                : null);
    implied = site.plain() ? new ImpliedStream(site.radio()) : null;
    clock =
        (site.pose().baselineM() > 0 || site.station().transmitterUnknown())
                && settings.correctRadio()
                && settings.adaptive()
            ? new TransmitterClock(site, settings)
            : null;
    leak = new LeakWatch(site, settings);
    emptySubcarriers = site.radio().emptySubcarriers().stream().mapToInt(q -> q).toArray();
  }

  /**
   * Correlates a CPI that was made under the plan: its own beam, or without a surface, all beams.
   */
  public void correlate(Cpi arrived, BeamPlan plan) throws UnusableSamplesException {
    // They may hold anything, and a weight of 0 does not cancel NaN.
    arrived.received.clearSubcarriers(emptySubcarriers);
    Cpi cpi = clock == null || arrived.streams.planes() > 0 ? arrived : clock.of(arrived);
    Samples streams =
        (implied != null && cpi.streams.planes() == 0) ? implied.of(cpi.received) : cpi.streams;

    streams.clearSubcarriers(emptySubcarriers);
    if (rails.clipped(arrived.received)) {
      throw new UnusableSamplesException(
          UnusableSamplesException.Flaw.CLIPPED,
          "received is clipped at the ends of the converter's range; lower the receiver's gain");
    }
    correlator.correlate(cpi, streams, plan, leak.propose(cpi, streams, plan));
    int end = site.plain() ? maps.length : cpi.beam + 1;
    for (int beam = site.plain() ? 0 : cpi.beam; beam < end; beam++) {
      maps[beam].plan = plan;
      maps[beam].timeNs = cpi.timeNs;
      maps[beam].inThisScan = true;
    }
    leak.accept(cpi, streams, plan, correlator);
  }

  /** Ends a scan, and returns the plots of the beams that were correlated since the last one. */
  public Scan extractPlots(long timeNs) {
    List<Plot> plots = extractor.extract();
    List<Plot> lines = extractor.lines();
    extractor.keepStrongest(plots, lines);
    var lost = new BitSet();
    var slowTimes = new ArrayList<SlowTime>();
    for (int beam = 0; beam < maps.length; beam++) {
      lost.set(beam, !maps[beam].inThisScan);
      maps[beam].inThisScan = false;
      slowTimes.addAll(maps[beam].slowTimes);
      maps[beam].slowTimes.clear();
    }
    return new Scan(timeNs, plots, lines, slowTimes, lost);
  }

  /** Heeds these cues, and no others, in the scans to come. */
  public void heed(Cues cues) {
    List<Mover> movers = cues.movers();
    ScanGrid scan = site.scan();
    double reachM = MOVER_REACH_IN_CELLS * grid.rangeResolutionM();
    for (int beam = 0; beam < maps.length; beam++) {
      maps[beam].forgetCues();
      for (int i = 0; i < movers.size(); i++) {
        Mover mover = movers.get(i);
        Direction centre = scan.direction(beam);
        if (Math.abs(mover.azimuthDeg() - centre.azimuthDeg())
                < MOVER_REACH_IN_BEAMS * scan.azimuthSpacingDeg()
            && Math.abs(mover.elevationDeg() - centre.elevationDeg())
                < MOVER_REACH_IN_BEAMS * scan.elevationSpacingDeg()) {

          int from = grid.rangeM().nearest(mover.rangeM() - reachM);
          int until = grid.rangeM().nearest(mover.rangeM() + reachM) + 1;
          maps[beam].spare(mover, from, until);
        }
      }
    }
    for (Probe probe : cues.probes()) {
      maps[probe.beam()].probes.add(probe);
    }
  }

  /**
   * Returns the noise that a target at a range must beat, as {@code radio.noise_w} counts it; 0 if
   * unknown.
   */
  public double noiseW(double rangeM) {
    double sum = 0;
    int known = 0;
    for (int beam = 0; beam < maps.length; beam++) {
      double noiseW = correlator.noiseW(beam, grid.rangeM().nearest(rangeM));
      sum += noiseW;
      known += noiseW > 0 ? 1 : 0;
    }
    return sum / Math.max(1, known);
  }

  public RadioHealth health() {
    return health;
  }

  public MapGrid grid() {
    return grid;
  }

  /** Returns a copy of a beam's newest map: [range rate][range], over the noise's mean. */
  public float[] map(int beam) {
    return maps[beam].copy();
  }

  /**
   * Copies what a beam's map is made from. Any thread may then have it made, laid out as a {@link
   * #map}.
   */
  public Supplier<float[]> picture(int beam, MapView view) {
    return correlator.picture(beam, view);
  }

  public double rangeOffsetM() {
    return leak.totalM();
  }

  /** Returns what the last CPI showed of the direct leak. */
  public LeakWatch.News leakNews() {
    return leak.news();
  }
}
