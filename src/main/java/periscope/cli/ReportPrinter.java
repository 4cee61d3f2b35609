package periscope.cli;

import java.io.PrintWriter;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import periscope.dsp.Decibels;
import periscope.proto.RadioProto;
import periscope.service.wire.ReportCodec;
import periscope.site.Vec3;

/** Prints reports: each as JSON, or about once in each of their seconds as text. */
final class ReportPrinter implements Consumer<RadioProto.ScanReport> {
  private static final int STRONGEST_PLOTS = 3;

  private final PrintWriter out;
  private final boolean json;
  private RadioProto.@Nullable ScanReport unprinted;
  private long firstNs;
  private long nextNs;
  private long scans;

  ReportPrinter(PrintWriter out, boolean json) {
    this.out = out;
    this.json = json;
  }

  @Override
  public synchronized void accept(RadioProto.ScanReport report) {
    firstNs = scans++ == 0 ? report.getTimeNs() : firstNs;
    unprinted = report;
    if (json || Math.abs(report.getTimeNs() - firstNs - nextNs) >= 1_000_000_000) {
      flush();
    }
  }

  /** Prints the last report, if that has not happened yet, and returns how many there were. */
  synchronized long flush() {
    if (unprinted != null) {
      nextNs = unprinted.getTimeNs() - firstNs;
      out.println(json ? ReportCodec.json(unprinted) : text(unprinted));
      unprinted = null;
    }
    return scans;
  }

  private String text(RadioProto.ScanReport report) {
    var text =
        new StringBuilder(
            Action.format(
                "%.2f s, %s: %d tracks, %d plots",
                nextNs * 1e-9,
                report.getSensor(),
                report.getTracksCount(),
                report.getPlotsCount()));
    for (RadioProto.Track track : report.getTracksList()) {
      text.append(
          Action.format(
              "%n  track #%d at x %.2f, y %.2f, z %.2f m, %.2f m/s",
              track.getId(),
              track.getPositionM(0),
              track.getPositionM(1),
              track.getPositionM(2),
              Vec3.of(track.getVelocityMpsList()).norm()));
      text.append(track.getRangeOnly() ? " (range only: the bearing is not measured)" : "");
      text.append(track.getDoubt().isEmpty() ? "" : ", DOUBTFUL: " + track.getDoubt());
      text.append(track.getKind().isEmpty() ? "" : ", " + track.getKind());
      if (track.getBladeRateHz() > 0) {
        text.append(Action.format(", blades at %.0f Hz", track.getBladeRateHz()));
      }
    }
    report.getPlotsList().stream()
        .limit(STRONGEST_PLOTS)
        .forEach(
            plot ->
                text.append(
                    Action.format(
                        "%n  plot of %.1f dB at %.2f m, %+.2f m/s, azimuth %.1f",
                        Decibels.of(plot.getStatistic()),
                        plot.getRangeM(),
                        plot.getRangeRateMps(),
                        plot.getAzimuthDeg())));
    return text.toString();
  }
}
