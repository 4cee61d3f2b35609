package periscope.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import periscope.Fixtures;
import periscope.proto.RadioProto;
import periscope.service.TestRadio;
import periscope.service.TestService;
import periscope.service.monitor.Http;

class ApiTest {
  private static final Settings PLAIN = Settings.defaults().with(Fixtures.PLAIN);

  @TempDir Path folder;

  @Test
  void theChainGivesWhatTheEmbeddedServiceDoesAndRefusesInTheSameWords() throws Exception {
    var told = new LinkedBlockingQueue<RadioProto.ScanReport>();
    var chain = new RadarChain(PLAIN);
    try (RadarService service = RadarService.start(PLAIN, 0, 0, told::add);
        var radio = new TestRadio(PLAIN.configuration, service.port())) {
      radio.hello("chain").watching(TestService.PLAIN_TARGET);
      assertThat(new Http(service.httpPort()).answers("/health")).isTrue();
      List<RadioProto.ScanReport> reports = List.of();
      for (int scan = 0; scan < 20; scan++) {
        RadioProto.Cpi.Builder cpi = radio.nextCpi().clearReceivedScale();
        var pairs = new float[cpi.getReceived().size() / Float.BYTES];
        cpi.getReceived()
            .asReadOnlyByteBuffer()
            .order(ByteOrder.LITTLE_ENDIAN)
            .asFloatBuffer()
            .get(pairs);
        reports = chain.process(cpi.getTimeNs(), pairs);
        radio.send(cpi);
        assertThat(reports).containsExactly(Fixtures.next(told));
      }
      assertThat(reports.get(0).getTracksList()).hasSize(1);

      radio.send(radio.nextCpi().setReceived(ByteString.copyFrom(new byte[8])));
      assertThatThrownBy(() -> chain.process(Long.MAX_VALUE, new float[2]))
          .isInstanceOf(BadInputException.class)
          .hasMessage(Fixtures.next(radio.refusals).getReason());
    }
  }

  @Test
  void exportsAndDesignsNeedNoCommandLine() throws IOException {
    assertThat(
            RadarFiles.export(
                Path.of("src/test/resources/formats/recording-v1"), folder.resolve("a.npz")))
        .singleElement()
        .satisfies(file -> assertThat(file).isNotEmptyFile());
    assertThat(
            RadarFiles.design(
                    Settings.defaults().with("{beams: {method: steer}, scan: {azimuths_deg: [0]}}"),
                    folder)
                .getBeamsList())
        .hasSize(1);
    assertThat(folder.resolve("ris_phases_rad.npy")).exists();
    assertThatThrownBy(() -> RadarFiles.design(PLAIN, folder))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("without a surface");
    assertThatThrownBy(() -> PLAIN.with("radi: {}"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("did you mean radio");
  }
}
