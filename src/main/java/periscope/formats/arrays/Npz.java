package periscope.formats.arrays;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;

/** NumPy's .npz: a zip of .npy files. */
record Npz(Path file, Zip zip) implements ArrayFile {
  private static final String SUFFIX = ".npy";
  private static final int USUAL_HEADER_BYTES = 128;

  @Override
  public Map<String, Long> sizes() {
    var sizes = new TreeMap<String, Long>();
    for (String name : zip.names()) {
      if (name.endsWith(SUFFIX)) {
        // Less the header, so that a scalar counts as small.
        sizes.put(
            name.substring(0, name.length() - SUFFIX.length()),
            Math.max(1, zip.size(name) - USUAL_HEADER_BYTES));
      }
    }
    return sizes;
  }

  @Override
  public NumberArray open(String name) throws IOException {
    return Npy.read(file + ", variable " + name, zip.open(name + SUFFIX));
  }
}
