package periscope.detection;

import periscope.dsp.GaussianNoise;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;
import periscope.site.Radio;
import periscope.site.Site;

/** One coherent processing interval. It is filled again for each, so nobody may keep one. */
public final class Cpi {
  public long sequence;
  public long timeNs;
  public long planId;
  public int beam;
  public final Samples received;

  /** Without a surface there may be none, and the received samples are then channel estimates. */
  public final Samples streams;

  public Cpi() {
    this(new Samples(), new Samples());
  }

  public Cpi(Samples received, Samples streams) {
    this.received = received;
    this.streams = streams;
  }

  /** Returns a CPI of zeros in CF32. */
  public static Cpi allocate(Radio radio, int antennas, int streams) {
    return new Cpi(
        Samples.allocate(SampleFormat.CF32, antennas, radio.symbols(), radio.subcarriers()),
        Samples.allocate(SampleFormat.CF32, streams, radio.symbols(), radio.subcarriers()));
  }

  /** Returns a site's CPI in CF32, with its noise on the antennas and Gaussian streams. */
  public static Cpi ofNoise(Site site, int streams, GaussianNoise noise) {
    Radio radio = site.radio();
    Cpi cpi = allocate(radio, site.antennas(), streams);
    noise.fill(cpi.received, radio.noiseW());
    noise.fill(cpi.streams, 1.0 / streams);
    return cpi;
  }
}
