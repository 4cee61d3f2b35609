package periscope.config;

/**
 * What the radar is to find, with the least power that will do.
 *
 * @param pd the probability of a track within one window of the tracker
 * @param mostShare the most of the power that it may take
 */
public record Goal(double rcsM2, double rangeM, double pd, double mostShare) {}
