package periscope.formats.arrays;

import java.io.IOException;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a SigMF capture says of the samples from its start to the next capture's.
 *
 * @param start counted from the first capture's
 * @param streamIndex the start's place in the radio's stream, which has the lost samples too
 */
public record Capture(long start, OptionalLong streamIndex, Optional<Stamp> stamp) {
  /** A file that says nothing. */
  public static final Capture BARE = new Capture(0, OptionalLong.empty(), Optional.empty());

  private static final Pattern DATETIME =
      Pattern.compile(
          "(\\d{4}-\\d\\d-\\d\\d)[T ](\\d\\d:\\d\\d)(:\\d\\d(?:[.,](\\d+))?)? ?(Z|UTC|[+-]\\d\\d(?::?\\d\\d)?)");

  /** Captures in the order of their starts. */
  public interface Source {
    /** Returns null after the last. */
    @Nullable Capture next() throws IOException;
  }

  /** A Unix time, and the worth of its last digit. */
  public record Stamp(long timeNs, long resolutionNs) {
    /** Says whether a time differs from this one by more than its digits and a tolerance allow. */
    public boolean contradicts(long otherNs, double toleranceNs) {
      return Math.abs((double) (timeNs - otherNs)) >= Math.max((double) resolutionNs, toleranceNs);
    }

    static Stamp parse(String source, String datetime) throws UnreadableFileException {
      Matcher parts = DATETIME.matcher(datetime.strip().toUpperCase(Locale.ROOT));
      try {
        if (parts.matches()) {
          String digits = Objects.requireNonNullElse(parts.group(4), "");
          Instant second =
              LocalDateTime.parse(
                      parts.group(1)
                          + "T"
                          + parts.group(2)
                          + (parts.group(3) == null ? "" : parts.group(3).substring(0, 3)))
                  .toInstant(ZoneOffset.of(parts.group(5).replace("UTC", "Z")));
          long nanos = Long.parseLong((digits + "000000000").substring(0, 9));
          return new Stamp(
              Math.max(0, Duration.between(Instant.EPOCH, second).plusNanos(nanos).toNanos()),
              Math.round(Math.pow(10, 9 - Math.min(9, digits.length()))));
        }
      } catch (DateTimeException | ArithmeticException e) {
        throw new UnreadableFileException(
            source, "has a core:datetime that is no time between 1678 and 2262");
      }
      throw new UnreadableFileException(
          source, "has a core:datetime that is not like 2025-05-20T12:00:00Z, with its time zone");
    }
  }

  public long timeNs() {
    return stamp.map(Stamp::timeNs).orElse(0L);
  }
}
