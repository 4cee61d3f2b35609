package periscope.replay;

import java.util.NavigableMap;
import java.util.Objects;
import periscope.arrays.NumberArray;

/** Time-domain IQ out of an array [sample][channel]. */
final class ArrayIq implements IqStream {
  private final NumberArray array;
  private final long startNs;
  private final NavigableMap<Long, Long> lostBefore;
  private long next;
  private long lost;

  ArrayIq(NumberArray array, long startNs, NavigableMap<Long, Long> lostBefore) {
    this.array = array;
    this.startNs = startNs;
    this.lostBefore = lostBefore;
  }

  @Override
  public int read(float[][] channels, int at, int most) {
    lost = lostBefore.getOrDefault(next, lost);
    long end =
        Math.min(
            array.length(0),
            Objects.requireNonNullElse(lostBefore.higherKey(next), Long.MAX_VALUE));
    int count = (int) Math.min(most, end - next);
    for (int i = 0; i < count; i++, next++) {
      for (int channel = 0; channel < channels.length; channel++) {
        long place = next * array.stride(0) + channel * array.stride(1);
        channels[channel][2 * (at + i)] = (float) array.re(place);
        channels[channel][2 * (at + i) + 1] = (float) array.im(place);
      }
    }
    return count > 0 ? count : -1;
  }

  @Override
  public long lost() {
    return lost;
  }

  @Override
  public long startNs() {
    return startNs;
  }

  @Override
  public double progress() {
    return (double) next / array.length(0);
  }
}
