package periscope.lab.sim;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import periscope.proto.RisProto;
import periscope.service.pipeline.Threads;
import periscope.service.wire.Frames;

/** A controller on loopback that stores codebooks and acknowledges selects, as a real one would. */
public final class SimulatedSurface implements Closeable {
  private static final int MOST_BYTES = 64 << 20;

  private final ServerSocket server;
  private final Consumer<RisProto.RisCommand> observer;
  private volatile @Nullable Socket link;

  /** Listens on a port, or any free one for 0. The observer sees each command before its answer. */
  public SimulatedSurface(int port, Consumer<RisProto.RisCommand> observer) throws IOException {
    this(new ServerSocket(port, 1, InetAddress.getLoopbackAddress()), observer);
  }

  public SimulatedSurface(ServerSocket server, Consumer<RisProto.RisCommand> observer) {
    this.server = server;
    this.observer = observer;
    Threads.start("simulated-surface", this::accept);
  }

  public int port() {
    return server.getLocalPort();
  }

  /** Drops the connection and forgets the codebook, as a restart would. */
  public void restart() throws IOException {
    Socket open = link;
    if (open != null) {
      open.close();
    }
  }

  @Override
  public void close() throws IOException {
    server.close();
    restart();
  }

  private void accept() {
    while (!server.isClosed()) {
      try (Socket socket = server.accept()) {
        link = socket;
        socket.setTcpNoDelay(true);
        serve(socket);
      } catch (IOException expected) {
        // The service connects again by itself.
      }
    }
  }

  private void serve(Socket socket) throws IOException {
    var in = new BufferedInputStream(socket.getInputStream());
    RisProto.Codebook codebook = RisProto.Codebook.getDefaultInstance();
    for (byte[] bytes; !server.isClosed() && (bytes = Frames.read(in, MOST_BYTES)) != null; ) {
      RisProto.RisCommand command = RisProto.RisCommand.parseFrom(bytes);
      observer.accept(command);
      codebook = command.hasLoad() ? command.getLoad() : codebook;
      boolean known =
          !command.hasSelect()
              || (command.getSelect().getPlanId() == codebook.getPlanId()
                  && command.getSelect().getBeam() < codebook.getPatternsCount());
      socket
          .getOutputStream()
          .write(
              Frames.of(
                  RisProto.RisAck.newBuilder()
                      .setId(command.getId())
                      .setError(known ? "" : "no such pattern is loaded")
                      .build()));
    }
  }
}
