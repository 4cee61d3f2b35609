package periscope.detection;

import org.jspecify.annotations.Nullable;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;
import periscope.site.Radio;

/**
 * What channel estimates are the echoes of: a stream of ones, with zeros where the sender marked a
 * gap.
 */
final class ImpliedStream {
  private static final int PROBES = 256;

  private final Samples ones;
  private final boolean[] declaredEmpty;
  private @Nullable Samples marked;

  ImpliedStream(Radio radio) {
    ones = Samples.allocate(SampleFormat.CI16, 1, radio.symbols(), radio.subcarriers());
    for (int i = 0; i < ones.count(); i++) {
      ones.set(i, 1, 0);
    }
    declaredEmpty = new boolean[radio.subcarriers()];
    radio.emptySubcarriers().forEach(q -> declaredEmpty[q] = true);
  }

  Samples of(Samples estimates) {
    if (!hasGaps(estimates)) {
      return ones;
    }
    marked =
        marked == null
            ? Samples.allocate(SampleFormat.CI16, 1, ones.symbols(), ones.subcarriers())
            : marked;
    for (int i = 0; i < marked.count(); i++) {
      marked.set(i, empty(estimates, i) ? 0 : 1, 0);
    }
    return marked;
  }

  /** Integers are zero by chance. */
  private boolean hasGaps(Samples estimates) {
    int step = (ones.count() / PROBES) | 1;
    for (int i = 0; i < ones.count() && estimates.format() == SampleFormat.CF32; i += step) {
      if (!declaredEmpty[i % ones.subcarriers()] && empty(estimates, i)) {
        return true;
      }
    }
    return false;
  }

  private boolean empty(Samples estimates, int element) {
    for (int i = element; i < estimates.count(); i += ones.count()) {
      if (estimates.re(i) != 0 || estimates.im(i) != 0) {
        return false;
      }
    }
    return true;
  }
}
