package periscope.lab.study;

import java.io.IOException;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import periscope.formats.Figures;
import periscope.formats.chart.HeatMap;
import periscope.formats.chart.Page;
import periscope.formats.chart.Picture;
import periscope.formats.chart.Table;
import periscope.lab.study.StudyCharts.Measure;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.DesignModel;
import periscope.site.beam.PatternMap;

/** A study as one HTML page, with its pictures inside it. */
final class StudyReport {
  private final Results results;
  private final StudyCharts charts;
  private final DesignModel model;
  private final BeamPlan plan;
  private final Flights.Seen flight;
  private final Page page = new Page("What the radar costs the users");

  /** Of the flights it shows the fastest that was tracked, since a slow one is a dot. */
  StudyReport(Results results, DesignModel model, BeamPlan plan, List<Flights.Seen> flights) {
    this.results = results;
    this.charts = new StudyCharts(results);
    this.model = model;
    this.plan = plan;
    flight =
        Collections.max(
            flights,
            Comparator.comparing((Flights.Seen seen) -> !seen.tracks().isEmpty())
                .thenComparingDouble(seen -> seen.flight().velocityMps().norm()));
  }

  Picture headline() {
    return charts.againstSumRate(Measure.PD, results.sweep().users().get(0));
  }

  String html() throws IOException {
    Sweep sweep = results.sweep();
    page.paragraph(
        "Each case is "
            + sweep.trials()
            + " flights of one Swerling I target, anywhere in the volume, at a nominal SNR of "
            + Figures.of(results.snrDb())
            + " dB"
            + (sweep.snrDb().isEmpty() ? ", fitted to the paper's single-scan point" : "")
            + ": its mean in a beam's centre with all power on the radar and no users. A hit is a track within 25 m on the ground plane. "
            + "Over all trials, one without a hit counts with the tracker's best guess. Bands are 95% intervals.");
    page.section(
        "Sensing against sum rate",
        "The radar's share rises from right to left. More scans keep the same Pd at a higher sum rate.");
    forEachUsers(charts::againstSumRate, Measure.PD, Measure.RMSE_OF_HITS, Measure.RMSE_OF_ALL);
    page.section(
        "Against the radar's share",
        "Protected users lie in nulls of the radar's beam. At a share of 1 there are no users, and so no nulls.");
    forEachUsers(
        charts::againstShare, Measure.RATE, Measure.PD, Measure.RMSE_OF_HITS, Measure.RMSE_OF_ALL);
    page.section("One flight", "The track is its last estimate, carried back along its velocity.");
    page.picture(StudyCharts.flight(model.site(), flight, true));
    page.picture(StudyCharts.flight(model.site(), flight, false));
    page.section("The beams", "As designed for the configured share.");
    for (int beam = 0; beam < plan.beams().size(); beam++) {
      page.picture(
          HeatMap.ofBeam(
              model,
              plan,
              beam,
              new PatternMap(
                  model, plan.beams().get(beam), plan.shares(), PatternMap.sectorOf(model), 1)));
    }
    page.section(
        "Two open questions",
        "The users' own signal lights the surface too, so the radar sees even with no power of its own. "
            + "And the nulls are only as deep as the channel estimates are good.");
    page.picture(charts.signalOnly());
    page.picture(
        charts.channelErrors("Sum rate (bits a symbol)", Results.ChannelError::sumRateBits));
    page.picture(
        charts.channelErrors(
            "Echo if the users keep 90% of their rate (dB)", Results.ChannelError::echoAtRateDb));
    page.section(
        "On a live cell",
        "The range at which the small drone of 3GPP TR 38.901 is found with the wanted Pd, on a DDDSU cell's own signal and with no power for the radar, against the share of the band in use.");
    page.table(results.cellReach());
    Table paper = Answers.besideThePaper(results);
    if (!paper.isEmpty()) {
      page.section(
          "Beside the paper",
          "Mylonopoulos and others, doi 10.1109/OJCOMS.2025.3572081. The comparison is fair at the default site with --snr-db fit.");
      page.table(paper);
    }
    page.section("The answer", "Interpolated between the shares of the sweep.");
    return page.table(Answers.forPlanner(results)).html();
  }

  private void forEachUsers(BiFunction<Measure, Integer, Picture> chart, Measure... measures)
      throws IOException {
    for (Measure measure : measures) {
      for (int users : results.sweep().users()) {
        page.picture(chart.apply(measure, users));
      }
    }
  }
}
