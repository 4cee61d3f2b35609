package periscope.cli;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Standard output, which remembers why a write failed. A PrintWriter only says that one did. */
final class StandardOutput extends FileOutputStream {
  private volatile @Nullable IOException failure;

  StandardOutput() {
    super(FileDescriptor.out);
  }

  @Override
  public void write(byte[] bytes, int from, int count) throws IOException {
    try {
      super.write(bytes, from, count);
    } catch (IOException e) {
      failure = e;
      throw e;
    }
  }

  /** A reader that has had enough, as head has, is no failure. */
  Optional<IOException> failure() {
    return Optional.ofNullable(failure)
        .filter(cause -> !String.valueOf(cause.getMessage()).matches("(?i).*pipe.*"))
        .map(cause -> new IOException("the output is not whole: " + cause.getMessage(), cause));
  }
}
