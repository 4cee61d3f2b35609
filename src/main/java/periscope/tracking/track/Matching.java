package periscope.tracking.track;

import java.util.Arrays;
import java.util.LinkedHashSet;
import org.jgrapht.alg.matching.MaximumWeightBipartiteMatching;
import org.jgrapht.graph.DefaultWeightedEdge;
import org.jgrapht.graph.SimpleWeightedGraph;

/** Solves the assignment problem between targets and plots. */
public final class Matching {
  /** What a pair is worth; it is not considered unless that is above 0. */
  public interface Gain {
    double of(int target, int plot);
  }

  private Matching() {}

  /**
   * Returns each target's plot, or −1, so that no plot is given twice and the sum of the gains is
   * highest.
   */
  public static int[] best(int targets, int plots, Gain gain) {
    // Plots are the vertices 0, 1 and so on, and targets −1, −2 and so on.
    var graph = new SimpleWeightedGraph<Integer, DefaultWeightedEdge>(DefaultWeightedEdge.class);
    var bidders = new LinkedHashSet<Integer>();
    var wanted = new LinkedHashSet<Integer>();
    for (int t = 0; t < targets; t++) {
      for (int i = 0; i < plots; i++) {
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
    var plotOf = new int[targets];
    Arrays.fill(plotOf, -1);
    for (DefaultWeightedEdge edge :
        contested
            ? new MaximumWeightBipartiteMatching<>(graph, bidders, wanted).getMatching().getEdges()
            : graph.edgeSet()) {
      plotOf[~graph.getEdgeSource(edge)] = graph.getEdgeTarget(edge);
    }
    return plotOf;
  }
}
