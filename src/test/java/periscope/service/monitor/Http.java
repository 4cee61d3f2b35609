package periscope.service.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.Arrays;
import java.util.stream.Collectors;
import periscope.service.wire.Endpoint;

/** Plain HTTP to a loopback port, with any headers at all. */
public record Http(int port) {
  public record Answer(int status, String head, String body) {
    public JsonNode json() throws IOException {
      return new ObjectMapper().readTree(body);
    }
  }

  public Answer get(String path, String... headers) throws IOException {
    return send("GET", path, "", headers);
  }

  public Answer send(String method, String path, String body, String... headers)
      throws IOException {
    try (Socket socket = open(method, path, body, headers)) {
      String[] parts =
          new String(socket.getInputStream().readAllBytes(), UTF_8).split("\r\n\r\n", 2);
      return new Answer(Integer.parseInt(parts[0].substring(9, 12)), parts[0], parts[1]);
    }
  }

  /** Speaks HTTP/1.0, so that answers come whole and end with the connection. */
  public Socket open(String method, String path, String body, String... headers)
      throws IOException {
    Socket socket = Endpoint.loopback(port).connect(Duration.ofSeconds(60));
    socket
        .getOutputStream()
        .write(
            (method
                    + " "
                    + path
                    + (path.endsWith("/events") ? " HTTP/1.1" : " HTTP/1.0")
                    + "\r\nContent-Length: "
                    + body.length()
                    + "\r\n"
                    + Arrays.stream(headers)
                        .map(header -> header + "\r\n")
                        .collect(Collectors.joining())
                    + "\r\n"
                    + body)
                .getBytes(UTF_8));
    return socket;
  }

  public boolean answers(String path) {
    try {
      return get(path).status() == 200;
    } catch (IOException e) {
      return false;
    }
  }
}
