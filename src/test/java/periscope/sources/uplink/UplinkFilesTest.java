package periscope.sources.uplink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import periscope.config.Configuration;
import periscope.config.YamlFile;
import periscope.dsp.ComplexMatrix;
import periscope.proto.RadioProto;
import periscope.service.pipeline.Report;
import periscope.service.replay.FusedReplay;
import periscope.service.replay.Replays;
import periscope.service.replay.Take;
import periscope.service.wire.ReportCodec;
import periscope.site.Vec3;

@Tag("long")
class UplinkFilesTest {
  private static final Stations.Phone DESK =
      new Stations.Phone(0x4601, 1, 0, new Vec3(-30, 20, 0), 150);
  private static final Stations.Phone WINDOW =
      new Stations.Phone(0x4602, 1, 6, new Vec3(25, 15, 0), 210);
  private static final String SITE =
      """
      radio: {carrier_hz: 3.5e9}
      base_station: {pitch_m: [0.0428, 0.0428]}
      sensors:
        desk: {base_station: {tx_position_m: [-30, 20, 0]}, location: {latitude_deg: 48, longitude_deg: 16}}
        window: {base_station: {tx_position_m: [25, 15, 0]}, location: {latitude_deg: 48, longitude_deg: 16}}
      """;
  private static final UplinkOptions NAMES =
      new UplinkOptions(Map.of("desk", 0x4601, "window", 0x4602), 30e3);

  @TempDir Path folder;

  /** The values are those of srsran_zc_sequence_generate_nr in srsRAN 4G at 1fab3df. */
  @ParameterizedTest
  @CsvSource({
    "7, 2, 6, 3, 1, 0.7459, 0.6660", "37, 2, 6, 3, 48, -0.8894, 0.4571",
        "7, 2, 6, 3, 143, 0.9758, 0.2186",
    "29, 4, 12, 5, 1, -0.9418, 0.3361", "29, 4, 12, 5, 48, 0.5448, -0.8385",
        "29, 4, 12, 5, 143, 0.6896, -0.7242",
    "0, 4, 63, 11, 1, 0.7485, -0.6632", "0, 4, 63, 11, 272, 0.9688, 0.2477",
        "0, 4, 63, 11, 815, 0.0801, -0.9968"
  })
  void pilotsAreThoseOfAnotherStack(
      int sequence, int comb, int cSrs, int shift, int tone, float re, float im) {
    ComplexMatrix pilot =
        new SrsResource(1, 1, 1, comb, 0, 13, shift, 0, 0, 0, 10, sequence, cSrs, 0, 0).pilot();

    assertThat(new float[] {pilot.re[tone], pilot.im[tone]})
        .containsExactly(new float[] {re, im}, within(2e-3f));
  }

  @Test
  void twoPhonesOnOneCombGiveOneTrackAtItsPlace() throws IOException {
    List<Take> takes =
        takes(
            Stations.trace(
                false, 900, sounding -> sounding % 50 == 49 ? List.of() : List.of(DESK, WINDOW)),
            NAMES);
    var pictures = new ArrayList<Report>();

    new FusedReplay(takes, UplinkFilesTest::site).play(0, 9, pictures::add);

    assertThat(takes).extracting(Take::sensor).containsExactly("desk", "window");
    assertHolds(ReportCodec.encode(pictures.get(pictures.size() - 1)));
  }

  @Test
  void theOldVersionHasItsSequenceFoundAndASecondPortGatedOut() throws IOException {
    var twoPorts = new Stations.Phone(DESK.rnti(), 2, 3, DESK.placeM(), DESK.wallM());

    assertHolds(last(Stations.trace(true, 700, unused -> List.of(twoPorts)), NAMES));
  }

  @Test
  void aTracersRecordingIsReadByItsFormatLine() throws IOException {
    assertHolds(last(Stations.tracer(false, DESK, 700), NAMES));
    assertThat(last(Stations.tracer(true, DESK, 700), NAMES).getTracksList())
        .singleElement()
        .matches(RadioProto.Track::getRangeOnly);
  }

  @Test
  void aPhoneWithoutAPlaceGivesRangesOnlyAndSaysSo() throws Exception {
    String log =
        Replays.logOf(
            () ->
                assertThat(
                        last(Stations.tracer(false, DESK, 700), UplinkOptions.NONE).getTracksList())
                    .singleElement()
                    .matches(RadioProto.Track::getRangeOnly));

    assertThat(log).contains("phone-4601 has no place");
  }

  @Test
  void aPhoneThatReturnsUnderAnotherIdKeepsItsNameAndAStrangerDoesNotGetIt() throws IOException {
    var back = new Stations.Phone(0x7001, 1, 0, DESK.placeM(), DESK.wallM());
    var stranger = new Stations.Phone(0x7002, 1, 0, WINDOW.placeM(), WINDOW.wallM());
    byte[] trace =
        Stations.trace(
            false,
            160,
            at ->
                at < 20
                    ? List.of(DESK)
                    : at < 120 ? List.of() : List.of(at < 140 ? stranger : back));

    assertThat(takes(trace, NAMES)).extracting(Take::sensor).containsExactly("desk", "phone-7002");
  }

  @ParameterizedTest
  @CsvSource({"108, b-SRS 0", "109, groupOrSequenceHopping"})
  void hoppingIsRefusedWithTheSettingThatEndsIt(int offset, String cure) {
    byte[] trace = Stations.trace(false, 10, unused -> List.of(DESK));
    trace[16 + offset] = 1;

    assertThatThrownBy(() -> takes(trace, NAMES)).hasMessageContainingAll("0x4601", cure);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCutFileReplaysUpToTheDamage(boolean trace) throws Exception {
    byte[] whole =
        trace
            ? Stations.trace(false, 100, unused -> List.of(DESK))
            : Stations.tracer(false, DESK, 100);

    String log =
        Replays.logOf(
            () ->
                assertThat(
                        Replays.reports(
                            takes(Arrays.copyOf(whole, whole.length * 7 / 10), NAMES).get(0)))
                    .hasSize(2));

    assertThat(log).containsOnlyOnce("cut short");
  }

  private static void assertHolds(RadioProto.ScanReport report) {
    Vec3 truth = Stations.moverAt((report.getTimeNs() - Stations.START_NS) * 1e-9);
    assertThat(report.getTracksList())
        .singleElement()
        .satisfies(
            track ->
                assertThat(Vec3.of(track.getPositionMList()).minus(truth).norm()).isLessThan(6));
  }

  private static Configuration site(Configuration base) {
    return base.with(YamlFile.parse("site", SITE));
  }

  private RadioProto.ScanReport last(byte[] file, UplinkOptions options) throws IOException {
    List<RadioProto.ScanReport> reports = Replays.reports(takes(file, options).get(0));
    return reports.get(reports.size() - 1);
  }

  private List<Take> takes(byte[] file, UplinkOptions options) throws IOException {
    return UplinkFiles.takes(
        Files.write(folder.resolve("station.bin"), file), UplinkFilesTest::site, options);
  }
}
