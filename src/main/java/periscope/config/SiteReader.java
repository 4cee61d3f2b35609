package periscope.config;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import periscope.formats.Figures;
import periscope.site.Axis;
import periscope.site.Mount;
import periscope.site.Panel;
import periscope.site.Radio;
import periscope.site.ScanGrid;
import periscope.site.Site;
import periscope.site.Station;
import periscope.site.Surface;

/** Reads the radio, the base station and the scan, and checks them against each other. */
final class SiteReader {
  private static final int MOST_ANTENNAS = 256;
  private static final int MOST_BEAMS = 256;
  private static final long MOST_SAMPLES = 1 << 25;

  /** What a single row or column of antennas covers, unless the user says otherwise. */
  private static final double UNSTEERED_COVER_DEG = 90;

  private enum Sends {
    STREAMS,
    ANTENNAS
  }

  private SiteReader() {}

  static Site read(Setting root) {
    Radio radio = radio(root.get("radio"));
    Setting section =
        root.get("base_station")
            .allow(
                "position_m",
                "turn_deg",
                "tilt_deg",
                "tx_position_m",
                "tx_elements",
                "rx_elements",
                "pitch_m",
                "sends",
                "tx_chains",
                "rx_chains");
    Setting transmitter = section.get("tx_position_m");
    if (!transmitter.isNone() && root.get("ris").get("enabled").flag()) {
      throw transmitter.conflict(
          "is for a site without a surface; set ris.enabled: false",
          root.get("ris").get("enabled"));
    }
    var station =
        new Station(
            mount(section),
            panel(section.get("tx_elements"), section.get("pitch_m"), MOST_ANTENNAS),
            panel(section.get("rx_elements"), section.get("pitch_m"), MOST_ANTENNAS),
            section.get("sends").choice(Sends.class) == Sends.ANTENNAS,
            transmitter.isNone() || transmitter.is("unknown")
                ? Optional.empty()
                : Optional.of(transmitter.vector(1e6)),
            transmitter.is("unknown"));
    long samples = (long) station.receive().size() * radio.symbols() * radio.subcarriers();
    if (samples > MOST_SAMPLES) {
      throw root.get("radio")
          .conflict(
              "gives CPIs of "
                  + samples
                  + " samples, and "
                  + MOST_SAMPLES
                  + " is the most; use fewer symbols, subcarriers or antennas",
              section);
    }
    Optional<Surface> surface = SurfaceReader.read(root, radio, station);
    return new Site(
        radio, station, surface, scan(root, radio, surface.isEmpty() ? station.receive() : null));
  }

  private static Radio radio(Setting section) {
    section.allow(
        "carrier_hz",
        "subcarriers",
        "subcarrier_spacing_hz",
        "empty_subcarriers",
        "symbols",
        "guard_symbols",
        "symbol_s",
        "cyclic_prefix_s",
        "power_w",
        "noise_w",
        "range_offset_m",
        "leak_range_m",
        "reduced");
    int subcarriers = section.get("subcarriers").integer(1, 16_384);
    var radio =
        new Radio(
            section.get("carrier_hz").number(1e6, 1e13),
            subcarriers,
            section.get("subcarrier_spacing_hz").number(1, 1e10),
            section.get("symbols").integer(1, 16_384),
            section.get("guard_symbols").integer(0, 100_000_000),
            section.get("symbol_s").number(1e-9, 10),
            section.get("cyclic_prefix_s").number(0, 10),
            section.get("power_w").number(1e-30, 1e6),
            section.get("noise_w").number(1e-36, 1e30),
            emptySubcarriers(section.get("empty_subcarriers"), subcarriers));
    if (radio.frequencyHz(0) <= 0
        && !(section.get("subcarriers").isDefault()
            && section.get("subcarrier_spacing_hz").isDefault())) {
      throw section
          .get(section.get("subcarriers").isDefault() ? "subcarrier_spacing_hz" : "subcarriers")
          .conflict(
              "makes the band too wide: "
                  + subcarriers
                  + " subcarriers, "
                  + Figures.of(radio.spacingHz(), "Hz")
                  + " apart, reach below 0 Hz around a carrier of "
                  + Figures.of(radio.carrierHz(), "Hz"),
              section.get("subcarrier_spacing_hz"),
              section.get("carrier_hz"));
    }
    if (radio.frequencyHz(0) <= 0) {
      throw section
          .get("carrier_hz")
          .conflict(
              "is "
                  + Figures.of(radio.carrierHz(), "Hz")
                  + ", less than half the bandwidth; give it in hertz",
              section.get("subcarriers"),
              section.get("subcarrier_spacing_hz"));
    }
    return radio;
  }

  private static Set<Integer> emptySubcarriers(Setting list, int subcarriers) {
    var empty = new BitSet();
    for (Setting item : list.list()) {
      int first =
          (item.isSection() ? item.allow("from", "to").get("from") : item)
              .integer(0, subcarriers - 1);
      empty.set(
          first, 1 + (item.isSection() ? item.get("to").integer(first, subcarriers - 1) : first));
    }
    if (empty.cardinality() == subcarriers) {
      throw list.error("leaves no subcarrier in use");
    }
    return empty.stream().boxed().collect(Collectors.toUnmodifiableSet());
  }

