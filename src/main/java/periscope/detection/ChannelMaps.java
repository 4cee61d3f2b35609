package periscope.detection;

import periscope.detection.condition.Nulls;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Kernels;
import periscope.dsp.Taper;
import periscope.dsp.Team;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;

/** The complex range-Doppler map of each channel, and the beams that are formed from them. */
final class ChannelMaps {
  /** [channel][cell]. */
  final ComplexMatrix cells;

  private final Kernels kernels;
  private final RangeDopplerTransform transform;

  /** [beam][channel]. A lone channel is a beam already, and has one weight of 1. */
  private final ComplexMatrix weights;

  ChannelMaps(Kernels kernels, Team team, Site site, MapGrid grid, Taper taper, int channels) {
    this.kernels = kernels.sharedBy(team);
    transform = new RangeDopplerTransform(kernels, team, site.radio(), grid, taper);
    cells = new ComplexMatrix(channels, grid.cells());
    weights = new ComplexMatrix(site.scan().beams(), channels);
    for (int beam = 0; beam < weights.rows; beam++) {
      weights.set(beam, 0, 1, 0);
    }
  }

  /**
   * Points the beams as a plan does, at the middle of the band, with nulls on other transmitters.
   */
  void steer(BeamPlan plan, Nulls nulls) {
    var pairs = new double[2 * cells.rows];
    for (int beam = 0; beam < weights.rows && cells.rows > 1; beam++) {
      ComplexMatrix signature = plan.beams().get(beam).signature().receive();
      nulls.weigh(signature, signature.columns / 2, pairs);
      for (int channel = 0; channel < cells.rows; channel++) {
        weights.set(beam, channel, pairs[2 * channel], -pairs[2 * channel + 1]);
      }
    }
  }

  /** Returns what a beam multiplies each channel by, as [beam][channel]. It must not be changed. */
  ComplexMatrix weights() {
    return weights;
  }

  void transform(ComplexMatrix demodulated, int channel) {
    transform.apply(demodulated, cells, channel);
  }

  /** Writes a beam's powers into an array from {@link MapGrid#newMap}. */
  void power(int beam, float[] out) {
    kernels.beamPower(cells, weights, beam, out);
  }

  /** Writes the powers summed over the channels, which holds an echo from any direction. */
  void totalPower(float[] out) {
    kernels.columnProducts(cells, cells, out);
  }
}
