package periscope.site.beam;

import java.util.List;
import periscope.site.Panel;
import periscope.site.Site;
import periscope.site.SurfaceLink;

/**
 * The fixed, costly part of designing for a site and its guards. Immutable, so threads share it.
 */
public final class DesignModel {

  /**
   * Limits are judged on the fine grid. One of 5 degrees misses the default site's sidelobes by 2.6
   * dB between its points.
   */
  private static final double FINE_STEP_DEG = 1;

  private static final double WIDEST_STEP_DEG = 2.5;
  private static final double STEPS_IN_A_BEAM = 5;

  final Site site;
  final SurfaceLink link;
  final Aperture aperture;
  final BeamSettings settings;
  final OwnReturn ownReturn;
  final List<Objective.Region> fine;
  final List<Objective.Region> coarse;

  /** Makes the model of a site that has a surface. */
  public static DesignModel of(Site site, BeamSettings settings) {
    SurfaceLink link = SurfaceLink.of(site);
    return new DesignModel(site, link, new Aperture(site, link), settings);
  }

  private DesignModel(Site site, SurfaceLink link, Aperture aperture, BeamSettings settings) {
    this.site = site;
    this.link = link;
    this.aperture = aperture;
    this.settings = settings;
    ownReturn =
        settings.method() == BeamSettings.Method.OPTIMIZE && settings.transmitterEvmDb().isPresent()
            ? OwnReturn.of(site, link, aperture, settings.transmitterEvmDb().getAsDouble())
            : OwnReturn.NONE;
    Panel panel = site.aperture();
    double extentM =
        Math.max(panel.columns() * panel.columnPitchM(), panel.rows() * panel.rowPitchM());
    double stepDeg = Math.toDegrees(site.radio().wavelengthM() / extentM) / STEPS_IN_A_BEAM;
    fine = regions(FINE_STEP_DEG);
    coarse = regions(Math.max(FINE_STEP_DEG, Math.min(WIDEST_STEP_DEG, stepDeg)));
  }

  private List<Objective.Region> regions(double stepDeg) {
    return settings.guards().stream()
        .map(
            guard ->
                new Objective.Region(
                    guard, new SectorGrid(aperture, guard.sector(), stepDeg), stepDeg))
        .toList();
  }

  public DesignModel withGuards(List<Guard> guards) {
    return new DesignModel(site, link, aperture, settings.withGuards(guards));
  }

  public Site site() {
    return site;
  }

  public SurfaceLink link() {
    return link;
  }

  public BeamSettings settings() {
    return settings;
  }
}
