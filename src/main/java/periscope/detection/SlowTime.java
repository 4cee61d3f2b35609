package periscope.detection;

import periscope.dsp.ComplexMatrix;

/**
 * The answer to a {@link Probe}.
 *
 * @param samples one row, a value for each symbol, at a scale at which their sum has a noise of 1
 */
public record SlowTime(int key, ComplexMatrix samples) {}
