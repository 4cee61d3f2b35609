package periscope.sources.waveform;

import periscope.config.Configuration;
import periscope.service.replay.Conventions;
import periscope.service.replay.CpiReader;
import periscope.site.Site;

/** A kind of time-domain IQ, and how it becomes CPIs. */
public interface TimeDomain {
  /** Returns the same signal at the rate that its file states, unless the user gave one. */
  TimeDomain orAt(double rateHz);

  /**
   * Returns the same signal from a receiver that was tuned to a frequency, unless the user gave
   * one.
   */
  default TimeDomain orTunedTo(double hertz) {
    return this;
  }

  /** Returns the channel that holds what was sent, or −1. */
  int reference();

  /** Returns how many of the channels hold what was sent. */
  default int references() {
    return 1;
  }

  /** Checks that the configuration describes the signal, and returns its sample rate. */
  double sampleRateHz(Site site);

  /** Returns the CPIs of {@link Configuration#reduced}. The name is the source's, for messages. */
  CpiReader read(
      Configuration configuration, Conventions conventions, IqStream stream, String name);
}
