package periscope.lab.sim;

import java.util.List;
import periscope.config.Setting;

/**
 * What a simulated radio does wrong, and what else it hears. {@code config/scene.yaml} explains
 * each.
 *
 * @param slips the share of the CPIs that come one sample early or late
 * @param neighboursDb the power of each other transmitter, over the noise at one antenna
 */
public record RadioFaults(
    double phaseNoiseDeg,
    boolean phaseJumps,
    double frequencyOffsetHz,
    double timingJitterS,
    double slips,
    double gainStepsDb,
    Lines tones,
    Lines bursts,
    List<Double> neighboursDb,
    boolean phone) {

  /** So many subcarriers or symbols, each so far above the noise. */
  public record Lines(int count, double powerDb) {}

  static RadioFaults of(Setting radio) {
    radio.allow(
        "phase_noise_deg",
        "phase_jumps",
        "frequency_offset_hz",
        "timing_jitter_s",
        "slips",
        "gain_steps_db",
        "tones",
        "bursts",
        "neighbours_db",
        "phone");
    return new RadioFaults(
        Scene.optional(radio, "phase_noise_deg", 0, 180).orElse(0),
        radio.find("phase_jumps").map(Setting::flag).orElse(false),
        Scene.optional(radio, "frequency_offset_hz", -1e6, 1e6).orElse(0),
        Scene.optional(radio, "timing_jitter_s", 0, 1e-3).orElse(0),
        Scene.optional(radio, "slips", 0, 1).orElse(0),
        Scene.optional(radio, "gain_steps_db", 0, 60).orElse(0),
        lines(radio, "tones"),
        lines(radio, "bursts"),
        Scene.each(radio, "neighbours_db", power -> power.number(-100, 100)),
        radio.find("phone").map(Setting::flag).orElse(false));
  }

  private static Lines lines(Setting radio, String key) {
    return radio
        .find(key)
        .filter(found -> !found.isNone())
        .map(
            found -> {
              found.allow("count", "power_db");
              return new Lines(
                  found.get("count").integer(0, 4096), found.get("power_db").number(-100, 100));
            })
        .orElse(new Lines(0, 0));
  }
}
