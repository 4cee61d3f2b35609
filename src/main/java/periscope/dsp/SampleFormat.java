package periscope.dsp;

/** How one complex sample is stored: a little-endian I, Q pair. */
public enum SampleFormat {
  CF32(8),
  CI16(4);

  private final int bytes;

  SampleFormat(int bytes) {
    this.bytes = bytes;
  }

  public int bytes() {
    return bytes;
  }
}
