package periscope.lab.sim;

import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import periscope.config.Configuration;
import periscope.config.Setting;
import periscope.config.YamlFile;
import periscope.dsp.Decibels;
import periscope.formats.flight.FlightLog;
import periscope.site.Axis;
import periscope.site.Course;
import periscope.site.Direction;
import periscope.site.Frame;
import periscope.site.Location;
import periscope.site.Site;
import periscope.site.Vec3;

/**
 * What the simulated radio sees, and what goes wrong with it. {@code config/scene.yaml} explains
 * each part.
 */
public record Scene(
    long seed,
    List<Flight> targets,
    List<Scatterer> scatterers,
    OptionalDouble leakDb,
    double phaseDriftRadPerS,
    List<Jammer> jammers,
    List<NoiseStep> noise,
    double rangeOffsetM,
    double lostCpis,
    double usersUpdateS,
    double usersChangeDb,
    RadioFaults radio,
    double floorRiseDb,
    List<Wall> walls,
    Optional<Cell> cell,
    Optional<Built> built,
    double mastSwayM) {

  /** A wall along y at this x, which repeats each target further out and so much weaker. */
  public record Wall(double xM, double lossDb) {}

  /**
   * A fixed object. Its phase may creep, as that of a mast does, or its parts may sway, as leaves
   * do.
   */
  public record Scatterer(Vec3 positionM, double snrDb, double driftRadPerS, double swayMps) {}

  /** White noise from one direction, so many decibels over the receiver's in a beam's centre. */
  public record Jammer(Direction direction, double powerDb) {}

  /** From this time on, the noise is so many decibels above the configured one. */
  public record NoiseStep(double fromS, double levelDb) {}

  /** Returns the demo's scene. */
  public static Scene demo() {
    return of(YamlFile.embedded("scene.yaml"));
  }

  /** Reads a scene. What a file leaves out is absent; it is not taken from the demo's. */
  public static Scene of(Setting root) {
    root.allow(
        "seed",
        "targets",
        "scatterers",
        "leak_db",
        "phase_drift_rad_per_s",
        "jammers",
        "noise",
        "range_offset_m",
        "lost_cpis",
        "users_update_s",
        "users_change_db",
        "radio",
        "floor_rise_db",
        "walls",
        "cell",
        "built",
        "mast_sway_m");
    return new Scene(
        root.find("seed").map(seed -> seed.integer(0, Integer.MAX_VALUE)).orElse(1),
        each(root, "targets", Scene::flight),
        each(root, "scatterers", Scene::scatterer),
        optional(root, "leak_db", -100, 100),
        optional(root, "phase_drift_rad_per_s", -100, 100).orElse(0),
        each(root, "jammers", Scene::jammer),
        each(root, "noise", Scene::noiseStep),
        optional(root, "range_offset_m", -1e4, 1e4).orElse(0),
        optional(root, "lost_cpis", 0, 1).orElse(0),
        optional(root, "users_update_s", 0, 1e6).orElse(0),
        optional(root, "users_change_db", -100, 0).orElse(-30),
        RadioFaults.of(root.find("radio").orElseGet(() -> YamlFile.parse("", ""))),
        optional(root, "floor_rise_db", 0, 60).orElse(0),
        each(root, "walls", Scene::wall),
        root.find("cell").filter(cell -> !cell.isNone()).map(Cell::of),
        root.find("built").filter(built -> !built.isNone()).map(Built::of),
        optional(root, "mast_sway_m", 0, 10).orElse(0));
  }

  /**
   * Returns a usual day's work at any site: a leak, three 50 dB scatterers, phase noise and three
   * 30 dB drones.
   */
  public static Scene atWork(Site site) {
    Axis ranges = site.scan().rangeM();
    var scatterers = new ArrayList<String>();
    var drones = new ArrayList<String>();
    for (int i = 0; i < 3; i++) {
      Direction direction = site.scan().direction(site.scan().beams() * i / 3);
      Vec3 towards = site.mount().frame().turn(direction.unit());
      DoubleFunction<List<Double>> at =
          share -> site.pose().place(ranges.from() + share * ranges.span(), direction).toList();
      double rateMps =
          site.scan().rateMps().at((0.2 + 0.25 * i) * (site.scan().rateMps().steps() - 1));
      scatterers.add("{snr_db: 50, position_m: " + at.apply(0.2 + 0.25 * i) + "}");
      drones.add(
          "{snr_db: 30, position_m: "
              + at.apply(0.35 + 0.25 * i)
              + ", velocity_mps: "
              + towards.times(Math.max(-1e4, Math.min(1e4, rateMps))).toList()
              + "}");
    }
    return of(
        YamlFile.parse(
            "",
            "{leak_db: 10, radio: {phase_noise_deg: 1}, scatterers: "
                + scatterers
                + ", targets: "
                + drones
                + "}"));
  }

  public static Scene empty(long seed) {
    return of(YamlFile.parse("", "")).with(seed, List.of());
  }

  public Scene with(long otherSeed, List<Flight> otherTargets) {
    return with(otherSeed, otherTargets, cell);
  }

  public Scene with(long otherSeed, List<Flight> otherTargets, Optional<Cell> otherCell) {
    return new Scene(
        otherSeed,
        otherTargets,
        scatterers,
        leakDb,
        phaseDriftRadPerS,
        jammers,
        noise,
        rangeOffsetM,
        lostCpis,
        usersUpdateS,
        usersChangeDb,
        radio,
        floorRiseDb,
        walls,
        otherCell,
        built,
        mastSwayM);
  }

  /**
   * Returns the targets and fixed objects as another site sees them, with noise of its own. Walls
   * stay with the site.
   */
  public Scene seenFrom(Frame frame, long otherSeed) {
    return new Scene(
        otherSeed,
        targets.stream().map(flight -> flight.seenFrom(frame)).toList(),
        scatterers.stream()
            .map(
                one ->
                    new Scatterer(
                        frame.placeBack(one.positionM()),
                        one.snrDb(),
                        one.driftRadPerS(),
                        one.swayMps()))
            .toList(),
        leakDb,
        phaseDriftRadPerS,
        jammers,
        noise,
        rangeOffsetM,
        lostCpis,
        usersUpdateS,
        usersChangeDb,
        radio,
        floorRiseDb,
        walls,
        cell,
        built,
        mastSwayM);
  }

  /** Returns where the targets are that are there at a time. */
  public List<Vec3> positionsAt(double timeS) {
    return targets.stream()
        .filter(flight -> flight.presentAt(timeS))
        .map(flight -> flight.positionAt(timeS))
        .toList();
  }

  /** Returns how far the mast is from its rest. A slender one swings about once a second. */
  Vec3 swayAt(double timeS) {
    return new Vec3(Math.sin(5.4 * timeS), Math.sin(6.1 * timeS), 0).times(mastSwayM);
  }

  double noiseFactor(double timeS) {
    return noise.stream()
        .filter(step -> step.fromS() <= timeS)
        .max(Comparator.comparingDouble(NoiseStep::fromS))
        .map(step -> Decibels.toPower(step.levelDb()))
        .orElse(1.0);
  }

  private static Flight flight(Setting item) {
    item.allow(
        "position_m",
        "velocity_mps",
        "turn_mps2",
        "snr_db",
        "rcs_m2",
        "from_s",
        "until_s",
        "repeat_s",
        "depth_m",
        "hover_s",
        "echo",
        "blade_rate_hz",
        "blade_lines_db",
        "log",
        "location");
    Optional<Course> course = item.find("log").map(log -> course(item, log));
    OptionalDouble rcs = optional(item, "rcs_m2", 1e-9, 1e9);
    if (rcs.isPresent() == item.find("snr_db").isPresent()) {
      throw item.error("needs either snr_db or rcs_m2");
    }
    double fromS = optional(item, "from_s", 0, 1e9).orElse(0);
    return new Flight(
        course.map(path -> path.positionAt(0)).orElseGet(() -> item.get("position_m").vector(1e6)),
        item.find("velocity_mps").map(found -> found.vector(1e4)).orElse(Vec3.ZERO),
        optional(item, "turn_mps2", -1e3, 1e3).orElse(0),
        fromS,
        optional(item, "snr_db", -100, 100).orElse(0),
        rcs,
        fromS,
        optional(item, "until_s", 0, 1e9)
            .orElse(course.map(path -> fromS + path.untilS()).orElse(Double.POSITIVE_INFINITY)),
        optional(item, "repeat_s", 1e-3, 1e9).orElse(Double.POSITIVE_INFINITY),
        optional(item, "hover_s", 0, 1e9).orElse(Double.POSITIVE_INFINITY),
        new Body(
            optional(item, "depth_m", 0, 100).orElse(0),
            item.find("echo")
                .map(echo -> echo.choice(Fluctuation.class))
                .orElse(Fluctuation.SWERLING),
            optional(item, "blade_rate_hz", 0, 1e5).orElse(0),
            optional(item, "blade_lines_db", -100, 20).orElse(-15)),
        course);
  }

  private static Course course(Setting item, Setting file) {
    item.allow(
        "log",
        "location",
        "position_m",
        "snr_db",
        "rcs_m2",
        "from_s",
        "until_s",
        "repeat_s",
        "depth_m",
        "echo",
        "blade_rate_hz",
        "blade_lines_db");
    try {
      FlightLog log = FlightLog.read(file.file());
      Optional<Location> site = item.find("location").map(Configuration::location);
      Optional<Vec3> startM = item.find("position_m").map(found -> found.vector(1e6));
      if (site.isEmpty() && startM.isEmpty() && !log.inSite()) {
        throw item.error("needs the site's location, or position_m for the log's first fix");
      }
      Course path = log.seenFrom(site.orElse(log.start()));
      Vec3 byM = startM.map(start -> start.minus(path.placesM().get(0))).orElse(Vec3.ZERO);
      return path.moved(-path.fromS(), byM::plus);
    } catch (IOException e) {
      throw file.error(
          e instanceof NoSuchFileException
              ? "names no file"
              : "cannot be flown: " + e.getMessage());
    }
  }

  private static Scatterer scatterer(Setting item) {
    item.allow("position_m", "snr_db", "drift_rad_per_s", "sway_mps");
    return new Scatterer(
        item.get("position_m").vector(1e6),
        item.get("snr_db").number(-100, 100),
        optional(item, "drift_rad_per_s", -1e5, 1e5).orElse(0),
        optional(item, "sway_mps", 0, 100).orElse(0));
  }

  private static Wall wall(Setting item) {
    item.allow("x_m", "loss_db");
    return new Wall(item.get("x_m").number(-1e6, 1e6), item.get("loss_db").number(0, 100));
  }

  private static Jammer jammer(Setting item) {
    item.allow("azimuth_deg", "elevation_deg", "power_db");
    return new Jammer(
        new Direction(
            item.get("azimuth_deg").number(-90, 90), item.get("elevation_deg").number(-90, 90)),
        item.get("power_db").number(-100, 100));
  }

  private static NoiseStep noiseStep(Setting item) {
    item.allow("from_s", "level_db");
    return new NoiseStep(
        optional(item, "from_s", 0, 1e9).orElse(0), item.get("level_db").number(-200, 200));
  }

  static <T> List<T> each(Setting root, String key, Function<Setting, T> read) {
    return root.find(key)
        .map(list -> list.list(0, 256).stream().map(read).toList())
        .orElse(List.of());
  }

  static OptionalDouble optional(Setting section, String key, double least, double most) {
    return section.find(key).filter(found -> !found.isNone()).stream()
        .mapToDouble(found -> found.number(least, most))
        .findFirst();
  }
}
