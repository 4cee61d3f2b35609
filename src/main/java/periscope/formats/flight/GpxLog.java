package periscope.formats.flight;

import java.io.StringReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.slf4j.LoggerFactory;
import periscope.formats.arrays.UnreadableFileException;

/** The points of a GPX file's tracks. A file that is cut short is read as far as it goes. */
final class GpxLog {
  private GpxLog() {}

  static FlightLog read(String name, String text) throws UnreadableFileException {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_NAMESPACE_AWARE, false);
    var fixes = new ArrayList<FlightLog.Fix>();
    var point = new HashMap<String, String>();
    try {
      XMLStreamReader xml = factory.createXMLStreamReader(new StringReader(text.strip()));
      while (xml.hasNext()) {
        int event = xml.next();
        String tag =
            xml.hasName()
                ? xml.getLocalName().toLowerCase(Locale.ROOT).replaceFirst(".*:", "")
                : "";
        if (event == XMLStreamConstants.START_ELEMENT && tag.equals("trkpt")) {
          point.clear();
          IntStream.range(0, xml.getAttributeCount())
              .forEach(
                  i ->
                      point.put(
                          xml.getAttributeLocalName(i).toLowerCase(Locale.ROOT),
                          xml.getAttributeValue(i)));
        } else if (event == XMLStreamConstants.START_ELEMENT && tag.matches("ele|time")) {
          point.put(tag, xml.getElementText());
        } else if (tag.equals("trkpt")) {
          ToDoubleFunction<String> number = key -> Cells.number(point.getOrDefault(key, ""));
          fixes.add(
              new FlightLog.Fix(
                  Stamp.parse(point.getOrDefault("time", "").strip(), true)
                      .map(Stamp::seconds)
                      .orElse(Double.NaN),
                  number.applyAsDouble("lat"),
                  number.applyAsDouble("lon"),
                  number.applyAsDouble("ele")));
        }
      }
    } catch (XMLStreamException e) {
      String fault = String.valueOf(e.getMessage()).replaceAll("\\s+", " ");
      if (fixes.size() < 2) {
        throw new UnreadableFileException(name, "is not valid GPX: " + fault);
      }
      LoggerFactory.getLogger(GpxLog.class)
          .warn("{} is read only as far as its point {}: {}", name, fixes.size(), fault);
    }
    if (fixes.stream().allMatch(fix -> Double.isNaN(fix.timeS()))) {
      throw new UnreadableFileException(
          name,
          "has no trkpt with a time; a route or a KML file is no log, so export the track as GPX");
    }
    return FlightLog.of(name, fixes, FlightLog.Clock.UTC, false);
  }
}
