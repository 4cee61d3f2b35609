package periscope.service.wire;

import static java.util.Objects.requireNonNull;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import periscope.proto.RisProto;
import periscope.service.control.SurfaceDriver;
import periscope.site.beam.SurfacePattern;

/** Drives a controller that speaks {@code ris.proto}, one acknowledged command at a time. */
public final class TcpSurfaceDriver implements SurfaceDriver {
  private static final int MOST_ACK_BYTES = 1 << 16;

  private final Endpoint controller;
  private final Duration timeout;
  private @Nullable Socket socket;
  private InputStream in = InputStream.nullInputStream();
  private long lastId;

  public TcpSurfaceDriver(Endpoint controller, Duration timeout) {
    this.controller = controller;
    this.timeout = timeout;
  }

  @Override
  public void open() throws IOException {
    socket = controller.connect(timeout);
    in = new BufferedInputStream(socket.getInputStream());
  }

  @Override
  public void load(long codebookId, List<SurfacePattern> patterns) throws IOException {
    var codebook = RisProto.Codebook.newBuilder().setPlanId(codebookId);
    for (SurfacePattern pattern : patterns) {
      RisProto.Pattern.Builder one = codebook.addPatternsBuilder();
      Arrays.stream(pattern.phasesRad()).forEach(one::addPhasesRad);
      Arrays.stream(pattern.states()).forEach(one::addStates);
    }
    Socket open = requireNonNull(socket);
    // Writes have no timeout, and a codebook can outgrow the buffers of a controller that hangs.
    var done =
        new CompletableFuture<Boolean>()
            .completeOnTimeout(false, 2 * timeout.toMillis(), TimeUnit.MILLISECONDS);
    var unused =
        done.thenAccept(
            inTime -> {
              if (!inTime) {
                closeQuietly(open);
              }
            });
    try {
      command(RisProto.RisCommand.newBuilder().setLoad(codebook));
    } finally {
      done.complete(true);
    }
  }

  @Override
  public void select(long codebookId, int beam) throws IOException {
    command(
        RisProto.RisCommand.newBuilder()
            .setSelect(RisProto.Select.newBuilder().setPlanId(codebookId).setBeam(beam)));
  }

  @Override
  public void check() throws IOException {
    Socket open = requireNonNull(socket);
    open.setSoTimeout(1);
    try {
      throw new IOException(
          in.read() < 0 ? "it closed the connection" : "it sent something that was not asked for");
    } catch (SocketTimeoutException quiet) {
      open.setSoTimeout((int) timeout.toMillis());
    }
  }

  @Override
  public void close() {
    if (socket != null) {
      closeQuietly(socket);
    }
  }

  private void command(RisProto.RisCommand.Builder command) throws IOException {
    requireNonNull(socket).getOutputStream().write(Frames.of(command.setId(++lastId).build()));
    byte[] bytes;
    try {
      bytes = Frames.read(in, MOST_ACK_BYTES);
    } catch (SocketTimeoutException e) {
      throw new IOException("no RisAck within " + timeout.toMillis() + " ms", e);
    }
    if (bytes == null) {
      throw new EOFException("it closed the connection");
    }
    RisProto.RisAck ack = RisProto.RisAck.parseFrom(bytes);
    if (ack.getId() != lastId) {
      throw new IOException("it acknowledged command " + ack.getId() + " instead of " + lastId);
    }
    if (!ack.getError().isEmpty()) {
      throw new IOException("it answered: " + ack.getError());
    }
  }

  static void closeQuietly(Socket socket) {
    try {
      socket.close();
    } catch (IOException expected) {
      // It is being given up anyway.
    }
  }
}
