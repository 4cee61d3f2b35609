package periscope.site;

/** The base station. Its transmit and receive panels share one centre. */
public record Station(Vec3 positionM, Panel transmit, Panel receive) {}
