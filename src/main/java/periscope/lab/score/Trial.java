package periscope.lab.score;

import java.io.IOException;
import java.util.function.UnaryOperator;
import periscope.config.Configuration;

/** Echoes with a known truth, which any number of radars can be scored on. */
public interface Trial {
  String name();

  /** Runs the stages on the echoes, under the trial's own settings with these laid over them. */
  Score score(UnaryOperator<Configuration> changes) throws IOException;
}
