package periscope.service.control;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import com.fazecast.jSerialComm.SerialPort;
import com.fazecast.jSerialComm.SerialPortInvalidPortException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.site.beam.SurfacePattern;

/**
 * Drives an OpenSourceRIS, a 16 × 16 surface of one bit, over its USB serial line.
 *
 * <p>The board stores no codebook, so a select sends the whole pattern. It answers a bad command
 * with silence, and a '!' in the middle of one clears its buffer, so one command is outstanding at
 * a time, each under a timeout.
 */
public final class OpenSourceRisDriver implements SurfaceDriver {
  private static final Logger LOG = LoggerFactory.getLogger(OpenSourceRisDriver.class);
  private static final int BAUD = 115_200;
  private static final int POLL_MS = 100;
  private static final int LONGEST_LINE = 256;

  /** Reading back takes as long as writing, so it follows only one select in this many. */
  private static final int SELECTS_PER_READ_BACK = 64;

  private final String device;
  private final Duration timeout;
  private final byte[] buffer = new byte[1];
  private @Nullable SerialPort port;
  private List<String> patterns = List.of();
  private @Nullable String latched;
  private int selects;

  public OpenSourceRisDriver(String device, Duration timeout) {
    this.device = device;
    this.timeout = timeout;
  }

  /** Returns the board's 64 hex digits: its first bit is our last element, and state 1 is ON. */
  static String hex(SurfacePattern pattern) {
    int[] states = pattern.states();
    var bytes = new byte[states.length / 8];
    for (int element = 0; element < states.length; element++) {
      bytes[bytes.length - 1 - element / 8] |= (byte) (states[element] << (element % 8));
    }
    return HexFormat.of().withUpperCase().formatHex(bytes);
  }

  @Override
  public void open() throws IOException {
    try {
      // The library falls back on /dev/NAME for a path that is missing, which may be another
      // device.
      if (device.startsWith("/") && !Files.exists(Path.of(device))) {
        throw new NoSuchFileException(device, null, "no such device; is the board plugged in?");
      }
      port = SerialPort.getCommPort(device);
    } catch (SerialPortInvalidPortException e) {
      throw new IOException("no serial port " + device + "; is the board plugged in?", e);
    }
    port.setComPortParameters(BAUD, 8, SerialPort.ONE_STOP_BIT, SerialPort.NO_PARITY);
    port.setComPortTimeouts(SerialPort.TIMEOUT_READ_SEMI_BLOCKING, POLL_MS, 0);
    if (!port.openPort()) {
      throw new IOException(
          device
              + " cannot be opened (error "
              + port.getLastErrorCode()
              + "); check that it is free and that you may use it");
    }
    port.flushIOBuffers();
    latched = null;
    selects = 0;
    LOG.info("OpenSourceRIS on {} has the serial number {}", device, ask("?SerialNo", "#SERNO:"));
  }

  @Override
  public void load(long codebookId, List<SurfacePattern> codebook) {
    patterns = codebook.stream().map(OpenSourceRisDriver::hex).toList();
  }

  @Override
  public void select(long codebookId, int beam) throws IOException {
    latched = patterns.get(beam);
    ask("!0x" + latched, "#OK");
    if (selects++ % SELECTS_PER_READ_BACK == 0) {
      check();
    }
  }

  @Override
  public void check() throws IOException {
    String held = ask("?Pattern", "#0X");
    if (latched != null && !held.equals(latched)) {
      throw new IOException(
          "the board holds another pattern than it was given; it may have been reset");
    }
  }

  @Override
  public void close() {
    if (port != null) {
      port.closePort();
      port = null;
    }
  }

  /** Sends a command, and returns what follows the expected start of its reply. */
  private String ask(String command, String reply) throws IOException {
    byte[] bytes = (command + "\n").getBytes(US_ASCII);
    if (requireNonNull(port).writeBytes(bytes, bytes.length) != bytes.length) {
      throw new IOException("writing to " + device + " failed; was it unplugged?");
    }
    long deadlineNs = System.nanoTime() + timeout.toNanos();
    while (true) {
      // Other lines, such as the banner after a reset, are passed over.
      String line = readLine(deadlineNs).toUpperCase(Locale.ROOT);
      if (line.startsWith(reply)) {
        return line.substring(reply.length()).strip();
      }
    }
  }

  private String readLine(long deadlineNs) throws IOException {
    var line = new StringBuilder();
    while (System.nanoTime() - deadlineNs < 0) {
      int count = requireNonNull(port).readBytes(buffer, 1);
      if (count < 0) {
        throw new IOException("reading from " + device + " failed; was it unplugged?");
      }
      if (count > 0 && (buffer[0] == '\n' || line.length() == LONGEST_LINE)) {
        return line.toString().strip();
      }
      if (count > 0) {
        line.append((char) buffer[0]);
      }
    }
    throw new IOException("the board did not answer within " + timeout.toMillis() + " ms");
  }
}
