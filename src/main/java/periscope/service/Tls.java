package periscope.service;

import static java.util.Objects.requireNonNull;

import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.SignatureException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.PKCS8EncodedKeySpec;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.config.ConfigurationException;
import periscope.formats.arrays.Text;

/**
 * Reads a server's certificate chain and key, and makes sure at the start that they belong
 * together.
 */
public final class Tls {
  private static final Logger LOG = LoggerFactory.getLogger(Tls.class);
  private static final int MOST_BYTES = 1 << 20;
  private static final Pattern BLOCK = Pattern.compile("-----BEGIN ([A-Z0-9 ]{1,40})-----([^-]*+)");

  /** A signature for each kind of key that TLS can use. */
  private static final Map<String, String> SIGNATURES =
      Map.of("RSA", "SHA256withRSA", "EC", "SHA256withECDSA", "EdDSA", "EdDSA");

  private Tls() {}

  /**
   * Takes two PEM files, which may be one. The key is RSA, EC, Ed25519 or Ed448, in unencrypted
   * PKCS #8.
   */
  public static SslContext forServer(Path certificateFile, Path keyFile) {
    try {
      List<X509Certificate> chain = chain(certificateFile);
      PrivateKey key = key(keyFile);
      if (!belongTogether(key, chain.get(0))) {
        throw new ConfigurationException(
            "the key in "
                + keyFile
                + " does not belong to the first certificate in "
                + certificateFile
                + ", so no client could connect");
      }
      if (chain.get(0).getNotAfter().toInstant().isBefore(Instant.now())) {
        LOG.warn(
            "The certificate in {} expired at {}",
            certificateFile,
            chain.get(0).getNotAfter().toInstant());
      }
      return SslContextBuilder.forServer(key, chain).build();
    } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
      throw new ConfigurationException(
          "cannot use "
              + certificateFile
              + " and "
              + keyFile
              + " for TLS: "
              + e.getMessage()
              + (e instanceof NoSuchFileException ? ": no such file" : ""));
    }
  }

  private static List<X509Certificate> chain(Path file)
      throws IOException, GeneralSecurityException {
    var chain = new ArrayList<X509Certificate>();
    for (byte[] block : blocks(file, "CERTIFICATE")) {
      chain.add(
          (X509Certificate)
              CertificateFactory.getInstance("X.509")
                  .generateCertificate(new ByteArrayInputStream(block)));
    }
    if (chain.isEmpty()) {
      throw new ConfigurationException(file + " holds no certificate in PEM");
    }
    return chain;
  }

  private static PrivateKey key(Path file) throws IOException, GeneralSecurityException {
    for (byte[] block : blocks(file, "PRIVATE KEY")) {
      for (String kind : SIGNATURES.keySet()) {
        try {
          return KeyFactory.getInstance(kind).generatePrivate(new PKCS8EncodedKeySpec(block));
        } catch (InvalidKeySpecException expected) {
          // It is of another kind.
        }
      }
    }
    throw new ConfigurationException(
        file
            + " holds no RSA, EC or EdDSA key in unencrypted PKCS #8; convert it with openssl pkcs8 -topk8 -nocrypt");
  }

  private static boolean belongTogether(PrivateKey key, X509Certificate certificate)
      throws GeneralSecurityException {
    Signature signature = Signature.getInstance(requireNonNull(SIGNATURES.get(key.getAlgorithm())));
    signature.initSign(key);
    signature.update(certificate.getEncoded());
    byte[] signed = signature.sign();
    try {
      signature.initVerify(certificate.getPublicKey());
      signature.update(certificate.getEncoded());
      return signature.verify(signed);
    } catch (InvalidKeyException | SignatureException otherKindOrSize) {
      return false;
    }
  }

  private static List<byte[]> blocks(Path file, String label) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return BLOCK
          .matcher(Text.decode(in.readNBytes(MOST_BYTES)))
          .results()
          .filter(block -> block.group(1).equals(label))
          .map(block -> Base64.getMimeDecoder().decode(block.group(2)))
          .toList();
    }
  }
}
