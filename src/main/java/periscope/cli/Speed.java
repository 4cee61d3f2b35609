package periscope.cli;

import picocli.CommandLine;

/** Reads a pace: a multiple of real time, or "max" for flat out. */
final class Speed implements CommandLine.ITypeConverter<Double> {
  @Override
  public Double convert(String text) {
    double speed =
        text.equalsIgnoreCase("max")
            ? Double.POSITIVE_INFINITY
            : text.matches("\\d*\\.?\\d+") ? Double.parseDouble(text) : 0;
    if (speed <= 0) {
      throw new CommandLine.TypeConversionException(
          "must be a multiple of real time, such as 1 or 0.5, or max");
    }
    return speed;
  }
}
