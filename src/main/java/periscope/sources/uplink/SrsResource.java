package periscope.sources.uplink;

import java.math.BigInteger;
import java.util.Optional;
import java.util.stream.IntStream;
import periscope.dsp.ComplexMatrix;

/**
 * Where and how a phone sounds (3GPP TS 38.211, section 6.4.1.4).
 *
 * @param sequenceId {@link #UNKNOWN} if the station does not say; C_SRS and B_SRS are then unknown
 *     too
 * @param hopping b_hop; the sounding hops if that is less than B_SRS
 */
record SrsResource(
    int rnti,
    int ports,
    int symbols,
    int comb,
    int combOffset,
    int firstSymbol,
    int cyclicShift,
    int position,
    int frequencyShift,
    int hopping,
    int periodSlots,
    int sequenceId,
    int cSrs,
    int bSrs,
    int groupHopping) {
  static final int UNKNOWN = -1;

  /** Shorter pilots come from tables, and resolve no less than 35 m. */
  static final int FEWEST_TONES = 36;

  /**
   * Table 6.4.1.4.3-1: the resource blocks by B_SRS and C_SRS. Each N is the ratio of two
   * neighbours.
   */
  private static final int[][] BLOCKS = {
    {
      4, 8, 12, 16, 16, 20, 24, 24, 28, 32, 36, 40, 48, 48, 52, 56, 60, 64, 72, 72, 76, 80, 88, 96,
      96, 104, 112, 120, 120, 120, 128, 128, 128, 132, 136, 144, 144, 144, 144, 152, 160, 160, 160,
      168, 176, 184, 192, 192, 192, 192, 208, 216, 224, 240, 240, 240, 240, 256, 256, 256, 264, 272,
      272, 272
    },
    {
      4, 4, 4, 4, 8, 4, 4, 12, 4, 16, 12, 20, 16, 24, 4, 28, 20, 32, 24, 36, 4, 40, 44, 32, 48, 52,
      56, 60, 40, 24, 64, 64, 16, 44, 68, 72, 48, 48, 16, 76, 80, 80, 32, 84, 88, 92, 96, 96, 64,
      24, 104, 108, 112, 120, 80, 48, 24, 128, 128, 16, 132, 136, 68, 16
    },
    {
      4, 4, 4, 4, 4, 4, 4, 4, 4, 8, 4, 4, 8, 12, 4, 4, 4, 16, 12, 12, 4, 20, 4, 16, 24, 4, 28, 20,
      8, 12, 32, 16, 8, 4, 4, 36, 24, 16, 8, 4, 40, 20, 16, 28, 44, 4, 48, 24, 16, 8, 52, 36, 56,
      60, 20, 16, 12, 64, 32, 8, 44, 68, 4, 8
    },
    {
      4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4,
      4, 4, 4, 4, 4, 12, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 8, 4, 4, 4, 4, 4, 4,
      4, 4
    }
  };

  /** Returns why this cannot be sensed on, with the cure; or nothing. */
  Optional<String> fault() {
    if ((comb != 2 && comb != 4)
        || combOffset < 0
        || combOffset >= comb
        || cSrs < 0
        || cSrs >= BLOCKS[0].length
        || bSrs < 0
        || bSrs >= BLOCKS.length
        || ports < 1
        || ports > 4
        || symbols < 1
        || frequencyShift < 0
        || frequencyShift > 268
        || position < 0
        || cyclicShift < 0) {
      return Optional.of("has a sounding that TS 38.211 does not allow, or a comb of 8: " + this);
    }
    if (hopping < bSrs) {
      return Optional.of(
          "hops in frequency; set the station's SRS freqHopping to b-SRS 0, or b-hop to no less than b-SRS");
    }
    if (groupHopping != 0) {
      return Optional.of(
          "hops among sequences; set the station's SRS groupOrSequenceHopping to neither");
    }
    return sequenceId != UNKNOWN && tones() < FEWEST_TONES
        ? Optional.of("sounds only " + tones() + " tones; raise the station's c-SRS")
        : Optional.empty();
  }

  /** Returns the same with what was unknown filled in. */
  SrsResource with(int otherSequenceId, int otherCSrs) {
    return new SrsResource(
        rnti,
        ports,
        symbols,
        comb,
        combOffset,
        firstSymbol,
        cyclicShift,
        0,
        frequencyShift,
        hopping,
        periodSlots,
        otherSequenceId,
        otherCSrs,
        0,
        groupHopping);
  }

  static int bandwidths() {
    return BLOCKS[0].length;
  }

  int tones() {
    return 12 * BLOCKS[bSrs][cSrs] / comb;
  }

  /** Returns the subcarrier of a port's lowest tone. */
  int firstSubcarrier(int port) {
    boolean aside = ports == 4 && port % 2 == 1 && cyclicShift >= shifts() / 2;
    int first = 12 * frequencyShift + (combOffset + (aside ? comb / 2 : 0)) % comb;
    for (int b = 1; b <= bSrs; b++) {
      first +=
          12
              * BLOCKS[b][cSrs]
              * (4 * position / BLOCKS[b][cSrs] % (BLOCKS[b - 1][cSrs] / BLOCKS[b][cSrs]));
    }
    return first;
  }

  /** Returns a port's cyclic shift, in turns from one tone to the next. */
  double turns(int port) {
    return (double) ((cyclicShift + shifts() * port / ports) % shifts()) / shifts();
  }

  /** Returns the first port's pilot, as one row. */
  ComplexMatrix pilot() {
    int prime =
        IntStream.iterate(tones() - 1, n -> n - 1)
            .filter(n -> BigInteger.valueOf(n).isProbablePrime(30))
            .findFirst()
            .orElseThrow();
    long root = (2L * prime * (sequenceId % 30 + 1) + 31) / 62;
    var pilot = new ComplexMatrix(1, tones());
    for (int n = 0; n < pilot.columns; n++) {
      long j = n % prime;
      pilot.setPolar(
          0,
          n,
          1,
          2 * Math.PI * (n * turns(0) - (double) (root * j * (j + 1) / 2 % prime) / prime));
    }
    return pilot;
  }

  private int shifts() {
    return comb == 2 ? 8 : 12;
  }
}
