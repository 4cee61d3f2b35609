package periscope.service.monitor;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.Base64;
import java.util.Optional;
import java.util.regex.Pattern;
import periscope.service.Access;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Faults;

/** Decides from a request's head alone whether it may go on. */
final class Gate {
  private static final Pattern LOCAL_HOST =
      Pattern.compile("(?i)(localhost|127\\.\\d+\\.\\d+\\.\\d+|\\[[0:]+1\\])(:\\d+)?");

  private final Access access;
  private final Faults faults;

  Gate(Access access, Faults faults) {
    this.access = access;
    this.faults = faults;
  }

  /** Returns the refusal, if there is one. */
  Optional<Response> refusal(HttpRequest request) {
    if (request.decoderResult().isFailure()) {
      return Optional.of(
          Response.error(
              HttpResponseStatus.BAD_REQUEST,
              "this is not an HTTP request, or its head is too long"));
    }
    if (request.uri().equals("/health")) {
      return Optional.empty();
    }
    String host = request.headers().get(HttpHeaderNames.HOST, "localhost");
    if (!access.needsToken()
        && access.address().isLoopbackAddress()
        && !LOCAL_HOST.matcher(host).matches()) {
      // Otherwise a web page could rebind its own name to loopback, and so be of the same origin.
      return Optional.of(
          Response.error(
              HttpResponseStatus.FORBIDDEN,
              "without a token this service answers only to localhost; set PERISCOPE_TOKEN to use another name"));
    }
    String authorization = request.headers().get(HttpHeaderNames.AUTHORIZATION, "");
    if (!access.admits(token(authorization))) {
      if (!authorization.isEmpty()) {
        faults.report(Fault.WRONG_TOKEN, "refused an HTTP request with a wrong token");
      }
      return Optional.of(
          Response.error(
              HttpResponseStatus.UNAUTHORIZED,
              "send the service's token as Authorization: Bearer"));
    }
    String origin = request.headers().get(HttpHeaderNames.ORIGIN);
    if (!request.method().equals(HttpMethod.GET)
        && origin != null
        && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(host)) {
      return Optional.of(
          Response.error(
              HttpResponseStatus.FORBIDDEN, "changes from pages of another origin are refused"));
    }
    return Optional.empty();
  }

  private static String token(String authorization) {
    String[] parts = authorization.strip().split(" +", 2);
    if (parts.length == 2 && parts[0].equalsIgnoreCase("Bearer")) {
      // Header bytes arrive one to a character.
      return new String(parts[1].getBytes(ISO_8859_1), UTF_8);
    }
    try {
      String pair =
          parts.length == 2 && parts[0].equalsIgnoreCase("Basic")
              ? new String(Base64.getDecoder().decode(parts[1]), UTF_8)
              : "";
      return pair.substring(pair.indexOf(':') + 1);
    } catch (IllegalArgumentException notBase64) {
      return "";
    }
  }
}
