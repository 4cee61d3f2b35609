package periscope.sources.uplink;

import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.dsp.Fft;
import periscope.dsp.Samples;

/**
 * Names the phones, whose radio ids change whenever they attach. A name is the one that the user
 * gave the id; or that of a phone which has fallen silent, if the new one has its channel; or else
 * made from the id.
 */
final class Phones {
  private static final Logger LOG = LoggerFactory.getLogger(Phones.class);

  /** The longest period in use is 160 ms, and attaching takes longer than this. */
  private static final long SILENT_NS = 400_000_000;

  /**
   * A phone that lies where it lay keeps more than this of its channel, whatever has moved around
   * it.
   */
  private static final double SAME_PLACE = 0.7;

  private static final int MOST_PHONES = 256;

  private final Map<Integer, String> names = new HashMap<>();
  private final Map<String, Sounding> last = new LinkedHashMap<>();
  private final boolean quiet;

  /** Takes the user's radio ids by name. */
  Phones(Map<String, Integer> given, boolean quiet) {
    this.quiet = quiet;
    given.forEach((name, rnti) -> names.put(rnti, name));
  }

  static String hex(int rnti) {
    return String.format(Locale.ROOT, "0x%04x", rnti);
  }

  /** Returns the name of a sounding's phone, unless there are too many. */
  Optional<String> nameOf(Sounding sounding) {
    String name = names.get(sounding.rnti());
    if (name == null && last.size() < MOST_PHONES) {
      Optional<String> back =
          last.entrySet().stream()
              .filter(
                  entry ->
                      sounding.timeNs() - entry.getValue().timeNs() > SILENT_NS
                          && likeness(entry.getValue().estimates(), sounding.estimates())
                              > SAME_PLACE)
              .max(
                  Comparator.comparingDouble(
                      entry -> likeness(entry.getValue().estimates(), sounding.estimates())))
              .map(Map.Entry::getKey);
      name = back.orElse("phone-" + hex(sounding.rnti()).substring(2));
      names.values().removeIf(name::equals);
      names.put(sounding.rnti(), name);
      if (!quiet) {
        LOG.info(
            "The phone {} is {}{}; --phone NAME={} would name it",
            hex(sounding.rnti()),
            name,
            back.isPresent() ? " again, by its channel" : "",
            hex(sounding.rnti()));
      }
    }
    if (name != null) {
      last.put(name, sounding);
    }
    return Optional.ofNullable(name);
  }

  /** Returns the share of one channel that another explains, at the best delay and phase. */
  private static double likeness(Samples a, Samples b) {
    if (a.planes() != b.planes() || a.subcarriers() != b.subcarriers()) {
      return 0;
    }
    Fft fft = Fft.oversampling(2 * a.subcarriers());
    double scale = 1 / (a.rms() * b.rms() * a.count());
    for (int i = 0; i < a.count(); i++) {
      fft.pairs[2 * (i % a.subcarriers())] +=
          (float) (scale * (a.re(i) * b.re(i) + a.im(i) * b.im(i)));
      fft.pairs[2 * (i % a.subcarriers()) + 1] +=
          (float) (scale * (a.im(i) * b.re(i) - a.re(i) * b.im(i)));
    }
    fft.forward();
    return fft.power(fft.strongestBin());
  }
}
