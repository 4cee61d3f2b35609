package periscope.cli;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import periscope.lab.score.Matching;
import periscope.lab.sim.Flight;
import periscope.lab.sim.Scene;
import periscope.lab.sim.SimulatedRadio;
import periscope.lab.study.Outcome;
import periscope.proto.RadioProto;
import periscope.site.Vec3;

/** Prints, once in each of the scene's seconds, the tracks beside the true positions. */
final class TruthTable implements Consumer<SimulatedRadio.Seen> {
  private static final String ROW = "  %-8s %-22s %-7s %-22s %9s %9s";

  private final Scene scene;
  private final PrintWriter out;
  private final List<Long> latenciesNs = new ArrayList<>();
  private long second;

  TruthTable(Scene scene, PrintWriter out) {
    this.scene = scene;
    this.out = out;
  }

  @Override
  public void accept(SimulatedRadio.Seen seen) {
    latenciesNs.add(seen.latencyNs());
    if (seen.timeS() < second + 1) {
      return;
    }
    second = (long) seen.timeS();
    Collections.sort(latenciesNs);
    // The joint picture has no one radio, and so no sum rate or latency of its own.
    out.println(
        Double.isNaN(seen.sumRateBits())
            ? Action.format("%n%.1f s   fused", seen.timeS())
            : Action.format(
                "%n%.1f s   %slatency: median %.2f ms, worst %.2f ms",
                seen.timeS(),
                seen.sumRateBits() > 0
                    ? Action.format("sum rate %.0f bits a symbol   ", seen.sumRateBits())
                    : "",
                latenciesNs.get(latenciesNs.size() / 2) * 1e-6,
                latenciesNs.get(latenciesNs.size() - 1) * 1e-6));
    latenciesNs.clear();
    out.println(
        Action.format(
            ROW, "", "true x, y, z (m)", "track", "tracked x, y, z (m)", "off by", "speed"));
    List<RadioProto.Track> tracks = seen.report().getTracksList();
    List<Flight> flights = scene.targets();
    int[] trackOf =
        Matching.best(
            flights.size(),
            tracks.size(),
            (drone, track) ->
                flights.get(drone).presentAt(seen.timeS())
                    ? Math.pow(Outcome.HIT_M, 2)
                        - Math.pow(
                            errorM(tracks.get(track), flights.get(drone).positionAt(seen.timeS())),
                            2)
                    : 0);
    var others = new ArrayList<>(tracks);
    for (int i = 0; i < flights.size(); i++) {
      Vec3 truth = flights.get(i).positionAt(seen.timeS());
      String drone = "drone " + (i + 1);
      if (trackOf[i] >= 0) {
        RadioProto.Track track = tracks.get(trackOf[i]);
        others.remove(track);
        out.println(row(drone, place(truth), track, Action.format("%.1f m", errorM(track, truth))));
      } else if (flights.get(i).presentAt(seen.timeS())) {
        out.println(Action.format(ROW, drone, place(truth), "none", "", "", "").stripTrailing());
      }
    }
    others.forEach(track -> out.println(row("none", "", track, "")));
  }

  private static String row(String drone, String truth, RadioProto.Track track, String error) {
    return Action.format(
            ROW,
            drone,
            truth,
            "#" + track.getId(),
            place(Vec3.of(track.getPositionMList())),
            error,
            Action.format("%.1f m/s", Vec3.of(track.getVelocityMpsList()).norm()))
        + (track.getKind().isEmpty() ? "" : "  " + track.getKind())
        + (track.getSensorsCount() > 0 ? "  " + String.join(" ", track.getSensorsList()) : "")
        + (track.getCoasting() ? "  coasting" : "");
  }

  private static double errorM(RadioProto.Track track, Vec3 truth) {
    return Vec3.of(track.getPositionMList()).minus(truth).groundNorm();
  }

  private static String place(Vec3 position) {
    return Action.format("%6.1f %6.1f %6.1f", position.x(), position.y(), position.z());
  }
}
