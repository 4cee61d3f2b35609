package periscope.service.pipeline;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import periscope.tracking.fusion.JointPicture;

/** Tells of each doubt that a joint picture has of a sensor's survey, once. */
public final class SurveyDoubts implements Consumer<JointPicture> {
  private final Faults faults;
  private final Map<String, String> told = new HashMap<>();

  public SurveyDoubts(Faults faults) {
    this.faults = faults;
  }

  @Override
  public void accept(JointPicture picture) {
    // In one line, since the log has only one for each kind of fault in a while.
    String news =
        picture.biases().stream()
            .filter(
                bias ->
                    !bias.doubt().equals(told.put(bias.sensor(), bias.doubt()))
                        && !bias.doubt().isEmpty())
            .map(bias -> bias.sensor() + " disagrees with its neighbours: " + bias.doubt())
            .collect(Collectors.joining("; "));
    if (!news.isEmpty()) {
      faults.report(Fault.BAD_SURVEY, news + "; check its location and its clock");
    }
  }
}
