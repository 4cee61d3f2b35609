package periscope.sources.samples;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import periscope.detection.Cpi;
import periscope.proto.RadioProto;
import periscope.proto.RecordingProto;
import periscope.service.replay.Take;
import periscope.site.Site;

/**
 * Writes a take as a SigMF pair. Its channels are the antennas and then the streams, a sample is
 * one subcarrier of one symbol, and each CPI is a capture.
 */
final class SigmfExport {
  private SigmfExport() {}

  static void write(Take take, Exports.Size size, Path file) throws IOException {
    Site site = take.configuration().site();
    String base = file.toString().replaceFirst("(?i)\\.sigmf(-meta|-data)?$", "");
    int perCpi = site.radio().symbols() * site.radio().subcarriers();
    int channels = site.antennas() + size.mostStreams();
    ByteBuffer bytes = Exports.buffer(8 * channels * site.radio().subcarriers());
    var written = new AtomicLong();
    try (OutputStream meta =
            Files.newOutputStream(Path.of(base + ".sigmf-meta"), StandardOpenOption.CREATE_NEW);
        OutputStream data =
            Files.newOutputStream(Path.of(base + ".sigmf-data"), StandardOpenOption.CREATE_NEW);
        JsonGenerator json = new JsonFactory().createGenerator(meta).useDefaultPrettyPrinter()) {
      json.writeStartObject();
      writeGlobal(json, take.header(), site, channels);
      json.writeArrayFieldStart("captures");
      Exports.visit(
          take,
          (cpi, plan) -> {
            writeCapture(json, site, cpi, written.getAndAdd(perCpi), plan);
            for (int i = 0; i < perCpi; i++) {
              for (int channel = 0; channel < channels; channel++) {
                Exports.put(
                    bytes,
                    channel < site.antennas() ? cpi.received : cpi.streams,
                    channel < site.antennas() ? channel : channel - site.antennas(),
                    i);
              }
              if (!bytes.hasRemaining()) {
                data.write(bytes.clear().array());
              }
            }
          });
      json.writeEndArray();
      json.writeArrayFieldStart("annotations");
      json.writeEndArray();
      json.writeEndObject();
    }
  }

  private static void writeGlobal(
      JsonGenerator json, RecordingProto.Take header, Site site, int channels) throws IOException {
    json.writeObjectFieldStart("global");
    json.writeStringField("core:datatype", "cf32_le");
    json.writeStringField("core:version", "1.2.0");
    json.writeNumberField("core:num_channels", channels);
    json.writeStringField("core:recorder", "Periscope");
    json.writeStringField(
        "core:description",
        "OFDM radar CPIs in the frequency domain. Each capture is "
            + site.radio().symbols()
            + " symbols of "
            + site.radio().subcarriers()
            + " subcarriers. The first "
            + site.antennas()
            + " channels are antennas, and any others the streams that were sent.");
    json.writeArrayFieldStart("core:extensions");
    json.writeStartObject();
    json.writeStringField("name", "periscope");
    json.writeStringField("version", Exports.VERSION + ".0.0");
    json.writeBooleanField("optional", true);
    json.writeEndObject();
    json.writeEndArray();
    json.writeNumberField("periscope:format", Exports.VERSION);
    json.writeStringField("periscope:sensor", header.getSensor());
    json.writeStringField("periscope:configuration", header.getConfiguration());
    json.writeNumberField("periscope:threshold", header.getThreshold());
    json.writeNumberField("periscope:detector_revision", header.getDetectorRevision());
    json.writeEndObject();
  }

  private static void writeCapture(
      JsonGenerator json, Site site, Cpi cpi, long firstSample, RadioProto.@Nullable BeamPlan plan)
      throws IOException {
    json.writeStartObject();
    json.writeNumberField("core:sample_start", firstSample);
    json.writeNumberField("core:frequency", site.radio().carrierHz());
    json.writeStringField("core:datetime", Instant.EPOCH.plusNanos(cpi.timeNs).toString());
    json.writeNumberField("periscope:sequence", cpi.sequence);
    json.writeNumberField("periscope:time_ns", cpi.timeNs);
    json.writeNumberField("periscope:beam", cpi.beam);
    if (plan != null) {
      json.writeBinaryField("periscope:plan", plan.toByteArray());
    }
    json.writeEndObject();
  }
}
