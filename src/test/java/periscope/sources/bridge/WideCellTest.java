package periscope.sources.bridge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import periscope.Fixtures;
import periscope.config.Configuration;
import periscope.config.YamlFile;
import periscope.dsp.SampleFormat;
import periscope.lab.sim.CellLoop;
import periscope.lab.sim.Flowgraph;
import periscope.proto.RadioProto;
import periscope.service.Service;
import periscope.service.TestService;
import periscope.service.recording.Recorder;
import periscope.service.recording.Recording;
import periscope.service.replay.Conventions;
import periscope.service.replay.CpiReader;
import periscope.service.replay.RemoteSink;
import periscope.service.replay.Replays;
import periscope.service.replay.Take;
import periscope.service.wire.Endpoint;
import periscope.service.wire.RadioClient;
import periscope.sources.waveform.NrSignal;

/** A cell that is wide enough to be reduced, from ZeroMQ through a bridge to a service. */
@Timeout(120)
class WideCellTest {
  private static final String CELL =
      """
      radio: {subcarriers: 612, subcarrier_spacing_hz: 30e3, symbols: 140, guard_symbols: 0, symbol_s: 35.7143e-6, cyclic_prefix_s: 2.3438e-6, range_offset_m: 0}
      scan: {range_m: {from: 20, to: 300, steps: 40}, range_rate_mps: {from: -40, to: 40, steps: 21}}
      """;
  private static final int CPIS = 6;

  private final Configuration configuration = Fixtures.configuration(Fixtures.PLAIN, CELL);

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"CI16, 30.72e6", "CF32, 23.04e6", "CI16, 25e6"})
  void itIsReducedBeforeTheHopAndItsRecordingReplaysToTheSameReports(
      SampleFormat format, double rateHz) throws IOException {
    var signal = new NrSignal(OptionalDouble.of(rateHz), 0, OptionalDouble.empty());
    var loop = new CellLoop(configuration.site(), signal, format);
    var live = new CopyOnWriteArrayList<RadioProto.ScanReport>();
    try (var recorder = new Recorder(folder, 1L << 30, false);
        var service =
            new TestService(Service.Options.local(), List.of(recorder), Fixtures.PLAIN, CELL);
        var flowgraph = new Flowgraph(loop.bytes());
        CpiReader reader =
            signal.read(
                configuration,
                Conventions.OURS,
                new GnuRadioStream(flowgraph.address(), 2, format, 1, () -> false),
                "cell")) {
      Bridge.run(reader, () -> connect(service, configuration, live), CPIS);
    }
    assertThat(live).hasSize(CPIS);
    RadioProto.Plot drone = live.get(CPIS - 1).getPlots(0);
    assertThat((double) drone.getRangeM()).isCloseTo(157, within(4.0));
    assertThat((double) drone.getRangeRateMps()).isCloseTo(-11.2, within(1.0));
    // It has an SNR of 1000 in the sample rate's noise, of which the band holds a part.
    assertThat(drone.getStatistic() * 612 * 30e3 / rateHz).isBetween(750.0, 1200.0);

    Take take = Recording.takes(folder).get(0);
    assertThat(take.configuration().site().radio().subcarriers()).isLessThan(612 / 4);
    assertThat(Replays.reports(take)).isEqualTo(live);
    assertThatThrownBy(() -> take.under(with("scan: {range_m: {to: 900}}")))
        .hasMessageContaining("were reduced to");
  }

  @Test
  void aServiceRefusesCpisThatDoNotHoldItsScanOrComeFromAnotherCarrier() throws IOException {
    try (var service = new TestService(Fixtures.PLAIN, CELL)) {
      assertThatThrownBy(() -> connect(service, with("scan: {range_m: {to: 150}}"), List.of()))
          .hasMessageContaining("give the sender as wide a scan");
      assertThatThrownBy(() -> connect(service, with("radio: {subcarriers: 624}"), List.of()))
          .hasMessageContaining("the same configuration");
    }
  }

  @Test
  void aStoredRecordingOfReducedCpisStillOpens() throws IOException {
    Take take = Recording.takes(Path.of("src/test/resources/formats/recording-v1-reduced")).get(0);
    RadioProto.Plot mover = Replays.reports(take).get(0).getPlots(0);
    assertThat(mover.getRangeM()).isCloseTo(122, within(2.0));
    assertThat(mover.getRangeRateMps()).isCloseTo(-12.8, within(2.0));
  }

  private Configuration with(String yaml) {
    return configuration.with(YamlFile.parse("bridge", yaml));
  }

  private static RemoteSink connect(
      TestService service, Configuration own, List<RadioProto.ScanReport> reports)
      throws IOException {
    return new RemoteSink(
        Endpoint.loopback(service.service.port()),
        RadioClient.hello("cell", Optional.empty()),
        own.reduced(),
        reports::add);
  }
}
