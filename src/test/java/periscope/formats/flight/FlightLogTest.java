package periscope.formats.flight;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import periscope.Fixtures;
import periscope.formats.arrays.UnreadableFileException;
import periscope.lab.sim.Scene;
import periscope.site.Vec3;

class FlightLogTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '§',
      quoteCharacter = '`',
      textBlock =
          """
      time,latitude,longitude,altitude_m § 2026-12-25T10:35:%dZ,%.5f,16.4,200 § UTC
      Time;Lat;Lon;Höhe § 25.12.2026 10:35:%d;%.5f;16,4;200,0 § LOCAL
      Date,Time,Latitude,Longitude,Altitude (ft) § 12/25/2026,10:35:%d AM,"%.5f","16,4",656.168 § LOCAL
      timestamp|GPSLatitude|GPSLongitude|ele § 25 Dec 2026 12:35:%d +02:00|%.5f|16°24'0" E|200 m § UTC
      time(millisecond),datetime(utc),latitude,longitude,height_above_takeoff(feet),altitude_above_seaLevel(feet) § %3$d000,2026-12-25 10:35:%1$d,%2$.5f,16.4,1,656.168 § UTC
      unix_time lat lon alt § 17981949%d000   %.5f 16.4 200 § UTC
      """)
  void aTableIsReadHoweverItWasSaved(String titles, String row, FlightLog.Clock clock)
      throws IOException {
    String text = Logs.text("My flight, of Friday\n\n" + titles, row, "\n");

    assertFlight(text.getBytes(UTF_8), clock);
    assertFlight(text.replace("\n", "\r\n").getBytes(StandardCharsets.UTF_16), clock);
  }

  @Test
  void everyFormatGivesTheSameFlightEvenIfItIsCutShort() throws IOException {
    for (byte[] log :
        List.of(
            Logs.ulog(true),
            Logs.ulog(false),
            Logs.arduPilot(),
            Logs.nmea().getBytes(UTF_8),
            Logs.gpx().getBytes(UTF_8),
            Logs.gpx().replace("</trk></gpx>", "").getBytes(UTF_8))) {
      assertFlight(log, FlightLog.Clock.UTC);
    }
    for (String position :
        List.of(
            "[latitude: %2$.4f] [longtitude : 16.4] [rel_alt: 3 abs_alt: 200]",
            "GPS(16.4,%2$.4f,19) BAROMETER:200", "GPS(%2$.4f,16.4,0.0M) BAROMETER:200M")) {
      assertFlight(Logs.dji(position).getBytes(UTF_8), FlightLog.Clock.LOCAL);
    }
  }

  @Test
  void aSpreadsheetsDaysAreDatesUnderAnyTitle() throws IOException {
    FlightLog log = read("time,x,y\n46381.5,1,2\n46381.5000115741,2,2".getBytes(UTF_8));

    assertThat(log.clock()).isEqualTo(FlightLog.Clock.LOCAL);
    assertThat(log.fixes())
        .map(fix -> Math.round(fix.timeS()))
        .containsExactly(1_798_200_000L, 1_798_200_001L);
  }

  @Test
  void timesOfDayRunOnPastMidnight() throws IOException {
    assertThat(read("time,x,y\n23:59:59.5,1,2\n00:00:00.5,2,2".getBytes(UTF_8)).fixes())
        .map(FlightLog.Fix::timeS)
        .containsExactly(86_399.5, 86_400.5);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '§',
      quoteCharacter = '`',
      textBlock =
          """
      time,lat,lon § 03/04/2026 10:35:%d,%.5f,16.4 § either way round
      time,lat,lon § %d,%.5f,16,4 § decimal commas
      a,b,c § %d,%.5f,16.4 § row of titles
      lat,lon,speed § %2$.5f,16.4,3 § no column titled time
      time,lat,lon § %d,116.4,%.5f § swapped
      time,lat,lon § %d,0,0 § fewer than two
      <!DOCTYPE gpx [<!ENTITY a SYSTEM 'other.txt'>]><gpx> § <trkpt lat='1' lon='2'><time>&a;</time></trkpt> § not valid GPX
      <kml> § <a/> § not valid GPX
      """)
  void whatCannotBeReadIsNamed(String titles, String row, String cause) {
    assertThatThrownBy(() -> read(Logs.text(titles, row, "").getBytes(UTF_8)))
        .isInstanceOf(UnreadableFileException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void aSceneFliesALogFromItsFirstFixOrAtItsTruePlace() throws IOException {
    String file = Files.writeString(folder.resolve("a.gpx"), Logs.gpx()).toString();
    Scene scene =
        Fixtures.scene(
            "targets: [{log: '%s', position_m: [0, 50, 9], snr_db: 20, from_s: 1}, {log: '%<s', snr_db: 20, location: {latitude_deg: -48.2, longitude_deg: 16.4, altitude_m: 170, heading_deg: 90}}]"
                .formatted(file));

    // There, a degree of latitude is 111 194 m.
    assertThat(scene.targets().get(0).positionAt(2.5).minus(new Vec3(0, 66.68, 9)).norm())
        .isLessThan(0.02);
    assertThat(scene.targets().get(1).positionAt(1.5).minus(new Vec3(-16.68, 0, 30)).norm())
        .isLessThan(0.02);
    assertThat(scene.targets().get(0).velocityAt(3).y()).isCloseTo(11.12, within(0.01));
    assertThat(scene.positionsAt(4.5)).hasSize(1);
  }

  private void assertFlight(byte[] bytes, FlightLog.Clock clock) throws IOException {
    FlightLog log = read(bytes);
    assertThat(log.clock()).isEqualTo(clock);
    assertThat(log.fixes()).hasSize(Logs.FIXES);
    for (int i = 0; i < Logs.FIXES; i++) {
      FlightLog.Fix fix = log.fixes().get(i);
      assertThat(
              new double[] {
                fix.timeS(), 1e4 * fix.latitudeDeg(), 1e4 * fix.longitudeDeg(), fix.heightM()
              })
          .containsExactly(
              new double[] {(double) (Logs.START_S + i), 1e4 * Logs.latitudeDeg(i), 164_000, 200},
              within(1e-3));
    }
  }

  private FlightLog read(byte[] bytes) throws IOException {
    return FlightLog.read(Files.write(Files.createTempFile(folder, "", ""), bytes));
  }
}
