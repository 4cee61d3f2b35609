package periscope.detect;

import periscope.dsp.ComplexMatrix;
import periscope.dsp.Kernels;
import periscope.dsp.Samples;
import periscope.site.Radio;

/** The working arrays of one beam's CPI, each [symbol][subcarrier], and the first steps on them. */
final class Dwell {
  final Kernels kernels;

  /** The antennas, combined; later without clutter and strong targets. */
  final ComplexMatrix echo;

  /** What was sent along the beam. */
  final ComplexMatrix reference;

  /** echo · conj(reference). */
  final ComplexMatrix demodulated;

  final SampleLevel receivedLevel;
  final SampleLevel streamsLevel;

  Dwell(Kernels kernels, Radio radio) {
    this.kernels = kernels;
    echo = new ComplexMatrix(radio.symbols(), radio.subcarriers());
    reference = new ComplexMatrix(radio.symbols(), radio.subcarriers());
    demodulated = new ComplexMatrix(radio.symbols(), radio.subcarriers());
    receivedLevel = new SampleLevel(kernels, "received", radio.subcarriers());
    streamsLevel = new SampleLevel(kernels, "streams", radio.subcarriers());
  }

  void load(Samples received, Samples streams, BeamWeights weights)
      throws UnusableSamplesException {
    receivedLevel.refuseClipping(received);
    receivedLevel.combine(received, weights.combining, echo);
    streamsLevel.combine(streams, weights.mixing, reference);
  }

  void demodulate() {
    kernels.demodulate(echo, reference, demodulated);
  }

  double demodulatedEnergy() {
    return receivedLevel.energyOf(demodulated);
  }
}
