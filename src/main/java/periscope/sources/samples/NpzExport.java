package periscope.sources.samples;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.function.Function;
import java.util.zip.ZipEntry;
import org.apache.commons.compress.archivers.zip.Zip64Mode;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;
import periscope.detection.Cpi;
import periscope.dsp.Samples;
import periscope.formats.arrays.Npy;
import periscope.service.replay.Take;
import periscope.service.wire.Frames;
import periscope.site.Radio;

/**
 * Writes a take as an uncompressed .npz. It reads the take once for each array, and holds one CPI.
 */
final class NpzExport {
  private NpzExport() {}

  static void write(Take take, Exports.Size size, Path file) throws IOException {
    try (var zip =
        new ZipArchiveOutputStream(
            file,
            StandardOpenOption.CREATE_NEW,
            StandardOpenOption.READ,
            StandardOpenOption.WRITE)) {
      zip.setUseZip64(Zip64Mode.Always);
      zip.setMethod(ZipEntry.STORED);
      samples(
          zip, "received", take, size, take.configuration().site().antennas(), cpi -> cpi.received);
      samples(zip, "streams", take, size, size.mostStreams(), cpi -> cpi.streams);
      begin(zip, Exports.CPIS, "<i8", size.cpis(), 4);
      Exports.visit(
          take,
          (cpi, plan) ->
              zip.write(
                  Exports.buffer(32)
                      .putLong(cpi.sequence)
                      .putLong(cpi.timeNs)
                      .putLong(cpi.planId)
                      .putLong(cpi.beam)
                      .array()));
      begin(zip, Exports.PLANS, "|u1", size.planBytes());
      Exports.visit(take, (cpi, plan) -> zip.write(plan == null ? new byte[0] : Frames.of(plan)));
      byte[] header = take.header().toByteArray();
      begin(zip, Exports.HEADER, "|u1", header.length);
      zip.write(header);
      begin(zip, Exports.FORMAT, "|u1");
      zip.write(Exports.VERSION);
      zip.closeArchiveEntry();
    }
  }

  private static void samples(
      ZipArchiveOutputStream zip,
      String name,
      Take take,
      Exports.Size size,
      int planes,
      Function<Cpi, Samples> part)
      throws IOException {
    Radio radio = take.configuration().site().radio();
    ByteBuffer bytes = Exports.buffer(8 * radio.symbols() * radio.subcarriers());
    begin(zip, name, "<c8", size.cpis(), planes, radio.symbols(), radio.subcarriers());
    Exports.visit(
        take,
        (cpi, plan) -> {
          for (int plane = 0; plane < planes; plane++) {
            for (int i = 0; bytes.hasRemaining(); i++) {
              Exports.put(bytes, part.apply(cpi), plane, i);
            }
            zip.write(bytes.clear().array());
          }
        });
  }

  /** Beginning an entry ends the one before it. */
  private static void begin(ZipArchiveOutputStream zip, String name, String type, long... shape)
      throws IOException {
    zip.putArchiveEntry(new ZipArchiveEntry(name + ".npy"));
    zip.write(Npy.header(type, shape));
  }
}
