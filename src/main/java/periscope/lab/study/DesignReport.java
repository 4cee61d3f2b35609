package periscope.lab.study;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import periscope.config.Configuration;
import periscope.config.ConfigurationException;
import periscope.formats.Figures;
import periscope.formats.chart.HeatMap;
import periscope.formats.chart.Table;
import periscope.site.Site;
import periscope.site.beam.Beam;
import periscope.site.beam.BeamDesigner;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.BeamSettings;
import periscope.site.beam.DesignModel;
import periscope.site.beam.Level;
import periscope.site.beam.PatternMap;
import periscope.site.beam.Tolerance;
import periscope.site.beam.UserBeams;

/**
 * The beams for a site's configured users, with what they achieve.
 *
 * @param summary tables and sentences for a terminal
 */
public record DesignReport(BeamPlan plan, String summary) {
  /** Fine against any beam that a surface of 64 by 64 elements can make. */
  private static final double MAP_STEP_DEG = 0.5;

  /**
   * Designs the beams, and writes their arrays, levels and pictures into a folder. With a
   * tolerance, the levels to expect too.
   */
  public static DesignReport write(
      Configuration configuration, Optional<Tolerance> tolerance, Path folder) throws IOException {
    Site site = configuration.site();
    if (site.plain()) {
      throw new ConfigurationException("a radar without a surface has no beams to design");
    }
    Files.createDirectories(folder);
    DesignModel model = DesignModel.of(site, configuration.beams());
    UserBeams users = UserBeams.configured(site, configuration.users());
    var designer = new BeamDesigner(model);
    long began = System.nanoTime();
    BeamPlan plan = designer.design(users);
    double tookS = (System.nanoTime() - began) * 1e-9;
    List<PatternMap> maps =
        plan.beams().stream()
            .map(
                beam ->
                    new PatternMap(
                        model, beam, plan.shares(), PatternMap.sectorOf(model), MAP_STEP_DEG))
            .toList();
    DesignArrays.write(folder, site, plan, users, maps);
    for (int beam = 0; beam < maps.size(); beam++) {
      Files.write(
          folder.resolve("beam-" + beam + ".png"),
          HeatMap.ofBeam(model, plan, beam, maps.get(beam)).png());
    }
    Table levels = levels(plan, designer.plan(designer.initial(users), users), maps);
    Files.writeString(folder.resolve("levels.csv"), levels.csv());
    var lines = new ArrayList<>(List.of(levels.markdown()));
    if (tolerance.isPresent()) {
      Table expected = expected(designer, plan, tolerance.get());
      Files.writeString(folder.resolve("levels-with-tolerance.csv"), expected.csv());
      lines.add("\n" + expected.markdown());
    }
    lines.add(
        String.format(
            Locale.ROOT,
            "\nDesigned in %.2f s. The users' sum rate is %.0f bits a symbol.",
            tookS,
            plan.sumRateBits()));
    if (site.surface().orElseThrow().discrete()
        && configuration.beams().method() == BeamSettings.Method.OPTIMIZE
        && configuration.beams().codebook().isEmpty()) {
      lines.add(compare("Searching the states", plan));
      lines.add(compare("Rounding free phases", designer.roundedAtTheEnd(users)));
    }
    return new DesignReport(plan, String.join("\n", lines));
  }

  private static Table expected(BeamDesigner designer, BeamPlan plan, Tolerance tolerance) {
    var table = new Table("beam", "region", "limit dB", "ideal dB", "9 surfaces in 10 stay below");
    for (int beam = 0; beam < plan.beams().size(); beam++) {
      double[] levelsDb = tolerance.levelsDb(designer, plan, beam);
      for (int i = 0; i < levelsDb.length; i++) {
        Level ideal = plan.beams().get(beam).levels().get(i);
        table.add(
            beam,
            ideal.region(),
            ideal.limitDb(),
            String.format(Locale.ROOT, "%.1f", ideal.levelDb()),
            String.format(Locale.ROOT, "%.1f", levelsDb[i]));
      }
    }
    return table;
  }

  private static String compare(String method, BeamPlan plan) {
    return String.format(
        Locale.ROOT,
        "%s gives a mean gain of %.1f dB, and a beam's levels pass their limits by %.1f dB in all.",
        method,
        plan.beams().stream().mapToDouble(Beam::gainDb).average().orElseThrow(),
        plan.beams().stream()
                .flatMap(beam -> beam.levels().stream())
                .mapToDouble(level -> Math.max(0, level.excessDb()))
                .sum()
            / plan.beams().size());
  }

  private static Table levels(BeamPlan plan, BeamPlan steered, List<PatternMap> maps) {
    var table =
        new Table(
            Stream.concat(
                    Stream.of(
                        "beam",
                        "azimuth",
                        "elevation",
                        "gain dB",
                        "below steered",
                        "width az",
                        "width el"),
                    plan.beams().get(0).levels().stream()
                        .map(
                            level ->
                                level.region() + " (limit " + Figures.of(level.limitDb()) + ")"))
                .toArray(String[]::new));
    for (int i = 0; i < maps.size(); i++) {
      Beam beam = plan.beams().get(i);
      DoubleStream figures =
          DoubleStream.concat(
              DoubleStream.of(
                  beam.gainDb(),
                  steered.beams().get(i).gainDb() - beam.gainDb(),
                  maps.get(i).azimuthBeamwidthDeg(),
                  maps.get(i).elevationBeamwidthDeg()),
              beam.levels().stream().mapToDouble(Level::levelDb));
      table.add(
          Stream.concat(
                  Stream.of(i, beam.direction().azimuthDeg(), beam.direction().elevationDeg()),
                  figures.mapToObj(figure -> String.format(Locale.ROOT, "%.1f", figure)))
              .toArray());
    }
    return table;
  }
}
