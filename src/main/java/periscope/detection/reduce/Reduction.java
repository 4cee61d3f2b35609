package periscope.detection.reduce;

import java.util.Optional;
import java.util.Set;
import periscope.detection.DetectorSettings;
import periscope.dsp.Batch;
import periscope.dsp.ComplexMatrix;
import periscope.site.Radio;
import periscope.site.ScanGrid;
import periscope.site.Site;

/**
 * How far a site's CPIs can be reduced. The small CPI has the same bandwidth and length, and so the
 * same resolution, in fewer subcarriers and symbols.
 *
 * @param small the radio whose CPIs the reduced ones are
 * @param centreM the middle of the ranges that are kept
 */
public record Reduction(Site site, Radio small, double centreM) {
  /** Rotor lines reach about this far from zero Doppler. */
  private static final double ROTORS_HZ = 2000;

  /** A filter's edges cost about half a sample, so with fewer the loss would pass 0.1 dB. */
  private static final int FEWEST_SYMBOLS = 24;

  private static final int FEWEST_SUBCARRIERS = 128;

  /** A pass over a smaller CPI stays in the cache, and the chain is then as fast as the filters. */
  private static final int FEWEST_SAMPLES = 1 << 15;

  /** Reducing costs about a third of what the chain would. */
  private static final double LEAST_GAIN = 3;

  /** Returns nothing where there is nothing to gain, or the detector takes the samples as given. */
  public static Optional<Reduction> of(Site site, DetectorSettings settings) {
    Radio radio = site.radio();
    ScanGrid scan = site.scan();
    // Cables that are still unknown delay the leak by up to about a prefix.
    double unknownM = settings.rangeOffsetM().isPresent() ? 0 : radio.cyclicPrefixRangeM();
    double nearM = -unknownM / 4;
    double farM = Math.max(scan.rangeM().to(), settings.leakRangeM()) + unknownM;
    int subcarriers =
        Decimator.outputs(
            radio.subcarriers(),
            (farM - nearM) / 2 / radio.unambiguousRangeM() / Decimator.CLEAN_BAND,
            FEWEST_SUBCARRIERS);

    int symbols =
        Decimator.outputs(
            radio.symbols(),
            Math.max(
                scan.fastestMps() / radio.unambiguousRateMps() / Decimator.CLEAN_BAND,
                ROTORS_HZ * radio.symbolS() / Decimator.FLAT_BAND),
            FEWEST_SYMBOLS);
    double samples = (double) radio.symbols() * radio.subcarriers();
    // What leaves a station's antennas is too correlated for the predicted scene's simple steps.
    if (settings.method() != DetectorSettings.Method.ADAPTIVE
        || (!site.plain() && site.station().sendsAntennas())
        || samples < Math.max(FEWEST_SAMPLES, LEAST_GAIN * symbols * subcarriers)) {
      return Optional.empty();
    }
    return Optional.of(
        new Reduction(site, radio.resampled(symbols, subcarriers, Set.of()), (nearM + farM) / 2));
  }

  /** Returns the site as the steps behind the reduction see it. */
  public Site smallSite() {
    return new Site(small, site.station(), site.surface(), site.scan());
  }

  /** Returns the site that a sensor's CPIs are correlated as. */
  public static Site correlated(Site site, DetectorSettings settings) {
    return of(site, settings).map(Reduction::smallSite).orElse(site);
  }

  /** Returns the farthest range that a scan of the small CPIs may have. */
  public double keptRangeM() {
    return subcarrierFactor() > 1 ? site.scan().rangeM().to() : small.unambiguousRangeM();
  }

  /** Returns the fastest range rate that it may have. Without a filter, any alias is kept. */
  public double keptRateMps() {
    return symbolFactor() > 1
        ? Math.max(site.scan().fastestMps(), Decimator.CLEAN_BAND * small.unambiguousRateMps())
        : Radio.LIGHT_MPS;
  }

  /** Without a surface each antenna is a channel; with one, they are combined first. */
  public int channels() {
    return site.plain() ? site.antennas() : 1;
  }

  /**
   * Returns about how much heap a reducer takes: its planes, its sums, and four threads' batches.
   */
  public long bytes(int streams) {
    Radio radio = site.radio();
    long planes = (channels() + 1L + EchoDelays.MOST) * radio.symbols() * small.subcarriers();
    long rows =
        (channels() + 1L) * streams * (radio.symbols() / ComplexMatrix.WIDEST_VECTOR + 2)
            + 4L * (streams + 6) * Batch.LANES
            + (site.plain() ? 0 : radio.symbols());
    return 8 * (planes + rows * radio.subcarriers());
  }

  /** Returns how many samples make one of the small CPI. */
  double factor() {
    return symbolFactor() * subcarrierFactor();
  }

  double symbolFactor() {
    return (double) site.radio().symbols() / small.symbols();
  }

  double subcarrierFactor() {
    return (double) site.radio().subcarriers() / small.subcarriers();
  }
}
