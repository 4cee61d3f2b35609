package periscope.service.monitor;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Map;
import java.util.Optional;
import periscope.config.MapTiles;
import periscope.service.Running;
import periscope.service.pipeline.SensorState;
import periscope.site.Direction;
import periscope.site.Location;
import periscope.site.Sector;
import periscope.tracking.fusion.Bias;
import periscope.tracking.fusion.FusionSettings;
import periscope.tracking.track.Mast;

/** What the API says of the joint picture, as JSON. */
final class FusionViews {
  private static final int ARC_STEPS = 16;

  private FusionViews() {}

  /**
   * Returns where the frame lies on the earth, and each sensor's place and sector in that frame.
   */
  static ObjectNode layout(FusionSettings settings, Optional<MapTiles> tiles) {
    Location origin = settings.origin();
    ObjectNode json = Views.object().put("scan_s", settings.network().periodNs * 1e-9);
    json.putObject("location")
        .put("latitude_deg", origin.latitudeDeg())
        .put("longitude_deg", origin.longitudeDeg())
        .put("altitude_m", origin.altitudeM())
        .put("heading_deg", origin.headingDeg());
    tiles.ifPresent(
        map -> json.putObject("tiles").put("url", map.template()).put("credit", map.credit()));
    ArrayNode masts = json.putArray("sensors");
    for (Mast mast : settings.network().masts()) {
      ObjectNode one = masts.addObject().put("name", mast.name);
      mast.surveyed.originM().toList().forEach(one.putArray("position_m")::add);
      mast.pose().transmitterM().toList().forEach(one.putArray("transmitter_m")::add);
      ArrayNode outline = one.putArray("sector_m");
      Sector sector = mast.sector;
      for (int i = 0; i <= ARC_STEPS; i++) {
        double azimuthDeg =
            sector.azimuthFromDeg()
                + (sector.azimuthToDeg() - sector.azimuthFromDeg()) * i / ARC_STEPS;
        mast.pose()
            .place(
                mast.site.scan().rangeM().to(),
                new Direction(azimuthDeg, sector.centre().elevationDeg()))
            .toList()
            .forEach(outline.addArray()::add);
      }
    }
    return json;
  }

  /** Returns each sensor's state and bias. */
  static ObjectNode status(Running.Fusion fusion, Map<String, SensorState> states) {
    ObjectNode json = Views.object();
    ArrayNode sensors = json.putArray("sensors");
    for (Bias bias : fusion.biases()) {
      ObjectNode one =
          sensors
              .addObject()
              .put("name", bias.sensor())
              .put("state", states.getOrDefault(bias.sensor(), SensorState.DISCONNECTED).label())
              .put("in_step", fusion.inStep(bias.sensor()))
              .put("heading_deg", bias.headingDeg())
              .put("heading_sigma_deg", bias.headingSigmaDeg())
              .put("range_offset_m", bias.rangeOffsetM())
              .put("range_offset_sigma_m", bias.rangeOffsetSigmaM())
              .put("shift_sigma_m", bias.shiftSigmaM())
              .put("samples", bias.samples())
              .put("clock_offset_s", bias.clockOffsetS())
              .put("doubt", bias.doubt())
              .put("applied", bias.applied());
      bias.shiftM().toList().forEach(one.putArray("shift_m")::add);
    }
    return json;
  }
}
