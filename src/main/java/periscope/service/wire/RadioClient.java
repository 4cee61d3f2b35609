package periscope.service.wire;

import com.google.protobuf.CodedOutputStream;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import periscope.proto.RadioProto;
import periscope.service.pipeline.Threads;

/**
 * A radio's end of the connection. One thread sends; a thread of its own delivers what comes back.
 */
public final class RadioClient implements Closeable {
  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final int MOST_BYTES = 1 << 30;

  /** The service turned the Hello down, so trying again as it is will not help. */
  public static final class TurnedDownException extends IOException {
    private static final long serialVersionUID = 1;

    TurnedDownException(String reason) {
      super("the service refused the connection: " + reason);
    }
  }

  private final Socket socket;
  private final CodedOutputStream out;
  private final Thread reader;
  private volatile @Nullable Exception failure;

  /** Connects and says Hello. The answering plan is delivered before this returns. */
  public RadioClient(
      Endpoint service, RadioProto.Hello hello, Consumer<RadioProto.Downlink> listener)
      throws IOException {
    socket = service.connect(PATIENCE);
    try {
      out = CodedOutputStream.newInstance(socket.getOutputStream());
      var in = new BufferedInputStream(socket.getInputStream(), 1 << 16);
      send(RadioProto.Uplink.newBuilder().setHello(hello).build());
      byte[] bytes = Frames.read(in, MOST_BYTES);
      if (bytes == null) {
        throw new EOFException(
            service + " closed the connection without an answer; does it expect TLS?");
      }
      RadioProto.Downlink answer = RadioProto.Downlink.parseFrom(bytes);
      if (answer.hasRefusal()) {
        throw new TurnedDownException(answer.getRefusal().getReason());
      }
      listener.accept(answer);
      socket.setSoTimeout(0);
      reader = Threads.start("radio-" + hello.getSensor(), () -> listen(in, listener));
    } catch (IOException | RuntimeException e) {
      socket.close();
      throw e;
    }
  }

  /** Returns a Hello for a sensor, with a token if there is one. */
  public static RadioProto.Hello.Builder hello(String sensor, Optional<String> token) {
    return RadioProto.Hello.newBuilder().setSensor(sensor).setToken(token.orElse(""));
  }

  public void send(RadioProto.Uplink message) throws IOException {
    try {
      out.writeMessageNoTag(message);
      out.flush();
    } catch (IOException e) {
      throwWhatTheReaderMet();
      throw e;
    }
  }

  private void throwWhatTheReaderMet() throws IOException {
    Exception met = failure;
    if (met instanceof RuntimeException) {
      throw new IllegalStateException("handling what the service sent failed", met);
    }
    if (met != null) {
      throw new IOException("the connection to the service broke: " + met.getMessage(), met);
    }
  }

  /** Says whether the service still has the connection open. */
  public boolean open() {
    return reader.isAlive();
  }

  /** Says that nothing more will be sent, and waits for the last reports. */
  public void finish() throws IOException {
    socket.shutdownOutput();
    Threads.join(reader, PATIENCE);
    throwWhatTheReaderMet();
    if (reader.isAlive()) {
      throw new IOException(
          "the service did not send its last reports within " + PATIENCE.toSeconds() + " s");
    }
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }

  private void listen(InputStream in, Consumer<RadioProto.Downlink> listener) {
    try {
      for (byte[] bytes; (bytes = Frames.read(in, MOST_BYTES)) != null; ) {
        listener.accept(RadioProto.Downlink.parseFrom(bytes));
      }
    } catch (IOException | RuntimeException e) {
      // The sender's next write fails on the closed socket, and then this is the cause to give.
      failure = e;
    } finally {
      TcpSurfaceDriver.closeQuietly(socket);
    }
  }
}
