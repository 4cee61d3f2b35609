package periscope.sources.samples;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.formats.arrays.NumberArray;
import periscope.formats.arrays.UnreadableFileException;
import periscope.site.Radio;

/** Finds the axes [CPI][antenna][symbol][subcarrier] in somebody's array. */
public final class Layout {
  private static final Logger LOG = LoggerFactory.getLogger(Layout.class);

  /** What an axis can be. In what was sent, the streams stand for the antennas. */
  public enum Role {
    CPI,
    ANTENNA,
    SYMBOL,
    SUBCARRIER
  }

  private Layout() {}

  /**
   * Returns the array with exactly those four axes.
   *
   * @param roles the array's own axes, or none for that order with any axes of length 1 left out
   */
  static NumberArray arrange(NumberArray array, List<Role> roles, int planes, Radio radio)
      throws UnreadableFileException {
    long[] wanted = {planes, radio.symbols(), radio.subcarriers()};
    NumberArray flat = array.withoutUnitAxes();
    NumberArray arranged =
        !roles.isEmpty() && roles.size() == array.axes()
            ? byRoles(array, roles)
            : flat.axes() == 1 && flat.count() >= product(wanted)
                ? reshaped(flat, roles.isEmpty() ? List.of(Role.values()) : roles, wanted)
                : roles.isEmpty() ? inUsualOrder(flat, wanted) : null;
    if (arranged == null
        || !Arrays.equals(Arrays.copyOfRange(arranged.shape(), 1, 4), wanted)
        || arranged.count() == 0) {
      throw new UnreadableFileException(
          array.name(),
          "has the shape "
              + NumberArray.describe(array.shape())
              + (roles.isEmpty() ? "" : " with the axes " + words(roles))
              + ", but the configuration needs [CPI, antenna, symbol, subcarrier] = [any, "
              + NumberArray.describe(wanted).substring(1)
              + "; "
              + cure(array, wanted));
    }
    return arranged;
  }

  /** Returns SigMF's [sample][channel] with each channel as a plane. */
  static NumberArray ofChannels(NumberArray array, Radio radio) {
    long perCpi = (long) radio.symbols() * radio.subcarriers();
    warnOfRest(array, array.length(0) % perCpi);
    return array
        .split(0, array.length(0) / perCpi, radio.symbols(), radio.subcarriers())
        .rearranged(0, 3, 1, 2);
  }

  private static NumberArray byRoles(NumberArray array, List<Role> roles) {
    return array.rearranged(Arrays.stream(Role.values()).mapToInt(roles::indexOf).toArray());
  }

  private static @Nullable NumberArray inUsualOrder(NumberArray flat, long[] wanted) {
    List<Role> roles =
        IntStream.range(0, 4)
            .filter(i -> i == 0 || wanted[i - 1] > 1)
            .mapToObj(i -> Role.values()[i])
            .toList();
    int leftOut = roles.size() - flat.axes();
    return leftOut == 0 || leftOut == 1
        ? byRoles(flat, roles.subList(leftOut, roles.size()))
        : null;
  }

  /** A file without a shape takes the configuration's, and holds as many CPIs as fit. */
  private static NumberArray reshaped(NumberArray flat, List<Role> roles, long[] wanted) {
    Map<Role, Long> lengths =
        Map.of(
            Role.CPI,
            flat.count() / product(wanted),
            Role.ANTENNA,
            wanted[0],
            Role.SYMBOL,
            wanted[1],
            Role.SUBCARRIER,
            wanted[2]);
    List<Role> all =
        roles.contains(Role.CPI)
            ? roles
            : Stream.concat(Stream.of(Role.CPI), roles.stream()).toList();
    warnOfRest(flat, flat.count() % product(wanted));
    return byRoles(
        flat.split(0, all.stream().mapToLong(role -> requireNonNull(lengths.get(role))).toArray()),
        all);
  }

  private static void warnOfRest(NumberArray array, long rest) {
    if (rest > 0) {
      LOG.warn(
          "{} ends with {} samples that make no whole CPI; if that is a surprise, its shape is not the configuration's",
          array.name(),
          rest);
    }
  }

  /** Suggests the order of axes if the lengths leave only one. */
  private static String cure(NumberArray array, long[] wanted) {
    var roles = new ArrayList<Role>();
    for (long length : array.shape()) {
      roles.add(
          IntStream.range(0, 3)
              .filter(i -> wanted[i] == length)
              .mapToObj(i -> Role.values()[i + 1])
              .findFirst()
              .orElse(Role.CPI));
    }
    boolean fits =
        Set.copyOf(roles).size() == roles.size()
            && IntStream.range(0, 3)
                .allMatch(i -> wanted[i] == 1 || roles.contains(Role.values()[i + 1]));
    return fits && array.count() > 0
        ? "it would fit with --axes " + words(roles)
        : "set radio.symbols, radio.subcarriers and base_station.rx_elements, or give the order with --axes";
  }

  private static String words(List<Role> roles) {
    return roles.stream()
        .map(role -> role.name().toLowerCase(Locale.ROOT))
        .collect(Collectors.joining(","));
  }

  private static long product(long[] lengths) {
    return Arrays.stream(lengths).reduce(1, (a, b) -> a * b);
  }
}
