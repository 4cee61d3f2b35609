package periscope.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.ByteArrayOutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import javax.net.ssl.SSLSocket;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import periscope.Child;
import periscope.Fixtures;
import periscope.config.ConfigurationException;
import periscope.service.wire.Endpoint;

class TlsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"ed25519, TLSv1.3", "rsa:2048, TLSv1.2", "ed25519, TLSv1.2"})
  void aRadioThatHalfClosesGetsItsLastReport(String kind, String protocol) throws Exception {
    Path pem = pair("own", kind);
    var access =
        new Access(
            InetAddress.getLoopbackAddress(),
            Optional.empty(),
            Optional.of(Tls.forServer(pem, pem)));
    try (var test =
            new TestService(
                Service.Options.of(access, 0, Optional.empty()), List.of(), TestService.STEER);
        Socket plain = Endpoint.loopback(test.service.port()).connect(Duration.ofSeconds(60))) {
      var trusting =
          (JdkSslContext) SslContextBuilder.forClient().trustManager(pem.toFile()).build();
      var secure =
          (SSLSocket)
              trusting
                  .context()
                  .getSocketFactory()
                  .createSocket(plain, "127.0.0.1", plain.getPort(), false);
      secure.setEnabledProtocols(new String[] {protocol});
      var radio =
          new TestRadio(test.configuration, secure).hello("north").watching(TestService.TARGET);
      // Half a scan, which only the end of the input finishes.
      radio.sendCpis(3);

      secure.shutdownOutput();

      assertThat(Fixtures.next(radio.reports).getLastSequence()).isEqualTo(3);
      assertThat(secure.getSession().getProtocol()).isEqualTo(protocol);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ed25519", "rsa:2048"})
  void anotherCertificatesKeyIsRefusedAtTheStart(String kind) throws Exception {
    Path own = pair("own", "ed25519");
    Path other = pair("other", kind);

    assertThatThrownBy(() -> Tls.forServer(own, other))
        .isInstanceOf(ConfigurationException.class)
        .hasMessageContainingAll("does not belong", "other.pem");
  }

  @Test
  void aPemFileFromWindowsIsReadAndOneWithoutAKeyIsNamed() throws Exception {
    String text = Files.readString(pair("own", "ed25519"));
    Path saved =
        Files.writeString(
            folder.resolve("saved.pem"), text.replace("\n", "\r\n"), StandardCharsets.UTF_16);
    Path keyless =
        Files.writeString(
            folder.resolve("keyless.pem"), text.replace("PRIVATE", "ENCRYPTED PRIVATE"));

    assertThat(Tls.forServer(saved, saved).isServer()).isTrue();
    assertThatThrownBy(() -> Tls.forServer(saved, keyless)).hasMessageContaining("openssl pkcs8");
  }

  @Property(seed = "1", tries = 100)
  void howeverRecordsAreCutAllBeforeTheClosingAlertPass(@ForAll long seed) {
    var random = new SplittableRandom(seed);
    var records = new ByteArrayOutputStream();
    for (int type : new int[] {22, 21, 23, 23}) {
      int length = random.nextInt(600);
      records.writeBytes(new byte[] {(byte) type, 3, 3, (byte) (length >> 8), (byte) length});
      IntStream.range(0, length).forEach(i -> records.write(21));
    }
    int passing = records.size();
    records.writeBytes(new byte[] {21, 3, 3, 0, 2, 1, 0});
    var channel = new EmbeddedChannel(new HalfClose());

    for (ByteBuf all = Unpooled.wrappedBuffer(records.toByteArray()); all.isReadable(); ) {
      channel.writeInbound(
          all.readRetainedSlice(Math.min(all.readableBytes(), 1 + random.nextInt(9))));
    }

    assertThat(
            channel.inboundMessages().stream()
                .mapToInt(bytes -> ((ByteBuf) bytes).readableBytes())
                .sum())
        .isEqualTo(passing);
  }

  /** Returns one file with a new key and its certificate. */
  private Path pair(String name, String kind) throws Exception {
    return Files.writeString(
        folder.resolve(name + ".pem"),
        Child.run(
            Fixtures.program("openssl"),
            "req",
            "-x509",
            "-newkey",
            kind,
            "-nodes",
            "-keyout",
            "-",
            "-subj",
            "/CN=test"));
  }
}
