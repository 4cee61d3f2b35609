package periscope.service.replay;

/**
 * How somebody else's samples differ from ours.
 *
 * @param conjugate mirrors range, range rate and angles together
 * @param fftShift the subcarriers are in an FFT's own order, DC first, and not by frequency
 * @param reverseSymbols mirrors range rate alone
 */
public record Conventions(boolean conjugate, boolean fftShift, boolean reverseSymbols) {
  public static final Conventions OURS = new Conventions(false, false, false);

  /** Returns which of their subcarriers is our q-th. */
  public int subcarrier(int q, int subcarriers) {
    return fftShift ? (q + (subcarriers + 1) / 2) % subcarriers : q;
  }

  public int symbol(int n, int symbols) {
    return reverseSymbols ? symbols - 1 - n : n;
  }

  public double imaginary(double theirs) {
    return conjugate ? -theirs : theirs;
  }
}
