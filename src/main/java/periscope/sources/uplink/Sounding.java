package periscope.sources.uplink;

import periscope.dsp.Samples;

/**
 * The channel from one phone's first port, at one time.
 *
 * @param rnti the phone's radio id
 * @param comb subcarriers from one tone to the next
 * @param periodSlots slots from one sounding to the next, or 0 if the station does not say
 * @param estimates [antenna][1][tone], from the lowest tone
 */
public record Sounding(long timeNs, int rnti, int comb, int periodSlots, Samples estimates) {}
