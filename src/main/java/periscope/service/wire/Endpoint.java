package periscope.service.wire;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;

/**
 * A server to connect to.
 *
 * @param trusted a PEM file of the certificates to trust; without it, the JVM's own
 */
public record Endpoint(String host, int port, boolean tls, Optional<Path> trusted) {
  public static Endpoint loopback(int port) {
    return new Endpoint(
        InetAddress.getLoopbackAddress().getHostAddress(), port, false, Optional.empty());
  }

  /** Connects. The timeout holds for that, for the TLS handshake and for each later read. */
  public Socket connect(Duration timeout) throws IOException {
    var socket = new Socket();
    try {
      socket.connect(new InetSocketAddress(host, port), (int) timeout.toMillis());
      socket.setTcpNoDelay(true);
      socket.setKeepAlive(true);
      socket.setSoTimeout((int) timeout.toMillis());
      return tls ? secure(socket) : socket;
    } catch (IOException | GeneralSecurityException e) {
      socket.close();
      throw new IOException(
          "cannot connect to "
              + this
              + ": "
              + (e instanceof UnknownHostException ? "unknown host" : e.getMessage()),
          e);
    }
  }

  private Socket secure(Socket plain) throws IOException, GeneralSecurityException {
    var socket = (SSLSocket) context().getSocketFactory().createSocket(plain, host, port, true);
    SSLParameters parameters = socket.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    socket.setSSLParameters(parameters);
    socket.startHandshake();
    return socket;
  }

  private SSLContext context() throws IOException, GeneralSecurityException {
    if (trusted.isEmpty()) {
      return SSLContext.getDefault();
    }
    KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null, null);
    try (InputStream in = Files.newInputStream(trusted.get())) {
      for (Certificate certificate :
          CertificateFactory.getInstance("X.509").generateCertificates(in)) {
        store.setCertificateEntry("trusted-" + store.size(), certificate);
      }
    }
    TrustManagerFactory trust =
        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    trust.init(store);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(null, trust.getTrustManagers(), null);
    return context;
  }

  @Override
  public String toString() {
    return (tls ? "tls://" : "") + host + ":" + port;
  }
}
