package periscope.detection;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import periscope.detection.condition.UnusableSamplesException;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.GaussianNoise;
import periscope.dsp.Kernels;
import periscope.dsp.Samples;
import periscope.site.Axis;
import periscope.site.Direction;
import periscope.site.Panel;
import periscope.site.Radio;
import periscope.site.ScanGrid;
import periscope.site.Site;
import periscope.site.Station;
import periscope.site.beam.BeamPlan;

/**
 * Seeded scans of noise, with a point echo if one is asked for, through the real detector.
 * Thresholds and link budgets rest on them. Of a large map, only a patch in its middle is made.
 */
public final class SyntheticScans {
  /** Scans that the fixed scene and the clutter map need to settle; they are left out. */
  private static final int SETTLING_SCANS = 30;

  /** About half a second of a current core. */
  private static final double OPERATIONS = 5e9;

  /** With fewer, the strongest plot in the pool would set the threshold for a rate of 0.001. */
  private static final int SCANS_OF_A_WHOLE_MAP = 1000;

  /** The effort is set by the map's cost; these bound it for the largest maps and the smallest. */
  private static final int FEWEST_SCANS = 100;

  private static final int MOST_SCANS = 2500;

  /** A patch only has to give the law of the plots, for which some 30,000 are plenty. */
  private static final int MOST_SCANS_OF_A_PATCH = 600;

  // A patch, in resolution cells. Its edges then hold only a small share of its plots.
  private static final double PATCH_RANGE_CELLS = 56;
  private static final double PATCH_RATE_CELLS = 24;

  /**
   * A point target in one scan.
   *
   * @param snr in a beam's centre
   */
  public record Echo(double rangeM, double rateMps, Direction direction, double snr) {}

  private final GaussianNoise noise = new GaussianNoise(new SplittableRandom(20250520));
  private final Site site;
  private final Detector detector;
  private final BeamPlan plan;
  private final Cpi cpi;

  private final int affordableScans;
  private long cpis;

  /** Makes a detector, and lets it settle. */
  public SyntheticScans(Site real, DetectorSettings settings) {
    Site whole = thinned(real, real.scan());
    site =
        affordableScans(whole, settings) >= SCANS_OF_A_WHOLE_MAP
            ? whole
            : thinned(real, patch(real));
    affordableScans =
        (int)
            Math.max(
                FEWEST_SCANS,
                Math.min(
                    site.equals(whole) ? MOST_SCANS : MOST_SCANS_OF_A_PATCH,
                    affordableScans(site, settings)));
    detector =
        new Detector(
            site,
            new DetectorSettings(
                settings.method(),
                settings.plotThreshold(),
                settings.maxPlots(),
                settings.removeClutter(),
                settings.correctRadio(),
                settings.taper(),
                OptionalDouble.of(0),
                0,
                settings.topSpeedMps()),
            Kernels.fastest());
    plan = BeamPlan.plain(site);
    cpi = Cpi.ofNoise(site, 1, noise);
    for (int i = 0; i < cpi.streams.count(); i++) {
      cpi.streams.set(i, 1, 0);
    }
    for (int scan = 0; scan < SETTLING_SCANS; scan++) {
      next(null);
    }
  }

  /** Returns what the scans cover. */
  public ScanGrid grid() {
    return site.scan();
  }

  /** Returns how many scans take about half a second of a current core, whatever the machine. */
  public int affordableScans() {
    return affordableScans;
  }

  private static double affordableScans(Site site, DetectorSettings settings) {
    Radio radio = site.radio();
    MapGrid grid = MapGrid.of(site, settings);
    double transform =
        (double) radio.subcarriers()
            * grid.rateMps().steps()
            * (radio.symbols() + grid.rangeM().steps());
    double perBeam =
        transform
            + 10.0 * (site.antennas() + 5) * radio.symbols() * radio.subcarriers()
            + 50.0 * grid.cells();
    return OPERATIONS / (perBeam * site.scan().beams());
  }

