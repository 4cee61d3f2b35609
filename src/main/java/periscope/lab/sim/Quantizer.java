package periscope.lab.sim;

import periscope.detection.Cpi;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;

/** Turns CF32 CPIs into CI16, each array scaled to just under full range. */
public final class Quantizer {
  private static final double FULL_SCALE = 32_000;

  private Cpi whole = new Cpi();

  /** Returns the same CPI in integers. It is good until the next call. */
  public Cpi toCi16(Cpi cpi) {
    if (whole.received.count() != cpi.received.count()
        || whole.streams.count() != cpi.streams.count()) {
      whole = new Cpi(like(cpi.received), like(cpi.streams));
    }
    whole.sequence = cpi.sequence;
    whole.timeNs = cpi.timeNs;
    whole.planId = cpi.planId;
    whole.beam = cpi.beam;
    round(cpi.received, whole.received);
    round(cpi.streams, whole.streams);
    return whole;
  }

  private static Samples like(Samples samples) {
    return Samples.allocate(
        SampleFormat.CI16, samples.planes(), samples.symbols(), samples.subcarriers());
  }

  private static void round(Samples from, Samples to) {
    float largest = Float.MIN_NORMAL;
    for (int i = 0; i < from.count(); i++) {
      largest = Math.max(largest, Math.max(Math.abs(from.re(i)), Math.abs(from.im(i))));
    }
    double gain = FULL_SCALE / largest;
    for (int i = 0; i < from.count(); i++) {
      to.set(i, gain * from.re(i), gain * from.im(i));
    }
    to.wrap(to.array(), 0, SampleFormat.CI16, from.scale() / gain);
  }
}
