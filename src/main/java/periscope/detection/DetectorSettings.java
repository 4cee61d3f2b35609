package periscope.detection;

import java.util.OptionalDouble;
import periscope.dsp.Taper;

/**
 * How plots are found.
 *
 * @param plotThreshold over the noise's mean
 * @param rangeOffsetM what cables and clocks add to every range; empty to find it from the leak
 * @param leakRangeM the range at which the direct leak truly lies
 * @param topSpeedMps no echo walks faster in range
 */
public record DetectorSettings(
    Method method,
    double plotThreshold,
    int maxPlots,
    boolean removeClutter,
    boolean correctRadio,
    Taper taper,
    OptionalDouble rangeOffsetM,
    double leakRangeM,
    double topSpeedMps) {
  /** The detectors. */
  public enum Method {
    /** Equal weights, the configured noise power, and plots on the configured grid. */
    PAPER,
    /** The textbook's radar, which has its own tracker: two-pulse MTI, CFAR, nearest neighbour. */
    MTI,
    /** Matched weights, estimated noise, clutter and sidelobes removed, plots between cells. */
    ADAPTIVE
  }

  boolean adaptive() {
    return method == Method.ADAPTIVE;
  }
}
