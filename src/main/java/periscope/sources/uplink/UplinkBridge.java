package periscope.sources.uplink;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.config.Configuration;
import periscope.config.ConfigurationException;
import periscope.detection.Cpi;
import periscope.service.replay.CpiSink;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;
import periscope.sources.bridge.Bridge;

/** Forwards a running station's soundings to a service, with each phone as a sensor. */
public final class UplinkBridge {
  private static final Logger LOG = LoggerFactory.getLogger(UplinkBridge.class);

  /** Connects to the service as one sensor. */
  public interface Connector {
    CpiSink connect(String phone, Configuration configuration) throws IOException;
  }

  /** The CPIs of all phones, and the slots with a sounding that were missed. */
  public record Totals(long sent, long unsent, long missed) {}

  private final Configuration configuration;
  private final UplinkOptions options;
  private final Connector connector;
  private final Map<String, List<Sounding>> waiting = new HashMap<>();

  /** A phone that the service cannot take has no link. */
  private final Map<String, Optional<Link>> links = new HashMap<>();

  private record Link(SoundingCpis cpis, BeamPlan plan, Bridge bridge) {}

  public UplinkBridge(Configuration configuration, UplinkOptions options, Connector connector) {
    this.configuration = configuration;
    this.options = options;
    this.connector = connector;
  }

  /** Runs until the source ends, or so many CPIs have been sent. */
  public Totals run(SoundingSource source, long mostCpis) throws IOException {
    var phones = new Phones(options.phones(), false);
    try {
      for (Sounding sounding;
          sum(link -> link.bridge.totals().sent()) < mostCpis
              && (sounding = source.next()) != null; ) {
        Optional<String> name = phones.nameOf(sounding);
        Link link = name.isPresent() ? linkOf(name.get(), sounding) : null;
        long before = link == null ? 0 : link.cpis.missed;
        Cpi cpi = link == null ? null : link.cpis.add(sounding);
        if (link != null && Long.highestOneBit(link.cpis.missed) > Long.highestOneBit(before)) {
          LOG.warn(
              "{}: {} slots with a sounding were missed so far",
              name.orElseThrow(),
              link.cpis.missed);
        }
        if (link != null && cpi != null) {
          link.bridge.forward(cpi, link.plan);
        }
      }
      for (Link link : live()) {
        link.bridge.finish();
      }
    } finally {
      for (Link link : live()) {
        link.bridge.close();
      }
    }
    return new Totals(
        sum(link -> link.bridge.totals().sent()),
        sum(link -> link.bridge.totals().unsent()),
        sum(link -> link.cpis.missed));
  }

  private @Nullable Link linkOf(String name, Sounding sounding) {
    if (!links.containsKey(name)) {
      List<Sounding> first = waiting.computeIfAbsent(name, unused -> new ArrayList<>());
      first.add(sounding);
      if (first.size() == Numerology.SOUNDINGS_NEEDED) {
        links.put(name, link(name, Numerology.of(first, options.spacingHz())));
        waiting.remove(name);
      }
    }
    return links.getOrDefault(name, Optional.empty()).orElse(null);
  }

  /**
   * The first phone and those that are named must fit the configuration. A stranger that does not
   * is left out.
   */
  private Optional<Link> link(String name, Numerology numerology) {
    Site site = configuration.forSensor(name).site();
    try {
      numerology.require(site, name);
      if (site.station().transmitterUnknown()) {
        LOG.warn("{}", UplinkOptions.unplaced(name));
      } else if (!UplinkOptions.placed(configuration, name, links.isEmpty())) {
        throw new ConfigurationException(
            name
                + " has no place; give it base_station.tx_position_m under sensors:, or set that to unknown at the top level for ranges only");
      }
    } catch (ConfigurationException e) {
      if (links.isEmpty() || configuration.sensors().containsKey(name)) {
        throw e;
      }
      LOG.warn("{}; it is left out", e.getMessage());
      return Optional.empty();
    }
    return Optional.of(
        new Link(
            new SoundingCpis(site),
            BeamPlan.plain(site),
            new Bridge(() -> connector.connect(name, configuration.forSensor(name)))));
  }

  private List<Link> live() {
    return links.values().stream().flatMap(Optional::stream).toList();
  }

  private long sum(ToLongFunction<Link> of) {
    return live().stream().mapToLong(of).sum();
  }
}
