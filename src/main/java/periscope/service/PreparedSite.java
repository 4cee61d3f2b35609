package periscope.service;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import periscope.config.Configuration;
import periscope.config.ConfigurationException;
import periscope.detection.MapGrid;
import periscope.detection.reduce.Reduction;
import periscope.service.control.ShareControl;
import periscope.service.control.SiteDesign;
import periscope.service.pipeline.Processing;
import periscope.service.wire.CpiCodec;
import periscope.site.Radio;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;

/**
 * A configuration with its costly parts made: the tracker's threshold, and what beams start from.
 *
 * @param design empty without a surface
 * @param need empty without a goal
 */
public record PreparedSite(
    Configuration configuration,
    Processing processing,
    Optional<SiteDesign> design,
    Optional<ShareControl.Need> need) {
  static final long HEAP_FOR_SENSORS = (long) (0.7 * Runtime.getRuntime().maxMemory());

  /** Calibrates on this thread while the design threads model the surface. */
  public static PreparedSite of(Configuration configuration, Executor designThreads) {
    Site site = configuration.site();
    var design =
        CompletableFuture.supplyAsync(
            () ->
                site.surface()
                    .map(
                        unused ->
                            new SiteDesign(
                                site, configuration.users(), configuration.beams(), designThreads)),
            designThreads);
    Processing processing =
        Processing.calibrated(site, configuration.detector(), configuration.tracker());
    return new PreparedSite(
        configuration,
        processing,
        design.join(),
        configuration.goal().map(goal -> ShareControl.Need.of(processing, goal)));
  }

  /** Returns it for the same radar's reduced CPIs, whose maps have the same noise. */
  PreparedSite under(Configuration reduced) {
    return new PreparedSite(
        reduced,
        new Processing(
            reduced.site(), reduced.detector(), reduced.tracker(), processing.threshold()),
        design,
        need);
  }

  /** Returns a plan for the configured users that needs no design. */
  public BeamPlan quickPlan() {
    return design.map(SiteDesign::quickPlan).orElseGet(() -> BeamPlan.plain(site()));
  }

  /** Returns how many connections to this site the heap has room for. */
  public long sensorsInTheHeap() {
    return HEAP_FOR_SENSORS / bytesPerSensor();
  }

  Site site() {
    return configuration.site();
  }

  int slotBytes() {
    return CpiCodec.messageBytes(site(), configuration.streams());
  }

  /** Returns about how much heap one connection to this site takes. */
  long bytesPerSensor() {
    return ringBytes(configuration) + stagesBytes(configuration);
  }

  /** Refuses a site that the service's heap has no room for, before any time goes into it. */
  public static void requireRoom(Configuration configuration) {
    require(ringBytes(configuration) + stagesBytes(configuration));
  }

  /** Does as {@link #requireRoom}, for stages with no ring. */
  public static void requireRoomToReplay(Configuration configuration) {
    require(stagesBytes(configuration));
  }

  private static void require(long bytes) {
    if (bytes > HEAP_FOR_SENSORS) {
      throw new ConfigurationException(
          "one sensor of this site takes about "
              + (bytes >> 20)
              + " MB, and the "
              + (Runtime.getRuntime().maxMemory() >> 20)
              + " MB of heap that Java has leave no room for that; try PERISCOPE_JAVA_OPTS=-Xmx"
              + ((2 * bytes) >> 20)
              + "m, or scan less");
    }
  }

  private static long ringBytes(Configuration configuration) {
    int slotBytes = CpiCodec.messageBytes(configuration.site(), configuration.streams());
    return (configuration.ring().slotsFor(slotBytes) + 1L) * slotBytes;
  }

  private static long stagesBytes(Configuration configuration) {
    Site site = configuration.site();
    // The dwell, its scratch and each look's copy for pictures; a beam's maps, levels and scene.
    long channels = site.plain() ? site.antennas() : 1;
    long dwellArrays = 4 + channels * (4 + site.cpisPerScan());
    Radio correlated = Reduction.correlated(site, configuration.detector()).radio();
    long workingArrays =
        8 * dwellArrays * correlated.symbols() * correlated.subcarriers()
            + Reduction.of(site, configuration.detector())
                .map(reduction -> reduction.bytes(configuration.streams()))
                .orElse(0L);
    long perBeam =
        10L * 4 * MapGrid.of(site, configuration.detector()).cells()
            + 64L * site.radio().subcarriers() * configuration.streams();
    return workingArrays + perBeam * (site.scan().beams() + 1) + (4 << 20);
  }
}
