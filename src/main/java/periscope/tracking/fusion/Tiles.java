package periscope.tracking.fusion;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import periscope.site.Vec3;
import periscope.tracking.track.Mast;
import periscope.tracking.track.Network;

/**
 * Cuts the fused frame into squares, so that machines can share a network.
 *
 * <p>Each square's tracker also gets the plots of a margin around it. A target is therefore tracked
 * on both sides of an edge before it crosses, and {@link Stitcher} joins the two.
 */
public final class Tiles {
  /** Three seconds of flight at 40 m/s. A faint target is found in one. */
  static final double MARGIN_M = 120;

  /** A tile's covariance of biases has to fit a Kafka record of 1 MB. */
  public static final int MOST_MASTS = 100;

  private record Square(int column, int row) {
    String name() {
      return column + "," + row;
    }
  }

  private final Network whole;
  private final double sideM;
  private final Map<String, Square> squares = new HashMap<>();
  private final Map<String, Network> networks = new TreeMap<>();
  private final Map<String, List<String>> ofMast = new HashMap<>();

  public Tiles(Network whole, double sideM) {
    this.whole = whole;
    this.sideM = sideM;
    var masts = new HashMap<String, List<Mast>>();
    for (Mast mast : whole.masts()) {
      double reachM = mast.radiusM + MARGIN_M;
      var own = new ArrayList<String>();
      for (int column = index(mast.centreM.x() - reachM);
          column <= index(mast.centreM.x() + reachM);
          column++) {
        for (int row = index(mast.centreM.y() - reachM);
            row <= index(mast.centreM.y() + reachM);
            row++) {
          var square = new Square(column, row);
          squares.put(square.name(), square);
          masts.computeIfAbsent(square.name(), unused -> new ArrayList<>()).add(mast);
          own.add(square.name());
        }
      }
      ofMast.put(mast.name, own);
    }
    masts.forEach((tile, own) -> networks.put(tile, new Network(own)));
  }

  /** Returns the masts that see into each tile or its margin, by the tile's name. */
  public Map<String, Network> networks() {
    return networks;
  }

  /** Returns the tiles that a sensor's scans go to; none for a stranger. */
  public List<String> of(String sensor) {
    return ofMast.getOrDefault(sensor, List.of());
  }

  /** Returns a scan with only those plots that lie in a tile or its margin. */
  public Look cut(Look look, String tile) {
    Mast mast = whole.masts().get(whole.indexOf(look.sensor()));
    return new Look(
        look.sensor(),
        look.timeNs(),
        look.sightings().stream()
            .filter(sighting -> depthM(tile, mast.place(sighting.plot())) > -MARGIN_M)
            .toList(),
        look.tracks(),
        look.lostBeams());
  }

  /** Returns how far within a tile a place lies; negative outside. */
  double depthM(String tile, Vec3 placeM) {
    Square square = requireNonNull(squares.get(tile), tile);
    return sideM / 2
        - Math.max(
            Math.abs(placeM.x() - (square.column() + 0.5) * sideM),
            Math.abs(placeM.y() - (square.row() + 0.5) * sideM));
  }

  Network whole() {
    return whole;
  }

  private int index(double metres) {
    return (int) Math.floor(metres / sideM);
  }
}
