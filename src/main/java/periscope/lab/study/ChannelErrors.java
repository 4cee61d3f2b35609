package periscope.lab.study;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import periscope.dsp.Decibels;
import periscope.site.UserChannels;
import periscope.site.beam.BeamDesigner;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.BeamShape;
import periscope.site.beam.LinkBudget;
import periscope.site.beam.SumRate;
import periscope.site.beam.UserSettings;

/**
 * What errors in the users' channels cost. The beams are made for the wrong channels, and the users
 * hear them through the true ones.
 *
 * <p>The radar knows what it sent, so its echo hardly changes. It pays when the users' rate has to
 * be kept, since its share must then shrink.
 */
final class ChannelErrors {
  private static final double[] ERRORS_DB = {-50, -40, -35, -30, -25, -20, -15, -10};

  /** The mean rate is then good to about 1%. */
  private static final int DRAWS = 8;

  /** Of the rate with exact channels. No share keeps all of it once the errors pass the noise. */
  private static final double KEPT = 0.9;

  private static final int HALVINGS = 8;

  private record Mean(double bits, double gain) {}

  private final Experiment experiment;
  private final UserChannels truth;
  private final BeamDesigner designer;
  private final double share;
  private final List<BeamShape> shapes;
  private final Mean exact;

  private ChannelErrors(Experiment experiment, int users) {
    this.experiment = experiment;
    truth = experiment.channels(users);
    share = experiment.configuration.users().radarShare();
    designer = new BeamDesigner(experiment.model.withGuards(List.of()));
    shapes = designer.initial(experiment.userBeams(truth, share, true));
    exact = mean(List.of(truth), share, UserSettings.Precoding.SEPARATE);
  }

  static Stream<Results.ChannelError> measure(Experiment experiment, int users) {
    var study = new ChannelErrors(experiment, users);
    return Arrays.stream(UserSettings.Precoding.values())
        .flatMap(
            precoding -> Arrays.stream(ERRORS_DB).mapToObj(errorDb -> study.at(precoding, errorDb)))
        .toList()
        .stream();
  }

  private Results.ChannelError at(UserSettings.Precoding precoding, double errorDb) {
    var random = new SplittableRandom(truth.users());
    List<UserChannels> believed =
        Stream.generate(() -> truth.scattered(1, Decibels.toPower(errorDb), random))
            .limit(DRAWS)
            .toList();
    Mean same = mean(believed, share, precoding);
    double keptBits = KEPT * exact.bits();
    double kept =
        same.bits() >= keptBits
            ? share
            : mean(believed, 0, precoding).bits() < keptBits
                ? Double.NaN
                : Study.bisect(
                    0,
                    share,
                    HALVINGS,
                    tried -> mean(believed, tried, precoding).bits() < keptBits);
    return new Results.ChannelError(
        truth.users(),
        precoding,
        errorDb,
        same.bits(),
        exact.bits(),
        Decibels.of(same.gain() / exact.gain()),
        keptBits,
        kept,
        Double.isNaN(kept)
            ? kept
            : Decibels.of(mean(believed, kept, precoding).gain() / exact.gain()));
  }

  private Mean mean(
      List<UserChannels> believed, double radarShare, UserSettings.Precoding precoding) {
    double bits = 0;
    double gain = 0;
    for (UserChannels channels : believed) {
      BeamPlan plan =
          designer.plan(
              shapes,
              experiment.userBeams(
                  channels, new UserSettings(List.of(), radarShare, true, precoding)));
      bits +=
          SumRate.bits(experiment.configuration.site().radio(), truth, plan.beams(), plan.shares());
      gain += LinkBudget.gain(plan);
    }
    return new Mean(bits / believed.size(), gain / believed.size());
  }
}
