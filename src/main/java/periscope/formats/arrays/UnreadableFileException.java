package periscope.formats.arrays;

import java.io.IOException;

/** A file is not what it should be. The message names the file and the cause. */
public final class UnreadableFileException extends IOException {
  private static final long serialVersionUID = 1;

  public UnreadableFileException(Object file, String fault) {
    super(file + ": " + fault);
  }
}
