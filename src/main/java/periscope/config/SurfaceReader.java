package periscope.config;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import periscope.dsp.Decibels;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;
import periscope.formats.Figures;
import periscope.formats.arrays.NumberArray;
import periscope.site.AsBuilt;
import periscope.site.LinkChannel;
import periscope.site.Mount;
import periscope.site.Panel;
import periscope.site.Radio;
import periscope.site.Station;
import periscope.site.Surface;
import periscope.site.SurfaceLink;

/** Reads the surface: its panel, its states and its measured link. */
final class SurfaceReader {
  private static final int MOST_ELEMENTS = 4096;
  private static final long MOST_LINK_ENTRIES = 1 << 26;

  private SurfaceReader() {}

  static Optional<Surface> read(Setting root, Radio radio, Station station) {
    Setting section =
        root.get("ris")
            .allow(
                "enabled",
                "position_m",
                "turn_deg",
                "tilt_deg",
                "elements",
                "pitch_m",
                "phase_bits",
                "states",
                "controller",
                "controller_timeout_s",
                "tx_channel",
                "rx_channel",
                "codebook",
                "dead_elements",
                "return_db");
    Panel panel = SiteReader.panel(section.get("elements"), section.get("pitch_m"), MOST_ELEMENTS);
    Mount mount = SiteReader.mount(section);
    List<Surface.State> states = states(section);
    if (!section.get("enabled").flag()) {
      return Optional.empty();
    }
    int antennas = Math.max(station.transmit().size(), station.receive().size());
    if ((long) radio.subcarriers() * panel.size() * antennas > MOST_LINK_ENTRIES) {
      throw section
          .get("elements")
          .conflict(
              "times subcarriers times antennas may be "
                  + MOST_LINK_ENTRIES
                  + " at most; use fewer subcarriers",
              root.get("radio"));
    }
    Optional<SurfaceLink> measured = link(section, radio, panel, station);
    if (measured.isEmpty()) {
      requireFacing(root, mount, station.mount(), radio.wavelengthM());
    }
    return Optional.of(
        new Surface(
            mount, panel, states, measured, built(root, panel, station, measured.isPresent())));
  }

  private static void requireFacing(
      Setting root, Mount surface, Mount station, double wavelengthM) {
    double stationAheadM = surface.frame().placeBack(station.positionM()).y();
    double surfaceAheadM = -station.frameFacingBack().placeBack(surface.positionM()).y();
    if (Math.min(stationAheadM, surfaceAheadM) >= wavelengthM) {
      return;
    }
    Setting ris = root.get("ris");
    Setting base = root.get("base_station");
    throw ris.get("position_m")
        .conflict(
            surface.turnDeg() == 0
                    && station.turnDeg() == 0
                    && surface.tiltDeg() == 0
                    && station.tiltDeg() == 0
                ? "is behind the base station's panel or touches it: the two face each other, so the surface needs a y below "
                    + Figures.of(station.positionM().y() - wavelengthM)
                : (stationAheadM < surfaceAheadM
                        ? "has the base station behind it"
                        : "is behind the base station's panel")
                    + ": the two must face each other; check the turn_deg and tilt_deg of both",
            base.get("position_m"),
            base.get("turn_deg"),
            base.get("tilt_deg"),
            ris.get("turn_deg"),
            ris.get("tilt_deg"));
  }

  private static AsBuilt built(Setting root, Panel panel, Station station, boolean measured) {
    Setting dead = root.get("ris").get("dead_elements");
    Setting returnDb = root.get("ris").get("return_db");
    return new AsBuilt(
        chains(root.get("base_station").get("tx_chains"), station.transmit(), measured),
        chains(root.get("base_station").get("rx_chains"), station.receive(), measured),
        dead.list(0, panel.size() - 1).stream()
            .map(element -> element.integer(0, panel.size() - 1))
            .distinct()
            .sorted()
            .toList(),
        returnDb.isNone() ? OptionalDouble.empty() : OptionalDouble.of(returnDb.number(-400, 400)));
  }

