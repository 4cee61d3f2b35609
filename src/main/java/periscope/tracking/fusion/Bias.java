package periscope.tracking.fusion;

import periscope.site.Vec3;

/**
 * How a sensor differs from what the configuration says of it.
 *
 * @param headingDeg add this to its heading
 * @param shiftM add this to its place, in the fused frame
 * @param rangeOffsetM its ranges are too long by this much
 * @param samples how often it shared a target with another sensor
 * @param applied whether the sensors disagree by more than chance, so that their biases are taken
 *     out
 * @param clockOffsetS its clock is so far ahead; 0 unless that is gross
 * @param doubt what is grossly wrong with its survey or its clock; mostly empty
 */
public record Bias(
    String sensor,
    double headingDeg,
    Vec3 shiftM,
    double rangeOffsetM,
    double headingSigmaDeg,
    double shiftSigmaM,
    double rangeOffsetSigmaM,
    long samples,
    boolean applied,
    double clockOffsetS,
    String doubt) {}
