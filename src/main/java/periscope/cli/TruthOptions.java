package periscope.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import periscope.config.ConfigurationException;
import periscope.formats.flight.FlightLog;
import periscope.lab.score.Alignment;
import periscope.lab.score.Distance;
import periscope.lab.score.Run;
import periscope.lab.score.Truth;
import picocli.CommandLine.Option;

/** The flight logs that say where the targets really were. */
final class TruthOptions {
  @Option(
      names = "--truth",
      paramLabel = "LOG",
      description =
          "A flight's log: CSV, GPX, NMEA, DJI subtitles, PX4 ULog or ArduPilot. It may be repeated.")
  private List<Path> files = new ArrayList<>();

  @Option(
      names = "--time-offset",
      paramLabel = "S|auto",
      description =
          "How far the reports' clock is ahead of the log's: once for all logs, or once for each. Without it, auto.")
  private List<String> timeOffsets = new ArrayList<>();

  @Option(
      names = "--height-offset",
      paramLabel = "M|auto",
      description = "How far the tracks lie above the log's heights, in the same way.")
  private List<String> heightOffsets = new ArrayList<>();

  boolean given() {
    return !files.isEmpty();
  }

  List<FlightLog> logs() throws IOException {
    var logs = new ArrayList<FlightLog>();
    for (Path file : files) {
      offset("--time-offset", timeOffsets, logs.size());
      offset("--height-offset", heightOffsets, logs.size());
      logs.add(FlightLog.read(file));
    }
    return logs;
  }

  /** Lays the logs on a run's tracks, and prints the doubts. */
  List<Truth> place(List<FlightLog> logs, Run run, Distance distance, PrintWriter err)
      throws IOException {
    var flights = new ArrayList<Truth>();
    for (FlightLog log : logs) {
      Truth flight =
          Alignment.of(
              run,
              log,
              distance,
              offset("--time-offset", timeOffsets, flights.size()),
              offset("--height-offset", heightOffsets, flights.size()));
      flight
          .doubts()
          .forEach(doubt -> err.println("Warning: " + flight.name() + ": " + doubt + "."));
      flights.add(flight);
    }
    return flights;
  }

  private OptionalDouble offset(String flag, List<String> values, int log) {
    String value = values.isEmpty() ? "auto" : values.get(Math.min(log, values.size() - 1));
    if ((values.size() > 1 && values.size() != files.size())
        || !value.matches("(?i)auto|[-+]?(\\d{1,11}([.,]\\d*)?|\\.\\d+)(e[-+]?\\d)?")) {
      throw new ConfigurationException(
          flag + " takes a number or auto, once for all logs or once for each");
    }
    return value.equalsIgnoreCase("auto")
        ? OptionalDouble.empty()
        : OptionalDouble.of(Double.parseDouble(value.replace(',', '.')));
  }
}
