package periscope.formats.arrays;

import java.io.IOException;
import java.util.Map;

/** A file that holds one array, or several by name. */
public interface ArrayFile {
  /** Returns each array's name, with a measure of its size in numbers or bytes. */
  Map<String, Long> sizes();

  /** Opens an array that {@link #sizes} names. */
  NumberArray open(String name) throws IOException;

  static ArrayFile single(NumberArray array) {
    return new ArrayFile() {
      @Override
      public Map<String, Long> sizes() {
        return Map.of("", array.count());
      }

      @Override
      public NumberArray open(String name) {
        return array;
      }
    };
  }
}
