package periscope.detect;

import periscope.dsp.Samples;

/** One coherent processing interval. It is filled again for each, so nobody may keep one. */
public final class Cpi {
  public long sequence;
  public long timeNs;
  public long planId;
  public int beam;
  public final Samples received;

  /** Unused without a surface. */
  public final Samples streams;

  public Cpi() {
    this(new Samples(), new Samples());
  }

  public Cpi(Samples received, Samples streams) {
    this.received = received;
    this.streams = streams;
  }
}
