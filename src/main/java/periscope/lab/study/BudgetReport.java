package periscope.lab.study;

import java.util.List;
import java.util.Locale;
import periscope.config.Configuration;
import periscope.config.Goal;
import periscope.dsp.Decibels;
import periscope.formats.Figures;
import periscope.formats.chart.Table;
import periscope.service.control.ShareControl;
import periscope.service.pipeline.Processing;
import periscope.site.Radio;
import periscope.site.Site;
import periscope.site.beam.BeamDesigner;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.BeamShape;
import periscope.site.beam.DesignModel;
import periscope.site.beam.LinkBudget;
import periscope.site.beam.UserBeams;

/**
 * The link budget of a site with a surface, for its configured users and noise, and steered beams.
 */
public final class BudgetReport {
  /** The default chain finds half of the targets of about this SNR in one scan. */
  private static final double FAINTEST_DB = 5;

  private final Configuration configuration;
  private final Site site;
  private final BeamDesigner designer;
  private final List<BeamShape> shapes;

  public BudgetReport(Configuration configuration) {
    this.configuration = configuration;
    site = configuration.site();
    designer = new BeamDesigner(DesignModel.of(site, configuration.beams().withGuards(List.of())));
    shapes = designer.initial(UserBeams.configured(site, configuration.users()));
  }

  /**
   * Adds rows of a quantity and its value, and returns warnings. With a goal it takes a few
   * seconds.
   */
  public List<String> addTo(Table table) {
    BeamPlan plan = planAt(configuration.users().radarShare());
    Radio radio = site.radio();
    double rcsM2 = configuration.goal().map(Goal::rcsM2).orElse(LinkBudget.SMALL_DRONE_M2);
    double rangeM = configuration.goal().map(Goal::rangeM).orElse(site.scan().rangeM().to());
    if (!site.station().sendsAntennas()) {
      table.add(
          "sum rate of the configured users", Math.round(plan.sumRateBits()) + " bits a symbol");
    }
    table.add(
        "link budget for",
        Figures.of(rcsM2) + " m2 at " + Figures.of(rangeM) + " m, with steered beams");
    table.add("+ power on a subcarrier", decibels(radio.powerW(), "dBW"));
    table.add("+ two-way gain over all subcarriers", decibels(LinkBudget.gain(plan), "dB"));
    table.add("+ symbols in a CPI", decibels(radio.symbols(), "dB"));
    table.add("+ cross section", decibels(rcsM2, "dBsm"));
    table.add(
        "+ way there and back",
        decibels(
            Math.pow(radio.wavelengthM(), 2) / Math.pow(4 * Math.PI, 3) / Math.pow(rangeM, 4),
            "dB/m2"));
    table.add("- noise on a subcarrier", decibels(radio.noiseW(), "dBW"));
    table.add(
        "= SNR in one scan",
        fixed(LinkBudget.snrDb(radio, LinkBudget.gain(plan), rcsM2, rangeM, radio.noiseW()), "dB"));
    return configuration
        .goal()
        .map(goal -> addGoal(table, goal, plan))
        .orElseGet(() -> doubtLink(plan));
  }

  private List<String> doubtLink(BeamPlan plan) {
    Radio radio = site.radio();
    double nearestM = Math.max(site.scan().rangeM().from(), radio.rangeResolutionM());
    double lackDb =
        FAINTEST_DB
            - LinkBudget.snrDb(
                radio, LinkBudget.gain(plan), LinkBudget.SMALL_DRONE_M2, nearestM, radio.noiseW());
    return lackDb <= 0
        ? List.of()
        : List.of(
            "the link through the surface is too weak to find a small drone even at "
                + Figures.of(nearestM)
                + " m: it lacks "
                + fixed(lackDb, "dB")
                + "; check the power, the radar's share, and where the station and the surface stand and face");
  }

  private List<String> addGoal(Table table, Goal goal, BeamPlan first) {
    ShareControl.Need need =
        ShareControl.Need.of(
            Processing.calibrated(site, configuration.detector(), configuration.tracker()), goal);
    double noiseW = site.radio().noiseW();
    double share =
        new ShareControl(need)
            .revise(1, LinkBudget.gain(first), noiseW, other -> LinkBudget.gain(planAt(other)));
    BeamPlan plan = planAt(share);
    double coveredM = need.coveredM(LinkBudget.gain(plan), noiseW);
    table.add("SNR needed for Pd " + Figures.of(goal.pd()), fixed(need.snrDb(), "dB"));
    if (!site.station().sendsAntennas()) {
      table.add(
          "share that the goal takes",
          Figures.of(share)
              + ", which leaves "
              + Math.round(plan.sumRateBits())
              + " bits a symbol");
    }
    table.add("range covered", fixed(coveredM, "m"));
    return coveredM >= goal.rangeM()
        ? List.of()
        : List.of(
            "the goal is out of reach: it lacks "
                + fixed(-need.marginDb(LinkBudget.gain(plan), noiseW), "dB"));
  }

  private BeamPlan planAt(double share) {
    return designer.plan(
        shapes, UserBeams.configured(site, configuration.users().withRadarShare(share)));
  }

  private static String decibels(double ratio, String unit) {
    return fixed(Decibels.of(ratio), unit);
  }

  private static String fixed(double value, String unit) {
    return String.format(Locale.ROOT, "%.1f %s", value, unit);
  }
}
