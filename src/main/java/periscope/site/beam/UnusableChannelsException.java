package periscope.site.beam;

/** No safe plan can be made for these users' channels. The message says why. */
public final class UnusableChannelsException extends Exception {
  private static final long serialVersionUID = 1;

  UnusableChannelsException(String reason) {
    super(reason);
  }
}
