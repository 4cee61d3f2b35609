package periscope.tracking.track;

import java.util.Arrays;
import java.util.Locale;

/** What a target is. */
public enum Kind {
  /** Nothing says which of the others it is. */
  UNKNOWN,
  ROTORCRAFT,
  BIRD,
  GROUND;

  /** Returns its name in messages, which is empty for an unknown one. */
  public String label() {
    return this == UNKNOWN ? "" : name().toLowerCase(Locale.ROOT);
  }

  /** Returns the kind with a label; unknown for one that this release does not have. */
  public static Kind labelled(String label) {
    return Arrays.stream(values())
        .filter(kind -> kind.label().equals(label))
        .findFirst()
        .orElse(UNKNOWN);
  }
}
