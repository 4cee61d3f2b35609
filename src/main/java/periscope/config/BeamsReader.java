package periscope.config;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import periscope.formats.Figures;
import periscope.formats.arrays.NumberArray;
import periscope.site.Panel;
import periscope.site.Sector;
import periscope.site.Site;
import periscope.site.Surface;
import periscope.site.UserChannels;
import periscope.site.beam.BeamSettings;
import periscope.site.beam.Guard;
import periscope.site.beam.SurfacePattern;
import periscope.site.beam.UnusableChannelsException;
import periscope.site.beam.UserBeams;
import periscope.site.beam.UserSettings;

/** Reads the users, and the limits that beams must keep. */
public final class BeamsReader {
  public static final int MOST_REGIONS = 64;

  /** How far a codebook's entry may lie from the nearest state that the surface has. */
  private static final double STATE_TOLERANCE_RAD = 0.05;

  private BeamsReader() {}

  static UserSettings users(Setting root, Site site) {
    Setting section = root.get("users").allow("positions_m", "radar_share", "protect", "precoding");
    Setting positions = section.get("positions_m");
    var settings =
        new UserSettings(
            positions.list(0, 256).stream().map(item -> item.vector(1e6)).toList(),
            section.get("radar_share").number(0, 1),
            section.get("protect").flag(),
            section.get("precoding").choice(UserSettings.Precoding.class));
    if (!settings.protect() && settings.precoding() == UserSettings.Precoding.JOINT) {
      throw section
          .get("precoding")
          .conflict(
              "is joint, which sends the radar's share in the users' null space; set users.protect: true",
              section.get("protect"));
    }
    if (site.plain() || site.station().sendsAntennas()) {
      return settings;
    }
    Setting station = root.get("base_station");
    for (Setting user : positions.list()) {
      if (site.station().mount().frameFacingBack().placeBack(user.vector(1e6)).y() >= 0) {
        throw user.conflict(
            site.station().mount().turnDeg() == 0
                ? "lies behind the base station, which faces -y; give the user a y below "
                    + Figures.of(site.station().positionM().y())
                : "lies behind the base station, which is turned by "
                    + Figures.of(site.station().mount().turnDeg())
                    + " degrees from facing -y; move the user, or turn the station",
            station.get("position_m"),
            station.get("turn_deg"),
            station.get("tilt_deg"));
      }
    }
    try {
      var unused =
          new UserBeams(site, UserChannels.lineOfSight(site, settings.positionsM()), settings);
      return settings;
    } catch (UnusableChannelsException e) {
      throw positions.conflict(
          "cannot be served: "
              + e.getMessage()
              + ". Move or remove users, or widen base_station.tx_elements",
          station.get("tx_elements"));
    }
  }

  static BeamSettings beams(Setting root, Site site) {
    Setting section =
        root.get("beams")
            .allow("method", "transmitter_evm_db", "sidelobes", "eavesdroppers", "jammers");
    var guards = new ArrayList<Guard>();
    Setting sidelobes = section.get("sidelobes");
    if (!sidelobes.isNone()) {
      sidelobes.allow("azimuth_deg", "elevation_deg", "beyond_deg", "limit_db");
      guards.add(
          new Guard(
              Guard.Kind.SIDELOBES,
              "sidelobes",
              sector(sidelobes),
              sidelobes.get("beyond_deg").number(0, 180),
              limit(sidelobes)));
    }
    guards.addAll(regions(section.get("eavesdroppers"), Guard.Kind.EAVESDROPPER));
    guards.addAll(regions(section.get("jammers"), Guard.Kind.JAMMER));
    Setting evm = section.get("transmitter_evm_db");
    Setting codebook = root.get("ris").get("codebook");
    return new BeamSettings(
        section.get("method").choice(BeamSettings.Method.class),
        List.copyOf(guards),
        codebook.isNone() || site.plain() ? List.of() : codebook(codebook, site),
        evm.isNone() ? OptionalDouble.empty() : OptionalDouble.of(evm.number(-100, 0)));
  }

  /** Reads a list of eavesdropper or jammer regions. */
  public static List<Guard> regions(Setting list, Guard.Kind kind) {
    var guards = new ArrayList<Guard>();
    for (Setting region : list.list(0, MOST_REGIONS)) {
      region.allow("azimuth_deg", "elevation_deg", "limit_db");
      guards.add(
          new Guard(
              kind,
              kind.name().toLowerCase(Locale.ROOT) + " " + (guards.size() + 1),
              sector(region),
              0,
              limit(region)));
    }
    return guards;
  }

