package periscope.service.monitor;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import periscope.config.BeamsReader;
import periscope.config.ConfigurationException;
import periscope.config.Setting;
import periscope.service.Sensor;
import periscope.service.Tap;
import periscope.service.control.Planner;
import periscope.site.beam.Guard;

/**
 * The shares and regions that were set through the API. Each outlasts its sensor's connection,
 * until the service stops.
 */
final class HandSettings implements Tap.Source {
  private static final List<Guard.Kind> KINDS = List.of(Guard.Kind.EAVESDROPPER, Guard.Kind.JAMMER);

  private final Map<String, Double> shares = new ConcurrentHashMap<>();
  private final Map<String, List<Guard>> guards = new ConcurrentHashMap<>();

  @Override
  public Tap attach(Sensor sensor) {
    sensor
        .planner()
        .ifPresent(
            planner ->
                planner.preset(
                    Optional.ofNullable(shares.get(sensor.name())),
                    Optional.ofNullable(guards.get(sensor.name()))));
    return Tap.NONE;
  }

  void setShare(String sensor, Planner planner, double share) {
    shares.put(sensor, share);
    planner.setRadarShare(share);
  }

  void setRegions(String sensor, Planner planner, Setting lists) {
    lists.allow("eavesdroppers", "jammers");
    KINDS.forEach(kind -> lists.get(key(kind)));
    set(sensor, planner, regions(Optional.of(lists)));
  }

  /** Starts from the last edit, which the planner may not have reached yet. */
  void editRegions(String sensor, Planner planner, Setting edit) {
    edit.allow("add", "remove");
    var regions = new ArrayList<>(current(sensor, planner));
    for (Guard gone : regions(edit.find("remove"))) {
      regions.stream()
          .filter(
              one ->
                  one.kind() == gone.kind()
                      && one.sector().equals(gone.sector())
                      && one.limitDb() == gone.limitDb())
          .findFirst()
          .ifPresent(regions::remove);
    }
    regions.addAll(regions(edit.find("add")));
    set(sensor, planner, regions);
  }

  private List<Guard> current(String sensor, Planner planner) {
    return guards.getOrDefault(sensor, planner.live().model().settings().guards());
  }

  private void set(String sensor, Planner planner, List<Guard> regions) {
    var all = new ArrayList<>(current(sensor, planner));
    all.removeIf(guard -> KINDS.contains(guard.kind()));
    for (Guard.Kind kind : KINDS) {
      List<Guard> own = regions.stream().filter(guard -> guard.kind() == kind).toList();
      if (own.size() > BeamsReader.MOST_REGIONS) {
        throw new ConfigurationException(
            "there may be at most " + BeamsReader.MOST_REGIONS + " " + key(kind));
      }
      for (int i = 0; i < own.size(); i++) {
        all.add(
            new Guard(
                kind,
                kind.name().toLowerCase(Locale.ROOT) + " " + (i + 1),
                own.get(i).sector(),
                0,
                own.get(i).limitDb()));
      }
    }
    guards.put(sensor, List.copyOf(all));
    planner.setGuards(List.copyOf(all));
  }

  private static List<Guard> regions(Optional<Setting> lists) {
    return KINDS.stream()
        .flatMap(
            kind ->
                lists
                    .flatMap(given -> given.allow("eavesdroppers", "jammers").find(key(kind)))
                    .stream()
                    .flatMap(list -> BeamsReader.regions(list, kind).stream()))
        .toList();
  }

  private static String key(Guard.Kind kind) {
    return kind.name().toLowerCase(Locale.ROOT) + "s";
  }
}
