package periscope.service.publish;

import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;
import periscope.site.Direction;
import periscope.site.Location;
import periscope.site.Vec3;
import periscope.tracking.track.Track;

/** One Cursor-on-Target event for an unknown aircraft. A track's last event is stale at once. */
final class CursorOnTarget implements TrackUpdate.Format {
  private final XMLOutputFactory factory = XMLOutputFactory.newDefaultFactory();
  private final Duration freshFor;

  /** An event stays fresh until a few updates have been missed. */
  CursorOnTarget(Duration period) {
    freshFor = period.multipliedBy(3).plusSeconds(2);
  }

  @Override
  public byte[] encode(TrackUpdate update) {
    Track track = update.track();
    Location.Geodetic place = update.location().place(track.positionM());
    Vec3 velocity = update.location().eastNorthUp(track.velocityMps());
    Instant time = Instant.EPOCH.plusNanos(update.timeNs()).truncatedTo(ChronoUnit.MILLIS);
    // The writer escapes markup, but XML has no way at all to hold these two.
    String sensor = update.source().sensor().replaceAll("[\\ufffe\\uffff]", "?");
    var bytes = new ByteArrayOutputStream();
    try {
      XMLStreamWriter xml = factory.createXMLStreamWriter(bytes, "UTF-8");
      xml.writeStartDocument("UTF-8", "1.0");
      xml.writeStartElement("event");
      attributes(
          xml,
          "version",
          "2.0",
          "uid",
          "periscope." + sensor + "." + update.startNs() / 1_000_000 + "." + track.id(),
          "type",
          "a-u-A",
          "how",
          how(update.source()),
          "time",
          time.toString(),
          "start",
          time.toString(),
          "stale",
          (update.last() ? time : time.plus(freshFor)).toString());
      xml.writeEmptyElement("point");
      attributes(
          xml,
          "lat",
          fixed(7, place.latitudeDeg()),
          "lon",
          fixed(7, place.longitudeDeg()),
          "hae",
          fixed(1, place.heightM()),
          "ce",
          fixed(1, track.groundSigmaM()),
          "le",
          fixed(1, track.heightSigmaM()));
      xml.writeStartElement("detail");
      xml.writeEmptyElement("track");
      attributes(
          xml,
          "course",
          fixed(1, (Direction.of(velocity).azimuthDeg() + 360) % 360),
          "speed",
          fixed(2, velocity.groundNorm()));
      xml.writeEmptyElement("contact");
      attributes(xml, "callsign", sensor + " " + track.id());
      String kind = track.kind().label();
      if (!kind.isEmpty()) {
        xml.writeEmptyElement("periscope");
        attributes(xml, "kind", kind);
      }
      String remarks =
          ((track.doubt().isEmpty() ? "" : "Doubtful: " + track.doubt() + ". ")
                  + (track.rangeOnly() ? "Range only: no bearing was measured. " : "")
                  + (kind.isEmpty() ? "" : "Kind: " + kind + ". ")
                  + (track.bladeRateHz() > 0
                      ? "Rotor blades at " + fixed(0, track.bladeRateHz()) + " Hz."
                      : ""))
              .strip();
      if (!remarks.isEmpty()) {
        xml.writeStartElement("remarks");
        xml.writeCharacters(remarks);
      }
      xml.writeEndDocument();
      xml.close();
    } catch (XMLStreamException e) {
      throw new IllegalStateException("writing XML to memory failed", e);
    }
    return bytes.toByteArray();
  }

  /** Made by a machine: simulated, fused from several sources, or predicted by a tracker. */
  private static String how(Destination.Source source) {
    return source.simulated() ? "m-s" : source.fused() ? "m-f" : "m-p";
  }

  private static void attributes(XMLStreamWriter xml, String... namesAndValues)
      throws XMLStreamException {
    for (int i = 0; i < namesAndValues.length; i += 2) {
      xml.writeAttribute(namesAndValues[i], namesAndValues[i + 1]);
    }
  }

  private static String fixed(int decimals, double value) {
    return String.format(Locale.ROOT, "%." + decimals + "f", value);
  }
}
