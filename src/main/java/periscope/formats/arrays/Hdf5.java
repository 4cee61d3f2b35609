package periscope.formats.arrays;

import io.jhdf.HdfFile;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.object.datatype.CompoundDataType;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * MATLAB's version 7.3, which is HDF5, through jHDF; and plain HDF5, as h5py writes it.
 *
 * <p>MATLAB stores its axes in reverse, so they are turned back to what its user sees. A struct's
 * field is named as in MATLAB, with a dot.
 */
final class Hdf5 implements ArrayFile {
  private static final int MOST_DEPTH = 4;

  private final Path file;
  private final MappedBytes bytes;
  private final boolean matlab;
  private final Map<String, Long> sizes = new TreeMap<>();
  private final Map<String, String> paths = new HashMap<>();

  Hdf5(Path file, MappedBytes bytes, boolean matlab) throws UnreadableFileException {
    this.file = file;
    this.bytes = bytes;
    this.matlab = matlab;
    try (var hdf = new HdfFile(file)) {
      list(hdf, "", 0);
    } catch (RuntimeException e) {
      throw damaged(e);
    }
  }

  private void list(Group group, String prefix, int depth) {
    for (Node node : group) {
      if (node.getName().startsWith("#") || node.isLink() || sizes.size() >= Bundle.MOST_ENTRIES) {
        continue;
      }
      if (node instanceof Dataset dataset) {
        sizes.put(prefix + node.getName(), dataset.getSize());
        paths.put(prefix + node.getName(), node.getPath());
      } else if (node instanceof Group inner && depth < MOST_DEPTH) {
        list(inner, prefix + node.getName() + ".", depth + 1);
      }
    }
  }

  @Override
  public Map<String, Long> sizes() {
    return sizes;
  }

  @Override
  public NumberArray open(String name) throws IOException {
    String label = file + ", variable " + name;
    try (var hdf = new HdfFile(file)) {
      Dataset dataset = hdf.getDatasetByPath(paths.get(name));
      int[] lengths = dataset.getDimensions();
      long[] shape =
          IntStream.range(0, lengths.length)
              .mapToLong(i -> lengths[matlab ? lengths.length - 1 - i : i])
              .toArray();
      return NumberArray.stored(
          label,
          elements(label, dataset.getDataType(), contents(label, hdf, dataset)),
          shape,
          matlab);
    } catch (RuntimeException e) {
      throw damaged(e);
    }
  }

  private MappedBytes contents(String label, HdfFile hdf, Dataset dataset) throws IOException {
    if (dataset instanceof ContiguousDataset contiguous && contiguous.getDataAddress() >= 0) {
      long start = Math.min(bytes.length(), hdf.getUserBlockSize() + contiguous.getDataAddress());
      return bytes.slice(start, bytes.length() - start);
    }
    MappedBytes unpacked = MappedBytes.scratch(label, dataset.getSizeInBytes());
    if (dataset instanceof ChunkedDataset chunked) {
      new Hdf5Chunks(label, hdf, bytes, chunked).unpack(unpacked);
    } else if (dataset.isEmpty()) {
      throw new UnreadableFileException(label, "was created but never written");
    } else {
      ByteBuffer compact = ((DatasetBase) dataset).getDataBuffer();
      var all = new byte[(int) Math.min(compact.remaining(), unpacked.length())];
      compact.get(all);
      unpacked.put(0, all, 0, all.length);
    }
    return unpacked;
  }

  private static Elements.Stored elements(String label, DataType type, MappedBytes data)
      throws UnreadableFileException {
    if (type instanceof CompoundDataType compound && compound.getMembers().size() == 2) {
      var members = compound.getMembers();
      int real = members.get(0).getName().toLowerCase(Locale.ROOT).matches("q|im.*") ? 1 : 0;
      NumberType part = number(label, members.get(0).getDataType());
      if (members.stream()
          .allMatch(
              member ->
                  member.getOffset() >= 0 && member.getOffset() + part.bytes() <= type.getSize())) {
        return new Elements.Stored(
            data,
            part,
            type.getSize(),
            members.get(real).getOffset(),
            members.get(1 - real).getOffset());
      }
    }
    return Elements.Stored.of(data, number(label, type), false);
  }

  private static NumberType number(String label, DataType type) throws UnreadableFileException {
    NumberType number =
        type instanceof FloatingPoint floating
            ? new NumberType('f', type.getSize(), floating.getByteOrder())
            : type instanceof FixedPoint fixed
                ? new NumberType(fixed.isSigned() ? 'i' : 'u', type.getSize(), fixed.getByteOrder())
                : null;
    if (number == null || !number.supported()) {
      throw new UnreadableFileException(label, "is not an array of numbers");
    }
    return number;
  }

  private UnreadableFileException damaged(RuntimeException cause) {
    for (Throwable root = cause; root != null; root = root.getCause()) {
      if (String.valueOf(root.getMessage()).matches("Unrecognized datatype version '[45]'.*")) {
        return new UnreadableFileException(
            file,
            "holds a complex or compound array in the form of HDF5 1.12 or later, which cannot be read here. Write it without libver, or with libver=\"v110\"; or save it with numpy.save");
      }
    }
    return new UnreadableFileException(
        file, "is an HDF5 or MATLAB 7.3 file that is damaged or cut short: " + cause.getMessage());
  }
}
