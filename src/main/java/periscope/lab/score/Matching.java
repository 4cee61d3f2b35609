package periscope.lab.score;

import java.util.Arrays;
import java.util.LinkedHashSet;
import org.jgrapht.alg.matching.MaximumWeightBipartiteMatching;
import org.jgrapht.graph.DefaultWeightedEdge;
import org.jgrapht.graph.SimpleWeightedGraph;

/** Solves the assignment problem between bodies and tracks. */
public final class Matching {
  /** What a pair is worth; it is not considered unless that is above 0. */
  public interface Gain {
    double of(int body, int track);
  }

  private Matching() {}

  /**
   * Returns each body's track, or −1, so that no track is given twice and the sum of the gains is
   * highest.
   */
  public static int[] best(int bodies, int tracks, Gain gain) {
    // Tracks are the vertices 0, 1 and so on, and bodies −1, −2 and so on.
    var graph = new SimpleWeightedGraph<Integer, DefaultWeightedEdge>(DefaultWeightedEdge.class);
    var bidders = new LinkedHashSet<Integer>();
    var wanted = new LinkedHashSet<Integer>();
    for (int t = 0; t < bodies; t++) {
      for (int i = 0; i < tracks; i++) {
        double weight = gain.of(t, i);
        if (weight > 0) {
          bidders.add(~t);
          wanted.add(i);
          graph.addVertex(~t);
          graph.addVertex(i);
          graph.setEdgeWeight(graph.addEdge(~t, i), weight);
        }
      }
    }
    boolean contested = graph.edgeSet().size() > Math.min(bidders.size(), wanted.size());
    var trackOf = new int[bodies];
    Arrays.fill(trackOf, -1);
    for (DefaultWeightedEdge edge :
        contested
            ? new MaximumWeightBipartiteMatching<>(graph, bidders, wanted).getMatching().getEdges()
            : graph.edgeSet()) {
      trackOf[~graph.getEdgeSource(edge)] = graph.getEdgeTarget(edge);
    }
    return trackOf;
  }
}
