package periscope.config;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import periscope.site.Location;
import periscope.tracking.fusion.FusionSettings;
import periscope.tracking.track.Mast;
import periscope.tracking.track.Network;

/** Reads which sensors are fused, and how. */
final class FusionReader {
  /** The host goes into a header, so it may hold nothing but a host. */
  private static final Pattern TILES =
      Pattern.compile("(?i)(https?://[a-z0-9.-]{1,253}(?::\\d{1,5})?)/\\S{1,2000}");

  private FusionReader() {}

  /** Takes the sensors that have a location of their own, and the one at the top level. */
  static Optional<FusionSettings> fusion(
      Setting section, Map<String, Configuration> located, Optional<Location> top) {
    section.allow("enabled", "false_alarm_rate", "max_wait_s", "tile_m", "map_tiles", "map_credit");
    Setting enabled = section.get("enabled");
    if (enabled.flag() && located.isEmpty()) {
      throw enabled.error(
          "needs sensors to fuse; give each its place, as in sensors: {north: {location: {latitude_deg: 48.2, longitude_deg: 16.4}}}");
    }
    return enabled.flag() ? Optional.of(of(section, located, top)) : Optional.empty();
  }

  static FusionSettings of(
      Setting section, Map<String, Configuration> located, Optional<Location> top) {
    if (located.size() > Network.MOST_MASTS || located.containsKey(FusionSettings.NAME)) {
      throw section.error(
          "takes at most "
              + Network.MOST_MASTS
              + " sensors, and none may be called "
              + FusionSettings.NAME);
    }
    Location origin =
        top.orElseGet(() -> northward(located.values().iterator().next().location().orElseThrow()));
    located.forEach(
        (name, own) -> {
          if (own.site().station().transmitterUnknown()) {
            throw section.error(
                "cannot take "
                    + name
                    + ", whose base_station.tx_position_m is unknown; give that, or take its location away");
          }
        });
    var masts = new ArrayList<Mast>();
    located.forEach(
        (name, own) ->
            masts.add(
                new Mast(
                    name,
                    own.site(),
                    own.detector(),
                    own.tracker(),
                    own.location().orElseThrow(),
                    origin)));
    Setting rate = section.get("false_alarm_rate");
    return new FusionSettings(
        origin,
        new Network(masts),
        rate.is("auto")
            ? Math.min(
                0.5,
                located.values().stream().mapToDouble(own -> own.tracker().falseAlarmRate()).sum())
            : rate.number(1e-12, 0.5),
        Duration.ofMillis(Math.round(1000 * section.get("max_wait_s").number(0.001, 10))),
        section.get("tile_m").number(100, 1e6));
  }

  static Optional<MapTiles> mapTiles(Setting section) {
    Setting tiles = section.get("map_tiles");
    if (tiles.isNone()) {
      return Optional.empty();
    }
    Matcher url = TILES.matcher(tiles.text());
    if (!url.matches() || !Stream.of("{z}", "{x}", "{y}").allMatch(tiles.text()::contains)) {
      throw tiles.error("must be none, or a URL in quotes such as 'https://HOST/{z}/{x}/{y}.png'");
    }
    Setting credit = section.get("map_credit");
    return Optional.of(
        new MapTiles(tiles.text(), url.group(1), credit.isNone() ? "" : credit.text()));
  }

  private static Location northward(Location place) {
    return new Location(place.latitudeDeg(), place.longitudeDeg(), place.altitudeM(), 0);
  }
}
