package periscope.service.pipeline;

import static java.util.Objects.requireNonNull;

/** A message cannot be used. The reason is for its sender. */
public final class RefusedException extends Exception {
  private static final long serialVersionUID = 1;

  private final Fault fault;

  public RefusedException(Fault fault, String reason) {
    super(reason, null, false, false);
    this.fault = fault;
  }

  public Fault fault() {
    return fault;
  }

  public String reason() {
    return requireNonNull(getMessage());
  }
}
