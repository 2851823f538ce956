package io.aevum.server.testing;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;

/**
 * Certificates that keytool makes once for each JVM, each in {@code <name>.crt} with its key in {@code <name>.key}: the
 * authority {@code ca}, {@code ec} which it has signed, and {@code rsa} which has signed itself.
 */
public final class Certificates {
    private static final String PASSWORD = "for-tests";
    private static final Path FOLDER;
    private static final KeyStore STORE;

    static {
        try {
            FOLDER = Files.createTempDirectory("aevum-certificates");
            FOLDER.toFile().deleteOnExit();
            generate("ca", "-keyalg", "EC", "-ext", "bc:c");
            generate("ec", "-keyalg", "EC", "-signer", "ca");
            generate("rsa", "-keyalg", "RSA", "-keysize", "2048");
            STORE = KeyStore.getInstance("PKCS12");
            try (InputStream in = Files.newInputStream(file("all.p12"))) {
                STORE.load(in, PASSWORD.toCharArray());
            }
            for (String name : List.of("ca", "ec", "rsa")) {
                export(name);
            }
            List.of(FOLDER.toFile().listFiles()).forEach(file -> file.deleteOnExit());
        } catch (IOException | GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    private Certificates() {}

    public static Path file(String name) {
        return FOLDER.resolve(name);
    }

    /** The settings of a server that shows {@code ec} on a TLS port and trusts {@code ca}, and then the given ones. */
    public static Map<String, String> settings(int tlsPort, String... namesAndValues) {
        Map<String, String> settings = new LinkedHashMap<>();
        settings.put("tls-port", Integer.toString(tlsPort));
        settings.put("tls-cert-file", file("ec.crt").toString());
        settings.put("tls-key-file", file("ec.key").toString());
        settings.put("tls-ca-cert-file", file("ca.crt").toString());
        settings.putAll(RunningServer.settings(namesAndValues));
        return settings;
    }

    /** A client's context that trusts all three, and has the named certificate, or none if the name is empty. */
    public static SSLContext client(String name) {
        try {
            KeyManager[] keys = new KeyManager[0];
            if (!name.isEmpty()) {
                KeyStore own = KeyStore.getInstance("JKS");
                own.load(null, null);
                char[] password = PASSWORD.toCharArray();
                own.setKeyEntry(name, STORE.getKey(name, password), password, STORE.getCertificateChain(name));
                KeyManagerFactory factory = KeyManagerFactory.getInstance("SunX509");
                factory.init(own, password);
                keys = factory.getKeyManagers();
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
            trust.init(STORE);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(keys, trust.getTrustManagers(), null);
            return context;
        } catch (IOException | GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /** TLS with the certificate {@code ec} over a connected socket. The handshake has not begun. */
    public static SSLSocket secure(Socket socket) {
        try {
            return (SSLSocket)
                    client("ec").getSocketFactory().createSocket(socket, "127.0.0.1", socket.getPort(), true);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void generate(String name, String... options) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
        command.addAll(List.of("-J-XX:TieredStopAtLevel=1", "-genkeypair", "-alias", name, "-dname", "CN=" + name));
        command.addAll(List.of("-keystore", file("all.p12").toString(), "-storepass", PASSWORD));
        command.addAll(List.of("-startdate", "-1d", "-validity", "7", "-ext", "san=ip:127.0.0.1"));
        command.addAll(List.of(options));
        Program.Result result = Program.run(new ProcessBuilder(command));
        if (result.exitCode() != 0) {
            throw new IllegalStateException("keytool failed: " + result);
        }
    }

    private static void export(String name) throws IOException, GeneralSecurityException {
        StringBuilder chain = new StringBuilder();
        for (Certificate certificate : STORE.getCertificateChain(name)) {
            chain.append(pem("CERTIFICATE", certificate.getEncoded()));
        }
        Files.writeString(file(name + ".crt"), chain);
        byte[] key = STORE.getKey(name, PASSWORD.toCharArray()).getEncoded();
        Files.writeString(file(name + ".key"), pem("PRIVATE KEY", key));
    }

    private static String pem(String label, byte[] encoded) {
        String body = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(encoded);
        return "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n";
    }
}
