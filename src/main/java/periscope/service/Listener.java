package periscope.service;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.Threads;

/** A listening port with its own network threads, TLS if there is any, and a cap on connections. */
public final class Listener implements AutoCloseable {
  public static final int MOST_CONNECTIONS = 2048;

  private final EventLoopGroup threads;
  private final Channel server;
  private final AtomicInteger connections = new AtomicInteger();

  public Listener(
      String name, Access access, int port, int threadCount, Faults faults, Consumer<Channel> setUp)
      throws IOException {
    threads =
        new MultiThreadIoEventLoopGroup(
            threadCount, Threads.named(name), NioIoHandler.newFactory());
    ChannelFuture bound =
        new ServerBootstrap()
            .group(threads)
            .channel(NioServerSocketChannel.class)
            .option(ChannelOption.SO_REUSEADDR, true)
            .childOption(ChannelOption.TCP_NODELAY, true)
            .childOption(ChannelOption.SO_KEEPALIVE, true)
            .childHandler(
                new ChannelInitializer<SocketChannel>() {
                  @Override
                  protected void initChannel(SocketChannel channel) {
                    var unused =
                        channel.closeFuture().addListener(closed -> connections.decrementAndGet());
                    if (connections.incrementAndGet() > MOST_CONNECTIONS) {
                      faults.report(
                          Fault.TOO_MANY_CONNECTIONS,
                          "closed a connection, since "
                              + MOST_CONNECTIONS
                              + " are open on the "
                              + name
                              + " port");
                      var unusedToo = channel.close();
                      return;
                    }
                    access
                        .tls()
                        .ifPresent(
                            tls -> channel.pipeline().addLast(tls.newHandler(channel.alloc())));
                    setUp.accept(channel);
                  }
                })
            .bind(access.address(), port)
            .awaitUninterruptibly();
    server = bound.channel();
    if (!bound.isSuccess()) {
      close();
      throw new IOException(
          "cannot listen on "
              + access.address().getHostAddress()
              + ":"
              + port
              + " for "
              + name
              + ": "
              + bound.cause().getMessage(),
          bound.cause());
    }
  }

  public int port() {
    return ((InetSocketAddress) server.localAddress()).getPort();
  }

  public EventLoopGroup threads() {
    return threads;
  }

  /** Takes no more connections; those that are open go on. */
  public void stopAccepting() {
    var unused = server.close().awaitUninterruptibly();
  }

  @Override
  public void close() {
    var unused = threads.shutdownGracefully(0, 2, TimeUnit.SECONDS).awaitUninterruptibly();
  }
}
