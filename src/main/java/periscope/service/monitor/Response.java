package periscope.service.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;

/** An answer to a request. */
record Response(HttpResponseStatus status, String type, String body) {
  static final ObjectMapper JSON = new ObjectMapper();

  /** Is not sent: the connection has become an event stream. */
  static final Response STREAMING = ok("text/event-stream", "");

  /**
   * The page may load nothing from elsewhere but a map's tiles, run no inline script, and stand in
   * no frame.
   */
  private static final String POLICY =
      "default-src 'self'; frame-ancestors 'none'; img-src 'self' data:";

  static Response ok(String type, String body) {
    return new Response(HttpResponseStatus.OK, type, body);
  }

  static Response json(Object json) {
    return ok("application/json", json.toString());
  }

  static Response error(HttpResponseStatus status, String reason) {
    return new Response(
        status, "application/json", JSON.createObjectNode().put("error", reason).toString());
  }

  /** Returns the answer for a page that may load pictures from one more origin. */
  FullHttpResponse toHttp(String tileOrigin) {
    FullHttpResponse response = toHttp();
    response
        .headers()
        .set(HttpHeaderNames.CONTENT_SECURITY_POLICY, (POLICY + " " + tileOrigin).strip());
    return response;
  }

  FullHttpResponse toHttp() {
    var response =
        new DefaultFullHttpResponse(
            HttpVersion.HTTP_1_1, status, Unpooled.wrappedBuffer(body.getBytes(UTF_8)));
    setHeaders(response.headers(), type)
        .setInt(HttpHeaderNames.CONTENT_LENGTH, response.content().readableBytes());
    if (status.equals(HttpResponseStatus.UNAUTHORIZED)) {
      // A browser cannot be made to send a bearer token, but it does ask for a password.
      response
          .headers()
          .add(
              HttpHeaderNames.WWW_AUTHENTICATE,
              "Basic realm=\"Periscope: the token is the password\", charset=\"UTF-8\"")
          .add(HttpHeaderNames.WWW_AUTHENTICATE, "Bearer");
    }
    return response;
  }

  static HttpHeaders setHeaders(HttpHeaders headers, String type) {
    return headers
        .set(HttpHeaderNames.CONTENT_TYPE, type + "; charset=utf-8")
        .set(HttpHeaderNames.CACHE_CONTROL, "no-store")
        .set(HttpHeaderNames.CONTENT_SECURITY_POLICY, POLICY)
        .set("X-Content-Type-Options", "nosniff");
  }
}