  private static List<Surface.State> chains(Setting setting, Panel panel, boolean measured) {
    if (setting.list().isEmpty()) {
      return List.of();
    }
    if (measured) {
      throw setting.error("cannot go with ris.tx_channel, which holds the chains already");
    }
    return setting.list(panel.size(), panel.size()).stream().map(SurfaceReader::state).toList();
  }

  private static Surface.State state(Setting state) {
    state.allow("gain_db", "phase_deg");
    return new Surface.State(
        Math.sqrt(Decibels.toPower(state.get("gain_db").number(-100, 30))),
        Math.toRadians(state.get("phase_deg").number(-720, 720)));
  }

  private static List<Surface.State> states(Setting section) {
    int bits = section.get("phase_bits").integer(0, 4);
    Setting measured = section.get("states");
    if (measured.list().isEmpty()) {
      return Surface.uniformStates(bits);
    }
    if (bits != 0 && measured.list().size() != 1 << bits) {
      throw measured.error(
          "has "
              + measured.list().size()
              + " states, but ris.phase_bits is "
              + bits
              + "; leave phase_bits out");
    }
    List<Surface.State> states = measured.list(2, 64).stream().map(SurfaceReader::state).toList();
    if (states.stream().distinct().count() == 1) {
      throw measured.error("are all the same, so the surface could not steer");
    }
    return states;
  }

  private static Optional<SurfaceLink> link(
      Setting section, Radio radio, Panel panel, Station station) {
    Setting transmit = section.get("tx_channel");
    Setting receive = section.get("rx_channel");
    if (transmit.isNone() && receive.isNone()) {
      return Optional.empty();
    }
    if (transmit.isNone()) {
      throw receive.error("needs ris.tx_channel as well");
    }
    LinkChannel outward = channel(transmit, radio, panel.size(), station.transmit().size(), false);
    if (!receive.isNone()) {
      return Optional.of(
          new SurfaceLink(
              outward, channel(receive, radio, panel.size(), station.receive().size(), true)));
    }
    if (!station.transmit().equals(station.receive())) {
      throw transmit.error(
          "needs ris.rx_channel as well, since the receive panel differs from the transmit panel");
    }
    return Optional.of(new SurfaceLink(outward, outward));
  }

  /** One matrix without a subcarrier axis holds for every subcarrier. */
  private static LinkChannel channel(
      Setting setting, Radio radio, int elements, int antennas, boolean antennaFirst) {
    long rows = antennaFirst ? antennas : elements;
    long columns = antennaFirst ? elements : antennas;
    NumberArray array =
        ArraySetting.read(
            setting,
            antennaFirst ? "[subcarrier][antenna][element]" : "[subcarrier][element][antenna]",
            new long[] {radio.subcarriers(), rows, columns},
            new long[] {rows, columns});
    if (!array.complex()) {
      throw setting.error("holds real numbers; a channel is complex");
    }
    float[] given = array.pairs();
    Samples gains = Samples.allocate(SampleFormat.CF32, elements, antennas, radio.subcarriers());
    for (int q = 0; q < radio.subcarriers(); q++) {
      int first = 2 * q * elements * antennas % given.length;
      double energy = 0;
      for (int i = 0; i < elements * antennas; i++) {
        int from = first + 2 * (antennaFirst ? i % antennas * elements + i / antennas : i);
        gains.set(gains.index(i / antennas, i % antennas, q), given[from], given[from + 1]);
        energy += (double) given[from] * given[from] + (double) given[from + 1] * given[from + 1];
      }
      if (energy < 1e-12 || energy > 1e12) {
        throw setting.error(
            "has an energy of "
                + Figures.of(energy)
                + " on subcarrier "
                + q
                + "; give amplitude gains on every subcarrier, of 1e-12 to 1e12 in all");
      }
    }
    return new LinkChannel(gains);
  }
}