  private static double limit(Setting region) {
    return region.get("limit_db").number(-100, 0);
  }

  private static Sector sector(Setting region) {
    double[] azimuths = interval(region.get("azimuth_deg"));
    double[] elevations = interval(region.get("elevation_deg"));
    return new Sector(azimuths[0], azimuths[1], elevations[0], elevations[1]);
  }

  private static double[] interval(Setting setting) {
    return setting.list(2, 2).stream().mapToDouble(end -> end.number(-90, 90)).sorted().toArray();
  }

  /** Complex numbers are responses, and real ones phases in radians; or state indices, if whole. */
  private static List<SurfacePattern> codebook(Setting setting, Site site) {
    Panel panel = site.aperture();
    int beams = site.scan().beams();
    NumberArray array =
        ArraySetting.read(
            setting,
            "[beam][element]",
            new long[] {beams, panel.size()},
            new long[] {beams, panel.rows(), panel.columns()});
    List<Surface.State> states = site.surface().orElseThrow().states();
    long[] places = LongStream.range(0, array.count()).map(array::placeOf).toArray();
    var range = Arrays.stream(places).mapToDouble(array::re).summaryStatistics();
    boolean whole =
        !array.complex()
            && Arrays.stream(places).mapToDouble(array::re).allMatch(v -> v == Math.rint(v));
    boolean indices = whole && range.getMin() >= 0 && range.getMax() < states.size();
    var patterns = new ArrayList<SurfacePattern>();
    for (int beam = 0; beam < beams; beam++) {
      long[] own = Arrays.copyOfRange(places, beam * panel.size(), (beam + 1) * panel.size());
      double[] phases =
          Arrays.stream(own)
              .mapToDouble(
                  at -> array.complex() ? Math.atan2(array.im(at), array.re(at)) : array.re(at))
              .toArray();
      double[] moduli =
          Arrays.stream(own)
              .mapToDouble(at -> array.complex() ? Math.hypot(array.re(at), array.im(at)) : 1)
              .toArray();
      if (indices) {
        patterns.add(
            SurfacePattern.ofStates(
                Arrays.stream(own).mapToInt(at -> (int) array.re(at)).toArray(), states));
      } else if (Arrays.stream(phases).anyMatch(phase -> Math.abs(phase) > 4 * Math.PI)) {
        throw setting.error("has phases beyond 4 pi, which look like degrees; save radians");
      } else if (whole && !states.isEmpty() && range.getMin() >= 0) {
        throw setting.error(
            "holds the whole numbers "
                + Figures.of(range.getMin())
                + " to "
                + Figures.of(range.getMax())
                + ", but the surface's states are numbered 0 to "
                + (states.size() - 1)
                + (range.getMin() >= 1 && range.getMax() <= states.size() ? "; subtract 1" : ""));
      } else if (Arrays.stream(moduli).allMatch(modulus -> modulus == 0)) {
        throw setting.error("has only zeros for beam " + beam);
      } else if (states.isEmpty()) {
        patterns.add(
            SurfacePattern.of(
                phases,
                Arrays.stream(moduli).allMatch(m -> Math.abs(m - 1) < 1e-5)
                    ? new double[0]
                    : moduli));
      } else {
        patterns.add(onStates(setting, beam, phases, states));
      }
    }
    return List.copyOf(patterns);
  }

  private static SurfacePattern onStates(
      Setting setting, int beam, double[] phases, List<Surface.State> states) {
    var indices = new int[phases.length];
    for (int i = 0; i < phases.length; i++) {
      double phase = phases[i];
      IntToDoubleFunction off =
          k -> Math.abs(Math.IEEEremainder(states.get(k).phaseRad() - phase, 2 * Math.PI));
      indices[i] =
          IntStream.range(0, states.size())
              .boxed()
              .min(Comparator.comparingDouble(off::applyAsDouble))
              .orElseThrow();
      if (off.applyAsDouble(indices[i]) > STATE_TOLERANCE_RAD) {
        throw setting.error(
            "gives element "
                + i
                + " of beam "
                + beam
                + " a phase of "
                + Figures.of(Math.toDegrees(phase))
                + " degrees, which the surface cannot take; save state indices instead");
      }
    }
    return SurfacePattern.ofStates(indices, states);
  }
}
