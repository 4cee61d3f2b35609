package periscope.config;

import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.Arrays;
import java.util.stream.LongStream;
import periscope.formats.arrays.Npy;
import periscope.formats.arrays.NumberArray;

/** Opens the NumPy file that a setting names. */
final class ArraySetting {
  private ArraySetting() {}

  /** Returns the array if it is finite and has one of the shapes, axes of length 1 aside. */
  static NumberArray read(Setting setting, String axes, long[]... shapes) {
    NumberArray array;
    try {
      array = Npy.read(setting.file());
    } catch (NoSuchFileException e) {
      throw setting.error(
          "names "
              + setting.file()
              + ", which does not exist; a relative path starts at this file's folder");
    } catch (IOException e) {
      throw setting.error("cannot be read: " + e.getMessage());
    }
    for (long[] shape : shapes) {
      if (Arrays.equals(
          array.withoutUnitAxes().shape(),
          Arrays.stream(shape).filter(length -> length != 1).toArray())) {
        if (!LongStream.range(0, array.count())
            .allMatch(
                i -> Float.isFinite((float) array.re(i)) && Float.isFinite((float) array.im(i)))) {
          throw setting.error("holds a number that is NaN or infinite");
        }
        return array;
      }
    }
    throw setting.error(
        "has the shape "
            + NumberArray.describe(array.shape())
            + ", but this site needs "
            + axes
            + " = "
            + NumberArray.describe(shapes[0]));
  }
}
