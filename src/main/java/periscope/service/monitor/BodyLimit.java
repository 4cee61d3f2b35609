package periscope.service.monitor;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponseStatus;
import org.jspecify.annotations.Nullable;

/** Gathers a request's body, and refuses one that is too long in JSON, like any other error. */
final class BodyLimit extends HttpObjectAggregator {
  BodyLimit(int mostBytes) {
    super(mostBytes);
  }

  @Override
  protected @Nullable Object newContinueResponse(
      HttpMessage start, int mostBytes, ChannelPipeline pipeline) {
    Object answer = super.newContinueResponse(start, mostBytes, pipeline);
    if (answer instanceof FullHttpResponse refusal
        && !refusal.status().equals(HttpResponseStatus.CONTINUE)) {
      refusal.release();
      return refusal.status().equals(HttpResponseStatus.EXPECTATION_FAILED)
          ? Response.error(refusal.status(), "only Expect: 100-continue is known").toHttp()
          : tooLong();
    }
    return answer;
  }

  /** The rest of the body is read and dropped, so that a client that is still sending hears why. */
  @Override
  protected void handleOversizedMessage(ChannelHandlerContext context, HttpMessage oversized) {
    var unused = context.writeAndFlush(tooLong());
  }

  private FullHttpResponse tooLong() {
    return Response.error(
            HttpResponseStatus.REQUEST_ENTITY_TOO_LARGE,
            "a body may have at most " + maxContentLength() + " bytes")
        .toHttp();
  }
}
