package io.aevum.core;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** Two self-signed certificates that keytool makes once for each JVM: for localhost and 127.0.0.1, and for other.test. */
final class TestCertificates {
    /** The tag of tests that start programs, which an emulated JVM cannot. */
    static final String STARTS_PROGRAMS = "starts-programs";

    /** It trusts both, and shows the one that the client names. */
    static final SSLContext CONTEXT;

    /** The certificate for localhost, and its key. */
    static final Path PEM;

    private static final String PASSWORD = "for-tests";

    static {
        try {
            Path folder = Files.createTempDirectory("aevum-certificates");
            Path file = folder.resolve("all.p12");
            PEM = folder.resolve("localhost.pem");
            List.of(folder, file, PEM).forEach(path -> path.toFile().deleteOnExit());
            generate(file, "localhost", "san=dns:localhost,ip:127.0.0.1");
            generate(file, "other.test", "san=dns:other.test");
            KeyStore store = KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray());
            byte[] key = store.getKey("localhost", PASSWORD.toCharArray()).getEncoded();
            Files.writeString(
                    PEM, pem("CERTIFICATE", store.getCertificate("localhost").getEncoded()) + pem("PRIVATE KEY", key));
            CONTEXT = contextOf(store);
        } catch (IOException | GeneralSecurityException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    private TestCertificates() {}

    private static SSLContext contextOf(KeyStore store) throws IOException, GeneralSecurityException {
        // In this kind of store a key is quick to unlock, which the key manager does in each handshake.
        KeyStore quick = KeyStore.getInstance("JKS");
        quick.load(null, null);
        char[] password = PASSWORD.toCharArray();
        for (String name : List.of("localhost", "other.test")) {
            quick.setKeyEntry(name, store.getKey(name, password), password, store.getCertificateChain(name));
        }
        KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
        keys.init(quick, password);
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(quick);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
        return context;
    }

    private static void generate(Path store, String name, String names) throws IOException, InterruptedException {
        ProcessBuilder keytool = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString(), "-J-XX:TieredStopAtLevel=1");
        keytool.command().addAll(List.of("-genkeypair", "-keyalg", "EC", "-groupname", "secp256r1"));
        keytool.command().addAll(List.of("-alias", name, "-dname", "CN=" + name, "-ext", names));
        keytool.command().addAll(List.of("-keystore", store.toString(), "-storepass", PASSWORD, "-startdate", "-1d"));
        Process process = keytool.redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes());
        assertThat(process.waitFor()).as(output).isZero();
    }

    private static String pem(String label, byte[] encoded) {
        String body = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(encoded);
        return "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n";
    }
}
