package periscope.detection;

/** Asks for the echo from one range of one beam, symbol by symbol. The key comes back with it. */
public record Probe(int key, int beam, double rangeM) {}
