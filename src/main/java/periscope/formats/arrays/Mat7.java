package periscope.formats.arrays;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import us.hebi.matlab.mat.format.BufferAllocator;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.format.Mat5Reader;
import us.hebi.matlab.mat.types.Cell;
import us.hebi.matlab.mat.types.MatlabType;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.Source;
import us.hebi.matlab.mat.types.Sources;
import us.hebi.matlab.mat.types.Struct;

/**
 * MATLAB's files up to version 7, through MFL. A variable is unpacked to disk, and not to the heap.
 * What lies in a struct or a cell is named as in MATLAB: capture.iq, runs(2).iq or parts{3}.
 */
final class Mat7 implements ArrayFile {
  private static final Set<MatlabType> NUMERIC =
      Set.of(
          MatlabType.Double,
          MatlabType.Single,
          MatlabType.Int8,
          MatlabType.UInt8,
          MatlabType.Int16,
          MatlabType.UInt16,
          MatlabType.Int32,
          MatlabType.UInt32,
          MatlabType.Int64,
          MatlabType.UInt64);
  private static final Map<MatlabType, Double> ZEROS =
      Map.of(MatlabType.UInt8, 0x1p7, MatlabType.UInt16, 0x1p15, MatlabType.UInt32, 0x1p31);
  private static final int SMALL_BYTES = 4096;

  private static final int MOST_DEPTH = 4;

  private final Path file;
  private final Map<String, Matrix> inner = new HashMap<>();
  private final Map<String, Long> sizes = new TreeMap<>();

  private record Numbers(Matrix matrix) implements Elements {
    @Override
    public double re(long index) {
      return matrix.getDouble((int) index) - (complex() ? zero() : 0);
    }

    @Override
    public double im(long index) {
      return complex() ? matrix.getImaginaryDouble((int) index) - zero() : 0;
    }

    @Override
    public boolean complex() {
      return matrix.isComplex();
    }

    @Override
    public double zero() {
      return ZEROS.getOrDefault(matrix.getType(), 0.0);
    }
  }

  Mat7(Path file) throws IOException {
    this.file = file;
    read(
        header -> {
          if (NUMERIC.contains(header.getType()) && !header.getName().isEmpty()) {
            sizes.put(header.getName(), (long) header.getNumElements());
          }
          return header.getType() == MatlabType.Structure || header.getType() == MatlabType.Cell;
        },
        containers -> {
          containers.getEntries().forEach(entry -> list(entry.getName(), entry.getValue(), 0));
          return true;
        });
  }

  private void list(String name, us.hebi.matlab.mat.types.Array array, int depth) {
    if (array instanceof Matrix matrix && NUMERIC.contains(matrix.getType())) {
      inner.put(name, matrix);
      sizes.put(name, (long) matrix.getNumElements());
      return;
    }
    boolean holds = depth < MOST_DEPTH && (array instanceof Struct || array instanceof Cell);
    for (int i = 0;
        holds && i < Math.min(array.getNumElements(), Bundle.MOST_ENTRIES - sizes.size());
        i++) {
      if (array instanceof Struct struct) {
        for (String field : struct.getFieldNames()) {
          list(
              name + (array.getNumElements() > 1 ? "(" + (i + 1) + ")." : ".") + field,
              struct.get(field, i),
              depth + 1);
        }
      } else {
        list(name + "{" + (i + 1) + "}", ((Cell) array).get(i), depth + 1);
      }
    }
  }

  @Override
  public Map<String, Long> sizes() {
    return sizes;
  }

  @Override
  public NumberArray open(String name) throws IOException {
    Matrix matrix =
        inner.containsKey(name)
            ? inner.get(name)
            : read(header -> header.getName().equals(name), found -> found.getMatrix(name));
    return NumberArray.dense(
        file + ", variable " + name,
        new Numbers(matrix),
        Arrays.stream(matrix.getDimensions()).asLongStream().toArray(),
        true);
  }

  private <T> T read(
      Mat5Reader.EntryFilter filter, Function<us.hebi.matlab.mat.types.MatFile, T> take)
      throws UnreadableFileException {
    try (Source source = Sources.openStreamingFile(file.toFile())) {
      return take.apply(
          Mat5.newReader(source)
              .disableSubsystemProcessing()
              .setEntryFilter(filter)
              .setBufferAllocator(new OnDisk())
              .readMat());
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      throw new UnreadableFileException(
          file,
          "is a MATLAB file that is damaged or cut short: "
              + Objects.requireNonNullElse(e.getMessage(), e.toString()));
    }
  }

  private final class OnDisk implements BufferAllocator {
    @Override
    public ByteBuffer allocate(int bytes) {
      try {
        return bytes < SMALL_BYTES
            ? ByteBuffer.allocate(bytes)
            : MappedBytes.scratchBuffer(file, bytes);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public void release(ByteBuffer buffer) {}
  }
}
