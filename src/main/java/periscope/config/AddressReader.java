package periscope.config;

import java.time.Duration;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import periscope.site.Location;
import periscope.site.Site;
import periscope.site.Surface;
import periscope.tracking.track.Kind;

/**
 * Reads the settings that point outside: the controller, the outputs and the place on the earth.
 */
final class AddressReader {
  private static final Pattern NETWORK =
      Pattern.compile(
          "(\\w+)://(\\[[0-9a-fA-F:.]+\\]|[\\w.-]+):(\\d{1,5})(?:/([\\w.-]{0,249}))?(?:\\?([\\w=&.,-]{0,200}))?");
  private static final String SERIAL = "opensourceris://";
  private static final Map<String, Integer> OPTION_LIMITS =
      Map.of("sac", 255, "sic", 255, "ttl", 255, "period_ms", 60_000);

  private AddressReader() {}

  static Optional<ControllerSettings> controller(Setting ris, Site site) {
    Setting setting = ris.get("controller");
    Duration timeout =
        Duration.ofMillis(Math.round(1000 * ris.get("controller_timeout_s").number(0.01, 60)));
    if (setting.isNone() || site.plain()) {
      return Optional.empty();
    }
    String text = setting.text();
    if (text.regionMatches(true, 0, SERIAL, 0, SERIAL.length())
        && text.length() > SERIAL.length()) {
      Surface surface = site.surface().orElseThrow();
      if (surface.panel().columns() != 16
          || surface.panel().rows() != 16
          || surface.states().size() != 2) {
        throw setting.error(
            "is an OpenSourceRIS, which needs ris.elements: [16, 16] and two states; start from config/opensourceris.yaml");
      }
      return Optional.of(
          new ControllerSettings(
              ControllerSettings.Kind.OPENSOURCERIS, text.substring(SERIAL.length()), 0, timeout));
    }
    Matcher address = NETWORK.matcher(text);
    if (!address.matches()
        || !address.group(1).matches("(?i)tcp|tls")
        || !topic(address).isEmpty()) {
      throw setting.error(
          "must be none, tcp://HOST:PORT, tls://HOST:PORT or opensourceris:///dev/ttyUSB0");
    }
    return Optional.of(
        new ControllerSettings(
            ControllerSettings.Kind.valueOf(address.group(1).toUpperCase(Locale.ROOT)),
            address.group(2),
            port(setting, address),
            timeout));
  }

  static List<Output> outputs(Setting list, boolean located) {
    return list.list(0, 32).stream().map(setting -> output(setting, located)).toList();
  }

  private static Output output(Setting setting, boolean located) {
    Matcher address = NETWORK.matcher(setting.text());
    if (!address.matches()
        || !address.group(1).matches("(?i)asterix|cot|kafka")
        || address.group(1).equalsIgnoreCase("kafka") == topic(address).isEmpty()) {
      throw setting.error(
          "must be asterix://HOST:PORT, cot://HOST:PORT or kafka://HOST:PORT/TOPIC");
    }
    var format = Output.Format.valueOf(address.group(1).toUpperCase(Locale.ROOT));
    if (format != Output.Format.KAFKA && !located) {
      throw setting.error(
          "places tracks on the earth; add location: {latitude_deg, longitude_deg, altitude_m, heading_deg}");
    }
    var options = new HashMap<String, Integer>();
    String networkInterface = "";
    Set<Kind> kinds = EnumSet.allOf(Kind.class);
    for (String option : Objects.requireNonNullElse(address.group(5), "").split("&", -1)) {
      String[] parts = option.toLowerCase(Locale.ROOT).split("=", -1);
      if (parts.length == 2
          && parts[1].matches("\\d{1,5}")
          && Integer.parseInt(parts[1]) <= OPTION_LIMITS.getOrDefault(parts[0], -1)) {
        options.put(parts[0], Integer.parseInt(parts[1]));
      } else if (parts.length == 2 && parts[0].equals("interface") && !parts[1].isEmpty()) {
        networkInterface = option.substring(option.indexOf('=') + 1);
      } else if (parts.length == 2 && parts[0].equals("kinds")) {
        kinds = kinds(setting, parts[1]);
      } else if (!option.isEmpty()) {
        throw setting.error(
            "has the option "
                + option
                + ", but knows only sac, sic and ttl (to 255), period_ms (to 60000), interface and kinds");
      }
    }
    return new Output(
        format,
        address.group(2),
        port(setting, address),
        topic(address),
        options,
        networkInterface,
        kinds);
  }

  private static Set<Kind> kinds(Setting setting, String names) {
    Set<Kind> kinds = EnumSet.noneOf(Kind.class);
    for (String name : names.split(",", -1)) {
      if (Kind.labelled(name) == Kind.UNKNOWN && !name.equals("unknown")) {
        throw setting.error(
            "asks for the kind '" + name + "', but there are rotorcraft, bird, ground and unknown");
      }
      kinds.add(Kind.labelled(name));
    }
    return kinds;
  }

  static Location location(Setting section) {
    section.allow("latitude_deg", "longitude_deg", "altitude_m", "heading_deg");
    return new Location(
        section.get("latitude_deg").number(-90, 90),
        section.get("longitude_deg").number(-180, 180),
        section.find("altitude_m").map(found -> found.number(-1000, 20_000)).orElse(0.0),
        section.find("heading_deg").map(found -> found.number(-360, 360)).orElse(0.0));
  }

  private static String topic(Matcher address) {
    return Objects.requireNonNullElse(address.group(4), "");
  }

  private static int port(Setting setting, Matcher address) {
    int port = Integer.parseInt(address.group(3));
    if (port < 1 || port > 65_535) {
      throw setting.error("has the port " + port + ", but ports run from 1 to 65535");
    }
    return port;
  }
}
