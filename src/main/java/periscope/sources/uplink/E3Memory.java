package periscope.sources.uplink;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.function.IntToLongFunction;
import java.util.function.ToLongFunction;
import periscope.formats.arrays.UnreadableFileException;

/**
 * The shared memory in which an E3 agent leaves its samples. Nothing locks a row, so each is copied
 * at once.
 */
final class E3Memory {
  private static final int OLD = 1;
  private static final int NEW = 0x010100;
  private static final int SRS_SYMBOLS = 6;
  private static final int SLOT_SYMBOLS = 14;
  private static final int SLOT_ANTENNAS = 4;

  private final Path folder;

  E3Memory(Path folder) {
    this.folder = folder;
  }

  /** Returns the sounding symbols that a cell of an indication points to. */
  SrsGrid soundings(JsonNode cell) throws IOException {
    JsonNode row = cell.path("srs_iq_samples");
    int antennas = cell.path("n_rx_ant_srs").asInt();
    return read(
        row,
        antennas,
        SRS_SYMBOLS,
        cell.path("srs_cell_start_sym").asInt(),
        word ->
            2 * (word.applyAsLong(1) + word.applyAsLong(2) + word.applyAsLong(3))
                + row.path("srs_iq_buffer_index").asInt() * word.applyAsLong(9)
                + row.path("srs_iq_row_byte_offset").asLong());
  }

  /** Returns the whole slot that an indication points to. */
  SrsGrid slot(JsonNode data) throws IOException {
    JsonNode row = data.path("iq_samples");
    return read(
        row,
        Math.min(SLOT_ANTENNAS, data.path("n_rx_ant").asInt(SLOT_ANTENNAS)),
        SLOT_SYMBOLS,
        0,
        word ->
            row.path("fh_buffer_index").asInt() * word.applyAsLong(1)
                + 2L * row.path("fh_write_index").asInt() * word.applyAsLong(4));
  }

  /** The file is opened for each row, since an agent that restarts makes a new one. */
  private SrsGrid read(
      JsonNode row,
      int antennas,
      int symbols,
      int firstSymbol,
      ToLongFunction<IntToLongFunction> offset)
      throws IOException {
    String name = row.path("shm_name").asText();
    if (!name.matches("/?\\w[\\w.-]{0,200}") || antennas < 1 || antennas > SrsGrid.MOST_ANTENNAS) {
      throw new UnreadableFileException(
          "the E3 agent",
          "names no shared memory, or not 1 to " + SrsGrid.MOST_ANTENNAS + " antennas");
    }
    Path file = folder.resolve(name.replace("/", ""));
    try (FileChannel channel = FileChannel.open(file)) {
      ByteBuffer header = read(channel, file, 0, 64);
      int version = header.getInt(0);
      if (version != OLD && version != NEW) {
        throw new UnreadableFileException(
            file,
            "has the layout 0x"
                + Integer.toHexString(version)
                + ", and only 0x1 and 0x10100 are known");
      }
      long at =
          (version == OLD ? 64 : 200)
              + offset.applyAsLong(word -> Integer.toUnsignedLong(header.getInt(4 * word)));
      return new SrsGrid(
          read(channel, file, at, 4 * antennas * symbols * SrsGrid.WIDEST),
          antennas,
          symbols,
          SrsGrid.WIDEST,
          firstSymbol);
    } catch (NoSuchFileException e) {
      throw new UnreadableFileException(
          file,
          "is not there; run the bridge on the station's host, and in a container with --ipc=host");
    }
  }

  private static ByteBuffer read(FileChannel channel, Path file, long at, int count)
      throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(count).order(ByteOrder.LITTLE_ENDIAN);
    while (bytes.hasRemaining()) {
      if (at < 0 || channel.read(bytes, at + bytes.position()) < 0) {
        throw new UnreadableFileException(file, "ends before the row that the agent announced");
      }
    }
    return bytes.flip();
  }
}
