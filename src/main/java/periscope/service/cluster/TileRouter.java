package periscope.service.cluster;

import java.util.List;
import java.util.Objects;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;
import periscope.proto.RadioProto;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.RefusedException;
import periscope.service.wire.LookCodec;
import periscope.tracking.fusion.FusionSettings;
import periscope.tracking.fusion.Look;
import periscope.tracking.fusion.Tiles;

/**
 * Sends each sensor's scan to the tiles that the sensor sees into, with only the plots that lie
 * there.
 */
final class TileRouter extends ContextualProcessor<String, byte[], String, byte[]> {
  private final Tiles tiles;
  private final Faults faults;

  TileRouter(Tiles tiles, Faults faults) {
    this.tiles = tiles;
    this.faults = faults;
  }

  @Override
  public void process(Record<String, byte[]> record) {
    try {
      RadioProto.ScanReport report =
          LookCodec.parse(Objects.requireNonNullElse(record.value(), new byte[0]));
      List<String> own = tiles.of(report.getSensor());
      if (own.isEmpty()) {
        // A service that fuses for itself sends that picture here too.
        if (!report.getSensor().equals(FusionSettings.NAME)) {
          faults.report(
              Fault.NO_LOCATION,
              report.getSensor()
                  + " is left out, since it has no location of its own under sensors:");
        }
      } else if (report.getEnded()) {
        own.forEach(tile -> context().forward(record.withKey(tile)));
      } else if (report.hasLook()) {
        Look look = LookCodec.look(report);
        for (String tile : own) {
          context()
              .forward(
                  record
                      .withKey(tile)
                      .withValue(
                          report.toBuilder()
                              .clearPlots()
                              .setLook(
                                  LookCodec.encode(
                                      tiles.cut(look, tile), report.getLook().getSimulated()))
                              .build()
                              .toByteArray()));
        }
      } else {
        faults.report(
            Fault.NO_LOCATION,
            "a scan of "
                + report.getSensor()
                + " has nothing to fuse: its service knows no location for it, or doubts its time or its bearings");
      }
    } catch (RefusedException e) {
      faults.report(e.fault(), e.reason());
    }
  }
}
