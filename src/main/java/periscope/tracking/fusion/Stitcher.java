package periscope.tracking.fusion;

import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import periscope.tracking.track.Gates;
import periscope.tracking.track.Track;

/**
 * Joins the pictures of all tiles into one, in which a target keeps its id across their edges.
 *
 * <p>It takes the pictures in the order of their time. A tile's new track gets the id of another
 * tile's track in the same place, and each id is shown by the tile that it lies deepest in.
 */
public final class Stitcher {
  /** Two tiles' tracks of one target rest on the same plots, but for their biases and their age. */
  private static final double SLACK_M = 2;

  /** Long enough for another machine to take over a tile, and go on with its ids. */
  private static final long MEMORY_NS = 120_000_000_000L;

  /** A tile's picture stands in for this many periods. */
  private static final int FRESH_PERIODS = 3;

  /** A track as its tile last gave it, and its id in the whole picture. */
  public record Link(String tile, long timeNs, Track track, long id) {}

  private record Key(String tile, long trackId) {}

  private final Tiles tiles;
  private final long periodNs;
  private final Map<Key, Link> links = new LinkedHashMap<>();
  private final Map<String, JointPicture> newest = new HashMap<>();
  private OptionalLong picturedNs = OptionalLong.empty();
  private long lastId;

  public Stitcher(Tiles tiles) {
    this.tiles = tiles;
    periodNs = tiles.whole().periodNs;
  }

  /** Takes a tile's picture, and returns the whole one if that is due. */
  public Optional<JointPicture> update(String tile, JointPicture part) {
    newest.put(tile, part);
    for (Track track : part.tracks()) {
      var key = new Key(tile, track.id());
      Link known = links.get(key);
      links.put(
          key,
          new Link(
              tile, part.timeNs(), track, known != null ? known.id() : idFor(tile, part, track)));
    }
    long sinceNs = part.timeNs() - picturedNs.orElse(part.timeNs() - periodNs);
    if (sinceNs < JointTracker.LEAST_PERIOD_SHARE * periodNs
        && sinceNs >= -tiles.whole().windowNs) {
      return Optional.empty();
    }
    picturedNs = OptionalLong.of(part.timeNs());
    return Optional.of(whole(part.timeNs()));
  }

  /** Returns the links that must outlast this stitcher, along with {@link #lastId}. */
  public List<Link> links() {
    return List.copyOf(links.values());
  }

  public long lastId() {
    return lastId;
  }

  /** Goes on from an earlier stitcher's links. */
  public void recall(List<Link> earlier, long earlierLastId) {
    earlier.stream()
        .filter(link -> tiles.networks().containsKey(link.tile()))
        .forEach(link -> links.put(new Key(link.tile(), link.track().id()), link));
    lastId = earlierLastId;
  }

  private long idFor(String tile, JointPicture part, Track track) {
    Set<Long> taken =
        part.tracks().stream()
            .map(other -> links.get(new Key(tile, other.id())))
            .filter(Objects::nonNull)
            .map(Link::id)
            .collect(Collectors.toSet());
    ToDoubleFunction<Link> distance =
        link -> {
          double ageS = (part.timeNs() - link.timeNs()) * 1e-9;
          return Gates.distance(
              track,
              link.track().continued(0, ageS),
              SLACK_M + Math.sqrt(tiles.whole().density * Math.pow(Math.abs(ageS), 3) / 3));
        };
    return links.values().stream()
        .filter(
            link ->
                Math.abs(part.timeNs() - link.timeNs()) < tiles.whole().memoryNs
                    && !taken.contains(link.id())
                    && distance.applyAsDouble(link) < Gates.ONE_PLACE)
        .min(
            Comparator.comparing((Link link) -> !current(link, part.timeNs()))
                .thenComparingDouble(distance))
        .map(Link::id)
        .orElseGet(() -> ++lastId);
  }

  private JointPicture whole(long timeNs) {
    // A link outlasts the usual memory only while its tile is silent.
    links
        .values()
        .removeIf(
            link ->
                Math.abs(timeNs - link.timeNs()) > MEMORY_NS
                    || (newest.containsKey(link.tile())
                        && newest.get(link.tile()).timeNs() - link.timeNs()
                            > tiles.whole().memoryNs));
    var deepest = new TreeMap<Long, Link>();
    for (Link link : links.values()) {
      // Near its margin's end a tile sees only part of the plots.
      if (current(link, timeNs) && depthM(link) > -Tiles.MARGIN_M / 2) {
        deepest.merge(link.id(), link, (a, b) -> depthM(a) >= depthM(b) ? a : b);
      }
    }
    var biases = new TreeMap<String, Bias>();
    newest.values().stream()
        .flatMap(part -> part.biases().stream())
        .forEach(
            bias ->
                biases.merge(bias.sensor(), bias, (a, b) -> a.samples() >= b.samples() ? a : b));
    return new JointPicture(
        timeNs,
        deepest.values().stream()
            .map(link -> link.track().continued(link.id(), (timeNs - link.timeNs()) * 1e-9))
            .toList(),
        List.copyOf(biases.values()));
  }

  private boolean current(Link link, long timeNs) {
    JointPicture part = newest.get(link.tile());
    return part != null
        && part.timeNs() == link.timeNs()
        && Math.abs(timeNs - link.timeNs()) <= FRESH_PERIODS * periodNs;
  }

  private double depthM(Link link) {
    return tiles.depthM(link.tile(), link.track().positionM());
  }
}
