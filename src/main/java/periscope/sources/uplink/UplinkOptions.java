package periscope.sources.uplink;

import java.util.Map;
import periscope.config.Configuration;

/**
 * What the user says of a station's soundings.
 *
 * @param phones the radio ids of the named ones
 * @param spacingHz the carrier's subcarrier spacing, where the station does not state it
 */
public record UplinkOptions(Map<String, Integer> phones, double spacingHz) {
  public static final UplinkOptions NONE = new UplinkOptions(Map.of(), 30e3);

  /**
   * Says whether a phone that is not under {@code sensors} has the top level's place. Only a lone
   * link's first one has.
   */
  static boolean placed(Configuration whole, String phone, boolean first) {
    return whole.forSensor(phone).site().station().transmitterM().isPresent()
        && (whole.sensors().containsKey(phone) || first);
  }

  static String unplaced(String phone) {
    return phone
        + " has no place, so its tracks have ranges only; give it base_station.tx_position_m under sensors: "
        + phone;
  }
}
