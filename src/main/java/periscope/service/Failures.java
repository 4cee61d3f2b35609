package periscope.service;

/** Words for a failure of a socket. */
public final class Failures {
  private Failures() {}

  /** Names the kind of failure only: a TLS error's own text may quote the bytes, and so a token. */
  public static String describe(Throwable failure) {
    Throwable root = failure;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    String kind = root.getClass().getSimpleName();
    return kind.equals("NotSslRecordException") ? "this port expects TLS" : kind;
  }
}
