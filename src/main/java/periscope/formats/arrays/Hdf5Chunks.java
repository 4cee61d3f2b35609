package periscope.formats.arrays;

import io.jhdf.AbstractNode;
import io.jhdf.HdfFile;
import io.jhdf.ObjectHeader;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.exceptions.HdfException;
import io.jhdf.filter.FilterManager;
import io.jhdf.object.message.DataLayoutMessage;
import io.jhdf.object.message.DataLayoutMessage.ChunkedDataLayoutMessageV4;
import io.jhdf.object.message.FillValueMessage;
import io.jhdf.object.message.FilterPipelineMessage;
import io.jhdf.storage.HdfBackingStorage;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Unpacks a chunked HDF5 dataset. A chunk that was never written holds the fill value. */
final class Hdf5Chunks {
  private static final Logger LOG = LoggerFactory.getLogger(Hdf5Chunks.class);
  private static final long MOST_CHUNK_BYTES = 64 << 20;

  private final String label;
  private final ChunkedDataset dataset;
  private final ObjectHeader header;
  private final MappedBytes file;
  private final int[] lengths;
  private final int[] chunk;
  private final int size;
  private final int chunkBytes;
  private final byte indexType;
  private final long indexAddress;
  private final Hdf5ArrayIndex arrayIndex;

  Hdf5Chunks(String label, HdfFile hdf, MappedBytes bytes, ChunkedDataset dataset)
      throws UnreadableFileException {
    this.label = label;
    this.dataset = dataset;
    header = ((AbstractNode) dataset).getHeader();
    file = bytes.slice(hdf.getUserBlockSize(), bytes.length() - hdf.getUserBlockSize());
    lengths = dataset.getDimensions();
    chunk = dataset.getChunkDimensions();
    size = dataset.getDataType().getSize();
    double needed = Arrays.stream(chunk).asDoubleStream().reduce(size, (a, b) -> a * b);
    if (Arrays.stream(chunk).anyMatch(length -> length < 1) || needed > MOST_CHUNK_BYTES) {
      throw new UnreadableFileException(
          label, "has chunks of more than 64 MiB; save it without compression");
    }
    chunkBytes = (int) needed;
    ChunkedDataLayoutMessageV4 newest =
        header.getMessageOfType(DataLayoutMessage.class)
                instanceof ChunkedDataLayoutMessageV4 layout
            ? layout
            : null;
    indexType = newest == null ? 0 : newest.getIndexingType();
    indexAddress = newest == null ? 0 : newest.getAddress();
    HdfBackingStorage storage = hdf.getHdfBackingStorage();
    arrayIndex =
        new Hdf5ArrayIndex(
            file, storage.getSizeOfOffsets(), storage.getSizeOfLengths(), indexAddress);
  }

  void unpack(MappedBytes into) {
    byte[] fill = fill();
    long missing = 0;
    var corner = new int[lengths.length];
    for (boolean more = dataset.getSize() > 0;
        more;
        more = advance(corner, chunk, lengths, lengths.length)) {
      byte[] data = read(corner);
      missing += data == null ? 1 : 0;
      if (data != null && data.length < chunkBytes) {
        throw new HdfException("a chunk is too short");
      }
      place(data == null ? fill : data, corner, into);
    }
    if (missing > 0) {
      LOG.warn("{}: {} chunks were never written, and hold the fill value", label, missing);
    }
  }

  private byte @Nullable [] read(int[] corner) {
    if (indexAddress < 0) {
      return null;
    }
    Optional<Hdf5ArrayIndex.Entry> entry;
    switch (indexType) {
      case ChunkedDataLayoutMessageV4.IMPLICIT_INDEX ->
          entry =
              Optional.of(
                  new Hdf5ArrayIndex.Entry(indexAddress + number(corner) * chunkBytes, -1, 0));
      case ChunkedDataLayoutMessageV4.FIXED_ARRAY_INDEX -> entry = arrayIndex.fixed(number(corner));
      case ChunkedDataLayoutMessageV4.EXTENSIBLE_ARRAY_INDEX ->
          entry = arrayIndex.extensible(number(corner));
      default -> {
        return fromTree(corner);
      }
    }
    return entry.map(this::decode).orElse(null);
  }

  private byte @Nullable [] fromTree(int[] corner) {
    try {
      return dataset.getDecompressedChunk(corner.clone());
    } catch (HdfException e) {
      // jHDF has no other way to ask whether a chunk is there.
      if (String.valueOf(e.getMessage()).startsWith("No chunk with offset")) {
        return null;
      }
      throw e;
    }
  }

  /** Chunks are numbered over the room that the dataset may grow to, an unlimited axis slowest. */
  private long number(int[] corner) {
    long[] room = dataset.getMaxSize();
    long number = 0;
    for (int axis = 0; axis < room.length; axis++) {
      number += room[axis] < 0 ? corner[axis] / chunk[axis] : 0;
    }
    for (int axis = 0; axis < room.length; axis++) {
      if (room[axis] >= 0) {
        number =
            number * ((room[axis] + chunk[axis] - 1) / chunk[axis]) + corner[axis] / chunk[axis];
      }
    }
    return number;
  }

  private byte[] decode(Hdf5ArrayIndex.Entry entry) {
    byte[] stored =
        file.read(
            entry.address(),
            (int) (entry.size() < 0 ? chunkBytes : Math.min(entry.size(), 2 * MOST_CHUNK_BYTES)));
    if (!header.hasMessageOfType(FilterPipelineMessage.class)) {
      return stored;
    }
    var filters = header.getMessageOfType(FilterPipelineMessage.class).getFilters();
    return FilterManager.getPipeline(
            IntStream.range(0, filters.size())
                .filter(i -> (entry.skippedFilters() >> i & 1) == 0)
                .mapToObj(filters::get)
                .toList())
        .decode(stored);
  }

  /**
   * Returns a chunk of the fill value; none if that is zero, which the unpacked file holds already.
   */
  private byte[] fill() {
    FillValueMessage message =
        header.hasMessageOfType(FillValueMessage.class)
            ? header.getMessageOfType(FillValueMessage.class)
            : FillValueMessage.NO_FILL;
    ByteBuffer value = message.isFillValueDefined() ? message.getFillValue() : null;
    if (value == null || value.remaining() != size) {
      return new byte[0];
    }
    var fill = new byte[chunkBytes];
    for (int at = 0; at < chunkBytes; at += size) {
      value.get(value.position(), fill, at, size);
    }
    return fill;
  }

  private void place(byte[] data, int[] corner, MappedBytes into) {
    int last = lengths.length - 1;
    int[] ones = IntStream.generate(() -> 1).limit(lengths.length).toArray();
    var within = new int[lengths.length];
    for (int from = 0;
        from < Math.min(data.length, chunkBytes);
        from += chunk[last] * size, advance(within, ones, chunk, last)) {
      long place = 0;
      boolean inside = true;
      for (int axis = 0; axis <= last; axis++) {
        place = place * lengths[axis] + corner[axis] + within[axis];
        inside &= corner[axis] + within[axis] < lengths[axis];
      }
      if (inside) {
        into.put(
            place * size, data, from, Math.min(chunk[last], lengths[last] - corner[last]) * size);
      }
    }
  }

  /** Counts on over the first few axes, the last of them fastest. Returns false after the end. */
  private static boolean advance(int[] index, int[] steps, int[] ends, int axes) {
    for (int axis = axes - 1; axis >= 0; axis--) {
      index[axis] += steps[axis];
      if (index[axis] < ends[axis]) {
        return true;
      }
      index[axis] = 0;
    }
    return false;
  }
}
