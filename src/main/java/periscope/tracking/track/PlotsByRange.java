package periscope.tracking.track;

import java.util.Arrays;
import java.util.List;
import periscope.signal.detect.Plot;
import periscope.site.Axis;

/** A scan's plots in buckets of range, so that a gate looks only at its own neighbourhood. */
public final class PlotsByRange {
  private static final int BUCKETS = 256;

  private final double fromM;
  private final double bucketsPerMetre;
  private final int[] starts = new int[BUCKETS + 2];
  private int[] order = new int[0];
  private float[] rates = new float[0];
  private float[] azimuths = new float[0];
  private double azimuthVariance;
  private double rangeVariance;
  private double rateVariance;

  public PlotsByRange(Axis rangeM) {
    fromM = rangeM.from();
    bucketsPerMetre = rangeM.span() > 0 ? BUCKETS / rangeM.span() : 0;
  }

  /** A counting sort; it allocates only when the scan is larger than any before. */
  public void index(List<Plot> plots) {
    if (order.length < plots.size()) {
      order = new int[2 * plots.size()];
      rates = new float[order.length];
      azimuths = new float[order.length];
    }
    Arrays.fill(starts, 0);
    float rangeSigma = 0;
    float rateSigma = 0;
    float azimuthSigma = 0;
    for (int i = 0; i < plots.size(); i++) {
      starts[bucket(plots.get(i).rangeM()) + 2]++;
      rangeSigma = Math.max(rangeSigma, plots.get(i).rangeSigmaM());
      rateSigma = Math.max(rateSigma, plots.get(i).rateSigmaMps());
      azimuthSigma = Math.max(azimuthSigma, plots.get(i).azimuthSigmaDeg());
    }
    azimuthVariance = azimuthSigma * azimuthSigma;
    rangeVariance = RangeFilter.rangeVariance(rangeSigma);
    rateVariance = RangeFilter.rateVariance(rateSigma);
    for (int bucket = 2; bucket < starts.length; bucket++) {
      starts[bucket] += starts[bucket - 1];
    }
    for (int i = 0; i < plots.size(); i++) {
      int at = starts[bucket(plots.get(i).rangeM()) + 1]++;
      order[at] = i;
      azimuths[at] = (float) plots.get(i).azimuthDeg();
      rates[at] = (float) plots.get(i).rangeRateMps();
    }
  }

  /** Returns a place at or before the first plot from this range on. */
  public int first(double rangeM) {
    return starts[bucket(rangeM)];
  }

  /** Returns a place after the last plot up to this range. */
  public int end(double rangeM) {
    return starts[bucket(rangeM) + 1];
  }

  /** Returns the index in the scan of the plot at a place. */
  public int plot(int place) {
    return order[place];
  }

  double rateMps(int place) {
    return rates[place];
  }

  double azimuthDeg(int place) {
    return azimuths[place];
  }

  double azimuthVariance() {
    return azimuthVariance;
  }

  /** Returns the largest variance of any plot's range. */
  double rangeVariance() {
    return rangeVariance;
  }

  double rateVariance() {
    return rateVariance;
  }

  private int bucket(double rangeM) {
    return Math.max(0, Math.min(BUCKETS - 1, (int) ((rangeM - fromM) * bucketsPerMetre)));
  }
}
