package periscope.cli;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import periscope.config.ConfigurationException;
import periscope.sources.uplink.UplinkOptions;
import picocli.CommandLine.Option;

/** What is said of the phones whose soundings are sensed on. */
final class PhoneOptions {
  @Option(
      names = "--phone",
      paramLabel = "NAME=RNTI",
      description = "Uplink: the sensor that a radio id is, as in desk=0x4601. It may be repeated.")
  private Map<String, String> phones = new LinkedHashMap<>();

  @Option(
      names = "--scs",
      paramLabel = "HZ",
      description =
          "Uplink: the carrier's subcarrier spacing, which OpenAirInterface does not state.")
  private double spacingHz = UplinkOptions.NONE.spacingHz();

  UplinkOptions options() {
    var ids = new LinkedHashMap<String, Integer>();
    phones.forEach(
        (name, rnti) -> {
          if (!rnti.matches("(?i)(0x)?[0-9a-f]{1,4}")) {
            throw new ConfigurationException(
                "--phone takes a radio id in hexadecimal, as the stations print it: "
                    + name
                    + "=0x4601");
          }
          ids.put(name, Integer.parseInt(rnti.replaceFirst("(?i)0x", ""), 16));
        });
    if (!List.of(15e3, 30e3, 60e3, 120e3).contains(spacingHz)) {
      throw new ConfigurationException("--scs must be 15e3, 30e3, 60e3 or 120e3");
    }
    return new UplinkOptions(ids, spacingHz);
  }
}
