package periscope.config;

import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import periscope.detection.DetectorSettings;
import periscope.detection.reduce.Reduction;
import periscope.site.Axis;
import periscope.site.Location;
import periscope.site.Radio;
import periscope.site.ScanGrid;
import periscope.site.Site;
import periscope.site.beam.BeamSettings;
import periscope.site.beam.UserSettings;
import periscope.tracking.fusion.FusionSettings;
import periscope.tracking.track.TrackerSettings;

/**
 * Everything that a configuration file decides, checked.
 *
 * @param sensors the configurations of the sensors that have one of their own, by name
 * @param settings the file over the defaults, from which the rest was read
 */
public record Configuration(
    Site site,
    UserSettings users,
    BeamSettings beams,
    DetectorSettings detector,
    TrackerSettings tracker,
    Optional<Goal> goal,
    Optional<ControllerSettings> controller,
    Optional<Location> location,
    Optional<FusionSettings> fusion,
    Optional<MapTiles> mapTiles,
    List<Output> outputs,
    RingSettings ring,
    int maxSensors,
    Duration silence,
    Map<String, Configuration> sensors,
    Setting settings) {
  /** What a sensor shares with all others, and so cannot set for itself. */
  private static final List<String> SERVICE_WIDE =
      List.of("fusion", "outputs", "service", "sensors");

  public static Configuration defaults() {
    return of(YamlFile.embedded("default.yaml"));
  }

  public static Configuration load(Path file) {
    return of(YamlFile.embedded("default.yaml").overlaidBy(YamlFile.read(file)));
  }

  /** Returns the defaults with YAML text laid over them, under a name that messages will quote. */
  public static Configuration parse(String name, String yaml) {
    return of(YamlFile.embedded("default.yaml").overlaidBy(YamlFile.parse(name, yaml)));
  }

  /** Returns this configuration with other settings laid over it. */
  public Configuration with(Setting changes) {
    return of(settings.overlaidBy(changes));
  }

  /** Returns this configuration at another location, or at none. */
  public Configuration at(Optional<Location> place) {
    return with(
        YamlFile.parse(
            "", "{outputs: [], location: " + place.map(Configuration::yaml).orElse("none") + "}"));
  }

  /** Returns a location as a file would give it. */
  public static String yaml(Location place) {
    return "{latitude_deg: "
        + place.latitudeDeg()
        + ", longitude_deg: "
        + place.longitudeDeg()
        + ", altitude_m: "
        + place.altitudeM()
        + ", heading_deg: "
        + place.headingDeg()
        + "}";
  }

  /**
   * Returns the configuration of this one's CPIs once they are reduced, which is this one where
   * they are not. Only a site without a surface has such CPIs outside its detector.
   */
  public Configuration reduced() {
    return Reduction.of(site, detector)
        .filter(unused -> site.plain() && reducedFrom().isEmpty())
        .map(
            reduction ->
                reducedTo(
                    reduction.small().symbols(),
                    reduction.small().subcarriers(),
                    new Reduced(
                        site.radio().symbols(),
                        site.radio().subcarriers(),
                        reduction.keptRangeM(),
                        reduction.keptRateMps())))
        .orElse(this);
  }

  /** Returns what its CPIs were reduced from, if they come reduced. */
  public Optional<Reduced> reducedFrom() {
    return Reduced.read(settings, site.scan());
  }

  /**
   * Returns the same radar for CPIs that have been reduced to so many symbols and subcarriers. If
   * they were not reduced from its own, it stays as it is.
   */
  public Configuration reducedTo(int symbols, int subcarriers, Reduced from) {
    if (!site.plain()
        || from.symbols() != site.radio().symbols()
        || from.subcarriers() != site.radio().subcarriers()) {
      return this;
    }
    from.covering(site.scan(), settings.get("scan"));
    Radio small = site.radio().resampled(symbols, subcarriers, Set.of());
    String radio =
        "{subcarriers: "
            + subcarriers
            + ", subcarrier_spacing_hz: "
            + small.spacingHz()
            + ", symbols: "
            + symbols
            + ", symbol_s: "
            + small.symbolS()
            + ", guard_symbols: "
            + small.guardSymbols()
            + ", empty_subcarriers: [], reduced: "
            + from.yaml()
            + "}";
    return new Configuration(
        new Site(small, site.station(), site.surface(), site.scan()),
        users,
        beams,
        detector,
        tracker,
        goal,
        controller,
        location,
        fusion,
        mapTiles,
        outputs,
        ring,
        maxSensors,
        silence,
        sensors,
        settings.overlaidBy(
            YamlFile.parse(
                "the reduced CPIs", "{radio: " + radio + ", scan: " + scanYaml() + "}")));
  }

  public Configuration forSensor(String name) {
    return sensors.getOrDefault(name, this);
  }

  /**
   * Returns YAML that gives the same processing whatever the defaults become. It names no file and
   * no address, so it holds no secret and opens anywhere.
   */
  public String portableYaml() {
    Setting portable =
        settings
            .without("fusion")
            .without("outputs")
            .without("service")
            .without("sensors")
            .overlaidBy(
                YamlFile.parse(
                    "",
                    "{scan: "
                        + scanYaml()
                        + ", ris: {controller: none, tx_channel: none, rx_channel: none, codebook: none}}"));
    return portable.yaml();
  }

  /**
   * The scan is written as it came out, since without a surface its defaults depend on the panel.
   */
  private String scanYaml() {
    ScanGrid scan = site.scan();
    return "{azimuths_deg: "
        + scan.azimuthsDeg()
        + ", elevations_deg: "
        + scan.elevationsDeg()
        + ", subvolume_deg: "
        + List.of(scan.subvolumeAzimuthDeg(), scan.subvolumeElevationDeg())
        + ", range_m: "
        + yaml(scan.rangeM())
        + ", range_rate_mps: "
        + yaml(scan.rateMps())
        + "}";
  }

  private static String yaml(Axis axis) {
    return "{from: " + axis.from() + ", to: " + axis.to() + ", steps: " + axis.steps() + "}";
  }

  private static Configuration of(Setting root) {
    root.allow(
        "radio",
        "base_station",
        "ris",
        "users",
        "scan",
        "beams",
        "detector",
        "tracker",
        "goal",
        "location",
        "fusion",
        "outputs",
        "service",
        "sensors");
    Site site = SiteReader.read(root);
    var unused = Reduced.read(root, site.scan());
    Setting service =
        root.get("service")
            .allow(
                "wait_strategy",
                "ring_slots",
                "cores_per_sensor",
                "max_sensors",
                "silence_s",
                "kafka_properties");
    Optional<Location> location =
        root.find("location").filter(found -> !found.isNone()).map(AddressReader::location);
    Map<String, Configuration> sensors = sensors(root);
    boolean located =
        location.isPresent()
            || sensors.values().stream().anyMatch(sensor -> sensor.location().isPresent());
    return new Configuration(
        site,
        BeamsReader.users(root, site),
        BeamsReader.beams(root, site),
        ProcessingReader.detector(root, site),
        ProcessingReader.tracker(root.get("tracker")),
        ProcessingReader.goal(root, site),
        AddressReader.controller(root.get("ris"), site),
        location,
        FusionReader.fusion(root.get("fusion"), located(root, sensors), location),
        FusionReader.mapTiles(root.get("fusion")),
        AddressReader.outputs(root.get("outputs"), located),
        ProcessingReader.ring(service),
        service.get("max_sensors").integer(1, 1024),
        ProcessingReader.silence(service, site),
        sensors,
        root);
  }

  private static Map<String, Configuration> sensors(Setting root) {
    var sensors = new LinkedHashMap<String, Configuration>();
    Map<String, Setting> sections =
        root.find("sensors")
            .filter(found -> !found.isNone())
            .map(Setting::entries)
            .orElse(Map.of());
    if (sections.size() > 1024) {
      throw root.get("sensors").error("names more than 1024 sensors");
    }
    Setting common =
        root.without("sensors")
            .overlaidBy(YamlFile.parse("", "{outputs: [], fusion: {enabled: false}}"));
    sections.forEach(
        (name, own) -> {
          for (String key : own.isNone() ? List.<String>of() : SERVICE_WIDE) {
            if (own.find(key).isPresent()) {
              throw own.get(key).error("holds for the whole service; move it to the top level");
            }
          }
          sensors.put(name, of(common.overlaidBy(own)));
        });
    return sensors;
  }

  /** Returns how many streams a CPI has until the users' channels say otherwise. */
  public int streams() {
    return site.plain()
        ? 1
        : site.station().sendsAntennas()
            ? site.station().transmit().size()
            : users.positionsM().size() + 1;
  }

  /** Returns YAML with every setting, which opens from any folder. */
  public String wholeYaml() {
    return settings.yaml();
  }

  /**
   * Returns the sensors whose own section gives a location. The top level's alone says nothing of
   * where one stands.
   */
  public Map<String, Configuration> locatedSensors() {
    return located(settings, sensors);
  }

  /** Returns this configuration's way of fusing, for other sensors. Each must have a location. */
  public FusionSettings fusionOf(Map<String, Configuration> located) {
    return FusionReader.of(settings.get("fusion"), located, location);
  }

  /**
   * Returns the point that positions are counted from where several sensors' tracks are sent
   * together.
   */
  public Optional<Location> referencePoint() {
    return location.or(
        () -> sensors.values().stream().flatMap(own -> own.location().stream()).findFirst());
  }

  public KafkaProperties kafkaProperties() {
    return new KafkaProperties(settings.get("service").get("kafka_properties"));
  }

  private static Map<String, Configuration> located(
      Setting root, Map<String, Configuration> sensors) {
    var located = new LinkedHashMap<>(sensors);
    located
        .keySet()
        .removeIf(
            name -> {
              Setting own = root.get("sensors").get(name);
              return own.isNone()
                  || own.find("location").filter(found -> !found.isNone()).isEmpty();
            });
    return located;
  }

  /** Reads a location, as a configuration spells it. */
  public static Location location(Setting section) {
    return AddressReader.location(section);
  }
}