  /** Returns the next scan. An echo needs a site with a surface. */
  public Scan next(@Nullable Echo echo) {
    for (cpi.beam = 0; cpi.beam < site.cpisPerScan(); cpi.beam++) {
      cpi.timeNs = Math.round(++cpis * site.radio().dwellS() * 1e9);
      noise.fill(cpi.received, 1);
      if (echo != null) {
        add(echo);
      }
      try {
        detector.correlate(cpi, plan);
      } catch (UnusableSamplesException e) {
        throw new IllegalStateException("the detector refused plain noise", e);
      }
    }
    return detector.extractPlots(cpi.timeNs);
  }

  private void add(Echo echo) {
    Radio radio = site.radio();
    double gain = new BeamShapes(site).gain(echo.direction(), site.scan().direction(cpi.beam));
    double size =
        Math.sqrt(
            echo.snr()
                * gain
                / radio.symbols()
                / (radio.subcarriers() - radio.emptySubcarriers().size()));
    var ramp = new ComplexMatrix(1, radio.subcarriers());
    ramp.setRamp(0, 0, -radio.delayStepRad(echo.rangeM()));
    // The golden angle: a phase that never repeats, so that nothing takes the echo for clutter.
    double firstRad = cpis * Math.PI * (3 - Math.sqrt(5));
    var turns = new ComplexMatrix(1, radio.symbols());
    turns.setRamp(0, firstRad, -radio.dopplerStepRad(echo.rateMps()));
    Samples y = cpi.received;
    for (int n = 0, i = 0; n < radio.symbols(); n++) {
      for (int q = 0; q < radio.subcarriers(); q++, i++) {
        y.set(
            i,
            y.re(i) + size * (turns.re[n] * ramp.re[q] - turns.im[n] * ramp.im[q]),
            y.im(i) + size * (turns.re[n] * ramp.im[q] + turns.im[n] * ramp.re[q]));
      }
    }
  }

  private static ScanGrid patch(Site site) {
    ScanGrid scan = site.scan();
    return scan.over(
        middle(scan.rangeM(), PATCH_RANGE_CELLS * site.radio().rangeResolutionM()),
        middle(scan.rateMps(), PATCH_RATE_CELLS * site.radio().rateResolutionMps()));
  }

  private static Axis middle(Axis axis, double span) {
    int steps =
        axis.span() <= span
            ? axis.steps()
            : Math.min(axis.steps(), Math.max(2, (int) (span / axis.step())));
    int first = (axis.steps() - steps) / 2;
    return steps == axis.steps()
        ? axis
        : new Axis(axis.at(first), axis.at(first + steps - 1), steps);
  }

  /**
   * Returns a site whose maps have the same statistics at less cost. With a surface, the combined
   * noise is that of one antenna. And since only the bandwidth and the CPI's length shape the map,
   * the subcarriers and symbols are thinned until the grid just stays unambiguous.
   */
  private static Site thinned(Site site, ScanGrid scan) {
    Radio radio = site.radio();
    int subcarriers =
        needed(radio.subcarriers(), scan.rangeM().span() / radio.rangeResolutionM(), 32);
    int symbols = needed(radio.symbols(), scan.rateMps().span() / radio.rateResolutionMps(), 64);

    Set<Integer> empty =
        IntStream.range(0, subcarriers)
            .filter(
                q ->
                    radio
                        .emptySubcarriers()
                        .contains((int) ((q + 0.5) * radio.subcarriers() / subcarriers)))
            .boxed()
            .collect(Collectors.toSet());
    Radio thin =
        radio
            .resampled(symbols, subcarriers, empty.size() < subcarriers ? empty : Set.of())
            .normalised();
    Station station = site.station();
    return new Site(
        thin,
        site.plain()
            ? station
            : new Station(
                station.mount(),
                station.transmit(),
                new Panel(1, 1, 1, 1),
                false,
                Optional.empty(),
                false),
        site.surface(),
        scan);
  }

  private static int needed(int available, double cells, int least) {
    return (int) Math.min(available, Math.max(least, Math.ceil(1.1 * cells) + 4));
  }
}
