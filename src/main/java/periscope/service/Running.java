package periscope.service;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import periscope.service.pipeline.Report;
import periscope.service.pipeline.SensorState;
import periscope.tracking.fusion.Bias;
import periscope.tracking.fusion.FusionSettings;

/** What the HTTP port shows: a service, or an instance that only fuses. */
public interface Running {
  /** The joint picture, wherever it is made. */
  interface Fusion {
    FusionSettings settings();

    /** Returns the newest picture; none while no sensor feeds it. */
    Optional<Report> newest();

    List<Bias> biases();

    boolean inStep(String sensor);
  }

  /** Returns the port for radios, or 0 if there is none. */
  int port();

  /** Returns the sensors that are connected, by name. */
  List<Sensor> sensors();

  default Optional<Sensor> sensor(String name) {
    return sensors().stream().filter(sensor -> sensor.name().equals(name)).findFirst();
  }

  /** Returns the state of each sensor that is connected, or that the configuration names. */
  Map<String, SensorState> states();

  Optional<? extends Fusion> fusion();
}
