package periscope.tracking.track;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import periscope.dsp.ComplexMatrix;
import periscope.site.Radio;

class MicroDopplerTest {
  private static final Radio RADIO =
      new Radio(3.5e9, 256, 360e3, 64, 336, 2.5e-4, 0, 1, 1, Set.of());

  private final SplittableRandom random = new SplittableRandom(3);

  @ParameterizedTest
  @CsvSource({"260, 0.63", "320, 0.63", "480, 0.14"})
  void fourRotorsThatDifferAndWanderGiveTheirMeanRate(double bladeHz, double lineSize) {
    double[] rates = random.doubles(4, 0.96 * bladeHz, 1.04 * bladeHz).toArray();
    double[] phases = random.doubles(4, 0, 2 * Math.PI).toArray();

    MicroDoppler heard =
        listen(
            t -> {
              double sum = 1;
              for (int i = 0; i < rates.length; i++) {
                double turn =
                    2 * Math.PI * rates[i] * (t + 0.01 * Math.sin(t + phases[i])) + phases[i];
                sum += lineSize * (Math.cos(turn) + Math.cos(2 * turn));
              }
              return new double[] {sum, 0};
            });

    assertThat(heard.bladeRateHz()).isCloseTo(bladeHz, within(0.05 * bladeHz));
    assertThat(heard.wingbeat()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(doubles = {4.3, 6.1, 8.8})
  void wingsAreAWingbeatAndNoRotor(double beatHz) {
    MicroDoppler heard =
        listen(
            t -> {
              double size = 0.4 * Math.sin(2 * Math.PI * beatHz * t);
              double turn =
                  4 * Math.PI / RADIO.wavelengthM() * 0.1 * Math.cos(2 * Math.PI * beatHz * t);
              return new double[] {1 + size * Math.cos(turn), size * Math.sin(turn)};
            });

    assertThat(heard.bladeRateHz()).isZero();
    assertThat(heard.wingbeat()).isTrue();
  }

  @Test
  void aNeighbourOnOneSideIsNeither() {
    MicroDoppler heard =
        listen(
            t ->
                new double[] {
                  1 + Math.cos(2 * Math.PI * 110 * t), Math.sin(2 * Math.PI * 110 * t)
                });

    assertThat(heard.bladeRateHz()).isZero();
    assertThat(heard.wingbeat()).isFalse();
  }

  /** Listens for four seconds to a 32 dB body, whose echo is given as I and Q against time. */
  private MicroDoppler listen(DoubleFunction<double[]> echo) {
    var bank = new CombBank(RADIO);
    var heard = new MicroDoppler(bank, RADIO);
    var samples = new ComplexMatrix(1, RADIO.symbols());
    double size = 40.0 / RADIO.symbols();
    double noise = Math.sqrt(0.5 / RADIO.symbols());
    for (int scan = 0; scan < 40; scan++) {
      for (int n = 0; n < RADIO.symbols(); n++) {
        double[] value = echo.apply(scan * RADIO.dwellS() + n * RADIO.symbolS());
        samples.set(
            0,
            n,
            size * value[0] + noise * random.nextGaussian(),
            size * value[1] + noise * random.nextGaussian());
      }
      bank.load(samples, 0);
      heard.update();
    }
    return heard;
  }
}
