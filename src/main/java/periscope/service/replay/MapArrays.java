package periscope.service.replay;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.IntStream;
import periscope.formats.arrays.Npy;
import periscope.service.pipeline.MapPicture;
import periscope.site.Axis;

/**
 * Writes each scan's maps into levels_db.npy, as [scan][beam][range rate][range], with the two axes
 * beside it.
 */
final class MapArrays implements Closeable {
  private final Path folder;
  private final FileChannel file;
  private long[] shape = new long[4];

  MapArrays(Path folder) throws IOException {
    this.folder = Files.createDirectories(folder);
    file =
        FileChannel.open(
            folder.resolve("levels_db.npy"),
            StandardOpenOption.CREATE,
            StandardOpenOption.WRITE,
            StandardOpenOption.TRUNCATE_EXISTING);
    // The header is padded to 128 bytes for any such shape, and is written again at the end.
    write(ByteBuffer.wrap(Npy.header("<f4", shape)));
  }

  void add(List<MapPicture> maps) {
    Axis ranges = maps.get(0).grid.rangeM();
    Axis rates = maps.get(0).grid.rateMps();
    shape = new long[] {shape[0] + 1, maps.size(), rates.steps(), ranges.steps()};
    try {
      if (shape[0] == 1) {
        writeAxis("range_m.npy", ranges);
        writeAxis("range_rate_mps.npy", rates);
      }
      for (MapPicture map : maps) {
        ByteBuffer levels =
            ByteBuffer.allocate(4 * rates.steps() * ranges.steps()).order(ByteOrder.LITTLE_ENDIAN);
        for (int cell = 0; levels.hasRemaining(); cell++) {
          levels.putFloat((float) map.levelDb(cell / ranges.steps(), cell % ranges.steps()));
        }
        write(levels.flip());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() throws IOException {
    try (file) {
      file.position(0);
      write(ByteBuffer.wrap(Npy.header("<f4", shape)));
    }
  }

  private void writeAxis(String name, Axis axis) throws IOException {
    Npy.writeReal(
        folder.resolve(name),
        IntStream.range(0, axis.steps()).mapToDouble(axis::at).toArray(),
        axis.steps());
  }

  private void write(ByteBuffer bytes) throws IOException {
    while (bytes.hasRemaining()) {
      file.write(bytes);
    }
  }
}
