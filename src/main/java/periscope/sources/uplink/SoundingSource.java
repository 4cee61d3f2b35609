package periscope.sources.uplink;

import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Soundings of all phones, in the order of their time. */
public interface SoundingSource extends Closeable {
  /** Returns the next one, or null at the end. */
  @Nullable Sounding next() throws IOException;

  /** Returns how much has been read, from 0 to 1. */
  default double progress() {
    return 0;
  }
}