  static Mount mount(Setting section) {
    return new Mount(
        section.get("position_m").vector(1e6),
        section.get("turn_deg").number(-360, 360),
        section.get("tilt_deg").number(-90, 90));
  }

  static Panel panel(Setting elements, Setting pitch, int most) {
    int[] counts = elements.list(2, 2).stream().mapToInt(count -> count.integer(1, most)).toArray();
    if (counts[0] * counts[1] > most) {
      throw elements.error(
          "gives " + counts[0] * counts[1] + " elements, and " + most + " is the most");
    }
    return new Panel(
        counts[0],
        counts[1],
        pitch.list(2, 2).get(0).number(1e-5, 10),
        pitch.list().get(1).number(1e-5, 10));
  }

  /** The panel is given where it, and not a surface, forms the beams. */
  private static ScanGrid scan(Setting root, Radio radio, @Nullable Panel steering) {
    Setting section =
        root.get("scan")
            .allow("azimuths_deg", "elevations_deg", "subvolume_deg", "range_m", "range_rate_mps");
    boolean[] unsteered = {
      steering != null && steering.columns() == 1, steering != null && steering.rows() == 1
    };
    List<Double> azimuths = angles(section.get("azimuths_deg"), unsteered[0]);
    List<Double> elevations = angles(section.get("elevations_deg"), unsteered[1]);
    if (azimuths.size() * elevations.size() > MOST_BEAMS) {
      throw section.error("has more than " + MOST_BEAMS + " beams");
    }
    Setting subvolume = section.get("subvolume_deg");
    double[] cover =
        IntStream.range(0, 2)
            .mapToDouble(
                i ->
                    unsteered[i] && subvolume.isDefault()
                        ? UNSTEERED_COVER_DEG
                        : subvolume.list(2, 2).get(i).number(0.01, 180))
            .toArray();
    return new ScanGrid(
        azimuths,
        elevations,
        cover[0],
        cover[1],
        ranges(section.get("range_m"), radio, root.get("radio")),
        rates(section.get("range_rate_mps"), radio, root.get("radio")));
  }

  private static List<Double> angles(Setting setting, boolean unsteered) {
    List<Double> angles =
        setting.list(1, MOST_BEAMS).stream().map(angle -> angle.number(-89, 89)).toList();
    if (unsteered) {
      return angles.size() == 1 && !setting.isDefault() ? angles : List.of(0.0);
    }
    for (int i = 1; i < angles.size(); i++) {
      if ((angles.get(i) - angles.get(i - 1)) * (angles.get(1) - angles.get(0)) <= 0) {
        throw setting.error(
            "must rise or fall throughout, since beams next to each other in it are compared; sort it");
      }
    }
    return angles;
  }

  private static Axis ranges(Setting section, Radio radio, Setting radioSection) {
    Axis axis = axis(section, 0);
    String asked = "is " + Figures.of(axis.to()) + " m, but ";
    if (axis.to() > radio.unambiguousRangeM()) {
      throw section
          .get("to")
          .conflict(
              asked
                  + Figures.of(radio.spacingHz(), "Hz")
                  + " spacing is unambiguous only to "
                  + Figures.of(radio.unambiguousRangeM())
                  + " m; lower it, or narrow radio.subcarrier_spacing_hz",
              radioSection.get("subcarrier_spacing_hz"));
    }
    if (axis.to() > Radio.MOST_PREFIXES * radio.cyclicPrefixRangeM()) {
      throw section
          .get("to")
          .conflict(
              asked
                  + "a cyclic prefix of "
                  + Figures.of(radio.cyclicPrefixS(), "s")
                  + " covers only "
                  + Figures.of(radio.cyclicPrefixRangeM())
                  + " m, and echoes are followed to "
                  + Radio.MOST_PREFIXES
                  + " times that; lower it, or lengthen radio.cyclic_prefix_s",
              radioSection.get("cyclic_prefix_s"));
    }
    return axis;
  }

  private static Axis rates(Setting section, Radio radio, Setting radioSection) {
    Axis axis = axis(section, -1e6);
    if (radio.symbols() == 1) {
      // One symbol has no Doppler, and every cell would hold the same number.
      return new Axis(0, 0, 1);
    }
    if (axis.span() > radio.unambiguousRateMps()) {
      throw section.conflict(
          "spans "
              + Figures.of(axis.span())
              + " m/s, but symbols "
              + Figures.of(radio.symbolS(), "s")
              + " apart tell range rates apart only within +/-"
              + Figures.of(radio.unambiguousRateMps() / 2)
              + " m/s; narrow it",
          radioSection.get("symbol_s"),
          radioSection.get("carrier_hz"));
    }
    return axis;
  }

  private static Axis axis(Setting section, double least) {
    section.allow("from", "to", "steps");
    double from = section.get("from").number(least, 1e6);
    double to = section.get("to").number(least, 1e6);
    int steps = section.get("steps").integer(1, 16_384);
    if (steps == 1) {
      // One cell: the user's own "from" if they gave one, or else the middle.
      double only = section.get("from").isDefault() ? (from + to) / 2 : from;
      return new Axis(only, only, 1);
    }
    if (to <= from) {
      throw section
          .get("to")
          .conflict(
              "is " + Figures.of(to) + ", but must lie above from, which is " + Figures.of(from),
              section.get("from"));
    }
    return new Axis(from, to, steps);
  }
}
