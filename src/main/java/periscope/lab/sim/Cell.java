package periscope.lab.sim;

import java.util.Arrays;
import java.util.Locale;
import java.util.SplittableRandom;
import periscope.config.Setting;
import periscope.dsp.Samples;
import periscope.site.Direction;
import periscope.site.Panel;
import periscope.site.Site;

/**
 * What a live cell sends: slots of 14 symbols in a TDD pattern, each on one run of subcarriers.
 *
 * @param pattern a letter for each slot: D for downlink, U for uplink, S for ten symbols of
 *     downlink
 * @param load the mean share of the subcarriers in use in a downlink symbol
 */
public record Cell(String pattern, double load) {

  private static final int SLOT = 14;
  private static final int SPECIAL_SYMBOLS = 10;

  /**
   * A station that precodes for itself serves so many users at a time, and others in each half
   * slot.
   */
  private static final int USERS = 3;

  static Cell of(Setting section) {
    section.allow("pattern", "load");
    String pattern =
        section.find("pattern").map(Setting::text).orElse("D").toUpperCase(Locale.ROOT);
    if (!pattern.matches("[DSU]{1,160}") || pattern.matches("U+")) {
      throw section
          .get("pattern")
          .error("must be up to 160 of the letters D, S and U, such as DDDSU, and not all U");
    }
    return new Cell(pattern, Scene.optional(section, "load", 0.01, 1).orElse(1));
  }

  /** Empties what the cell does not use of a CPI that starts so many symbols into its time. */
  void thin(Samples streams, long firstSymbol, SplittableRandom random) {
    int subcarriers = streams.subcarriers();
    int from = 0;
    int used = 0;
    for (int n = 0; n < streams.symbols(); n++) {
      long symbol = firstSymbol + n;
      if (n == 0 || symbol % SLOT == 0) {
        used =
            (int)
                Math.ceil(
                    subcarriers * (load + Math.min(load, 1 - load) * random.nextDouble(-1, 1)));
        from = random.nextInt(subcarriers - used + 1);
      }
      char kind = pattern.charAt((int) (symbol / SLOT % pattern.length()));
      boolean downlink = kind == 'D' || (kind == 'S' && symbol % SLOT < SPECIAL_SYMBOLS);
      for (int q = 0; q < subcarriers; q++) {
        for (int plane = 0;
            plane < streams.planes() && !(downlink && q >= from && q < from + used);
            plane++) {
          streams.set(streams.index(plane, n, q), 0, 0);
        }
      }
    }
  }

  /** Replaces independent data on each antenna by a few users' data, each beamed at its user. */
  static void precode(Samples streams, Site site, SplittableRandom random) {
    Panel panel = site.station().transmit();
    int users = Math.min(USERS, panel.size());
    var beams = new double[users][];
    var data = new float[2 * users];
    double size = 1 / Math.sqrt(users);
    for (int i = 0, count = streams.symbols() * streams.subcarriers(); i < count; i++) {
      if (i % (SLOT / 2 * streams.subcarriers()) == 0) {
        Arrays.setAll(
            beams,
            user ->
                panel.steering(
                    new Direction(random.nextDouble(-60, 60), random.nextDouble(-20, 0)),
                    2 * Math.PI / site.radio().wavelengthM()));
      }
      for (int user = 0; user < users; user++) {
        data[2 * user] = streams.re(user * count + i);
        data[2 * user + 1] = streams.im(user * count + i);
      }
      for (int antenna = 0; antenna < panel.size(); antenna++) {
        double re = 0;
        double im = 0;
        for (int user = 0; user < users; user++) {
          re +=
              beams[user][2 * antenna] * data[2 * user]
                  - beams[user][2 * antenna + 1] * data[2 * user + 1];
          im +=
              beams[user][2 * antenna] * data[2 * user + 1]
                  + beams[user][2 * antenna + 1] * data[2 * user];
        }
        streams.set(antenna * count + i, size * re, size * im);
      }
    }
  }
}
