package periscope.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import periscope.config.ConfigurationException;
import periscope.formats.arrays.UnreadableFileException;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/**
 * The {@code periscope} command. Exit status: 0 done, 2 bad usage, configuration or input, 1
 * otherwise.
 */
@Command(
    name = "periscope",
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    scope = CommandLine.ScopeType.INHERIT,
    showDefaultValues = true,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 100,
    footerHeading = "%nExample:%n",
    description =
        "A real-time track-before-detect radar for a 5G base station with a reconfigurable surface.",
    footer = "  periscope demo",
    subcommands = {
      DemoCommand.class,
      ServeCommand.class,
      SimulateCommand.class,
      ReplayCommand.class,
      InspectCommand.class,
      ScoreCommand.class,
      FuseCommand.class,
      ExportCommand.class,
      BridgeCommand.class,
      CheckCommand.class,
      CalibrateCommand.class,
      DesignCommand.class,
      StudyCommand.class,
      SensitivityCommand.class,
      ScoreboardCommand.class,
      BenchCommand.class
    })
public final class Main {
  private static final int BAD_INPUT = 2;
  private static final String LOCALE_ADVICE =
      "; Java spells paths as the locale does, so run it through the launcher or with LC_ALL=C.UTF-8";

  private Main() {}

  public static void main(String[] arguments) {
    // Pictures are drawn without a display.
    System.setProperty("java.awt.headless", "true");
    System.setProperty("io.netty.leakDetection.level", "disabled");
    var out = new StandardOutput();
    var err = new PrintWriter(System.err, true, UTF_8);
    var printer = new PrintWriter(out, true, UTF_8);
    int status = run(printer, err, arguments);
    printer.flush();
    Stop.exit(out.failure().map(failure -> failed(failure, err)).orElse(status));
  }

  static int run(PrintWriter out, PrintWriter err, String... arguments) {
    try {
      return execute(out, err, arguments);
    } catch (OutOfMemoryError e) {
      return failed(e, err);
    }
  }

  private static int execute(PrintWriter out, PrintWriter err, String... arguments) {
    return new CommandLine(new Main())
        .setOut(out)
        .setErr(err)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setParameterExceptionHandler(Main::misused)
        .setExecutionExceptionHandler((failure, command, parsed) -> failed(failure, err))
        .execute(arguments);
  }

  private static int misused(CommandLine.ParameterException misuse, String[] arguments) {
    PrintWriter err = misuse.getCommandLine().getErr();
    err.println(
        "periscope: "
            + misuse.getMessage()
            + (misuse.getCause() instanceof InvalidPathException ? LOCALE_ADVICE : ""));
    CommandLine.UnmatchedArgumentException.printSuggestions(misuse, err);
    err.println("See " + misuse.getCommandLine().getCommandSpec().qualifiedName() + " --help");
    return BAD_INPUT;
  }

  private static int failed(Throwable failure, PrintWriter err) {
    if ((failure instanceof UncheckedIOException || failure instanceof CompletionException)
        && failure.getCause() != null) {
      return failed(failure.getCause(), err);
    }
    if (failure instanceof OutOfMemoryError) {
      long heapMb = Runtime.getRuntime().maxMemory() >> 20;
      err.println(
          "periscope: this needs more than the "
              + heapMb
              + " MB of heap that Java has; try PERISCOPE_JAVA_OPTS=-Xmx"
              + (4 * heapMb / 1024 + 1)
              + "g");
      return 1;
    }
    if (failure instanceof InvalidPathException) {
      err.println("periscope: " + failure.getMessage() + LOCALE_ADVICE);
      return BAD_INPUT;
    }
    if (failure instanceof NoSuchFileException
        || failure instanceof AccessDeniedException
        || failure instanceof FileAlreadyExistsException) {
      err.println(
          "periscope: "
              + failure.getMessage()
              + (failure instanceof NoSuchFileException
                  ? ": no such file"
                  : failure instanceof AccessDeniedException
                      ? ": permission denied"
                      : ": exists already"));
      return BAD_INPUT;
    }
    boolean badInput =
        failure instanceof ConfigurationException || failure instanceof UnreadableFileException;
    if (badInput || failure instanceof IOException) {
      err.println("periscope: " + failure.getMessage());
    } else {
      failure.printStackTrace(err);
    }
    return badInput ? BAD_INPUT : 1;
  }

  /** Reads the version from the jar's manifest. */
  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "periscope "
            + Objects.requireNonNullElse(
                Main.class.getPackage().getImplementationVersion(), "(not packaged)")
      };
    }
  }
}
