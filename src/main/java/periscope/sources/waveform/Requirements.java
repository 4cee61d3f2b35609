package periscope.sources.waveform;

import periscope.config.ConfigurationException;
import periscope.site.Site;

/** What every time-domain signal asks of its configuration. */
final class Requirements {
  /** How far a configured spacing or period may be from the signal's own, as a share. */
  static final double TOLERANCE = 0.002;

  /** Over all channels. A live source keeps so many samples in the heap. */
  static final long MOST_HELD = 1 << 25;

  private Requirements() {}

  static void channels(Site site, int reference) {
    that(
        site.plain(), "time-domain IQ is for a radar without a surface; set ris: {enabled: false}");
    that(
        reference >= 0 && reference <= site.antennas(),
        "--reference must be a channel from 0 to " + site.antennas());
  }

  static void room(Site site, OfdmFrame frame) {
    that(
        OfdmReader.capacity(site.radio(), frame) * (site.antennas() + 1) <= MOST_HELD,
        "a CPI spans more than " + MOST_HELD + " samples over all channels; use fewer symbols");
  }

  static void that(boolean holds, String otherwise) {
    if (!holds) {
      throw new ConfigurationException(otherwise);
    }
  }
}
