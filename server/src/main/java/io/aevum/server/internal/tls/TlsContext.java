package io.aevum.server.internal.tls;

import io.aevum.core.Stream;
import io.aevum.core.internal.tls.EngineStream;
import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.bytes.Words;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Setting;
import io.aevum.server.internal.config.Settings;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** The TLS settings and their files as they were when loaded. It never changes, so any thread may use it. */
public final class TlsContext {
    /** The settings that a context is made from. */
    public static final List<Setting<?>> SETTINGS = List.of(
            Settings.TLS_CERT_FILE,
            Settings.TLS_KEY_FILE,
            Settings.TLS_KEY_FILE_PASS,
            Settings.TLS_CLIENT_CERT_FILE,
            Settings.TLS_CLIENT_KEY_FILE,
            Settings.TLS_CLIENT_KEY_FILE_PASS,
            Settings.TLS_CA_CERT_FILE,
            Settings.TLS_CA_CERT_DIR,
            Settings.TLS_AUTH_CLIENTS,
            Settings.TLS_PROTOCOLS,
            Settings.TLS_CIPHERSUITES,
            Settings.TLS_PREFER_SERVER_CIPHERS);

    private static final List<String> PROTOCOLS = List.of("TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3");

    /** OpenSSL trusts only the files of a folder that are named for their subject's hash, and so must we. */
    private static final Pattern HASHED_NAME = Pattern.compile("[0-9a-f]{8}\\.\\d+");

    private final SSLContext context;
    private final SSLParameters parameters;
    private final boolean isClient;
    private final System.Logger log;

    private TlsContext(SSLContext context, SSLParameters parameters, boolean isClient, System.Logger log) {
        this.isClient = isClient;
        this.context = context;
        this.parameters = parameters;
        this.log = log;
    }

    /**
     * Reads the files that the settings name, for accepted connections.
     *
     * @throws IOException with one line that names the setting, the file and the cause
     */
    public static TlsContext load(Config config, System.Logger log) throws IOException {
        return create(config, serverIdentity(config, Settings.TLS_PORT), false, log);
    }

    /** Like {@link #load}, for a replica's connection. As in Redis, the primary's name is not checked. */
    public static TlsContext loadForDialling(Config config, System.Logger log) throws IOException {
        Identity identity = config.get(Settings.TLS_CLIENT_CERT_FILE).isEmpty()
                ? serverIdentity(config, Settings.TLS_REPLICATION)
                : new Identity(
                        requiredFile(config, Settings.TLS_CLIENT_CERT_FILE, Settings.TLS_REPLICATION),
                        requiredFile(config, Settings.TLS_CLIENT_KEY_FILE, Settings.TLS_CLIENT_CERT_FILE),
                        Text.decode(config.get(Settings.TLS_CLIENT_KEY_FILE_PASS)));
        return create(config, identity, true, log);
    }

    private static Identity serverIdentity(Config config, Setting<?> user) throws IOException {
        return new Identity(
                requiredFile(config, Settings.TLS_CERT_FILE, user),
                requiredFile(config, Settings.TLS_KEY_FILE, user),
                Text.decode(config.get(Settings.TLS_KEY_FILE_PASS)));
    }

    private static TlsContext create(Config config, Identity identity, boolean isClient, System.Logger log)
            throws IOException {
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(new KeyManager[] {identity}, trust(config, isClient), null);
            return new TlsContext(context, parameters(config, context), isClient, log);
        } catch (GeneralSecurityException e) {
            throw new IOException("cannot set up TLS: " + e.getMessage(), e);
        }
    }

    /** TLS on a connected socket. No work is done until it is first read or written. */
    public Stream wrap(Stream socket) {
        return new EngineStream(socket, isClient, this::newEngine, this::logFailure);
    }

    private SSLEngine newEngine() {
        SSLEngine engine = context.createSSLEngine();
        engine.setUseClientMode(isClient);
        engine.setSSLParameters(parameters);
        return engine;
    }

    /** Anyone who can connect can cause this, so it is logged only on request. */
    private void logFailure(SSLException failure) {
        log.log(Level.DEBUG, Text.oneLine(String.valueOf(failure.getMessage())));
    }

    private static PemFile requiredFile(Config config, Setting<String> setting, Setting<?> user) throws IOException {
        Path path = path(config, setting);
        if (path == null) {
            throw new IOException(user.name() + " needs a " + setting.name());
        }
        return new PemFile(setting.name(), path);
    }

    private static @Nullable Path path(Config config, Setting<String> setting) throws IOException {
        try {
            return config.path(setting);
        } catch (InvalidPathException e) {
            throw new IOException("cannot use " + setting.name() + ": " + e.getReason(), e);
        }
    }

    /** Only the configured authorities are trusted, never those that the JVM comes with. */
    private static TrustManager[] trust(Config config, boolean isClient) throws IOException, GeneralSecurityException {
        List<X509Certificate> authorities = authorities(config);
        if (authorities.isEmpty()) {
            if (isClient) {
                throw new IOException("tls-replication needs a tls-ca-cert-file or tls-ca-cert-dir");
            }
            if (!config.get(Settings.TLS_AUTH_CLIENTS).equals("no")) {
                throw new IOException("tls-auth-clients needs a tls-ca-cert-file or tls-ca-cert-dir, unless it is no");
            }
            return new TrustManager[0];
        }
        KeyStore store = KeyStore.getInstance("PKCS12");
        store.load(null, null);
        for (X509Certificate authority : authorities) {
            store.setCertificateEntry(Integer.toString(store.size()), authority);
        }
        TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
        factory.init(store);
        return factory.getTrustManagers();
    }

    private static List<X509Certificate> authorities(Config config) throws IOException {
        List<X509Certificate> authorities = new ArrayList<>();
        Path file = path(config, Settings.TLS_CA_CERT_FILE);
        if (file != null) {
            authorities.addAll(new PemFile(Settings.TLS_CA_CERT_FILE.name(), file).certificates());
        }
        Path folder = path(config, Settings.TLS_CA_CERT_DIR);
        if (folder != null) {
            for (Path entry : hashedFiles(folder)) {
                authorities.addAll(new PemFile(Settings.TLS_CA_CERT_DIR.name(), entry).certificates());
            }
            if (authorities.isEmpty()) {
                String cause = "it holds no certificate under a hashed name; run openssl rehash on it";
                throw PemFile.problem(Settings.TLS_CA_CERT_DIR.name(), folder, cause);
            }
        }
        return authorities;
    }

    private static List<Path> hashedFiles(Path folder) throws IOException {
        List<Path> files = new ArrayList<>();
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
            for (Path entry : entries) {
                if (HASHED_NAME.matcher(String.valueOf(entry.getFileName())).matches() && Files.exists(entry)) {
                    files.add(entry);
                }
            }
        } catch (IOException e) {
            throw PemFile.problem(Settings.TLS_CA_CERT_DIR.name(), folder, PemFile.reason(e));
        }
        return files;
    }

    private static SSLParameters parameters(Config config, SSLContext context) throws IOException {
        SSLEngine model = context.createSSLEngine();
        model.setUseClientMode(false);
        SSLParameters parameters = model.getSSLParameters();
        parameters.setProtocols(protocols(config.get(Settings.TLS_PROTOCOLS), parameters.getProtocols()));
        parameters.setCipherSuites(suites(config.get(Settings.TLS_CIPHERSUITES), parameters.getCipherSuites()));
        parameters.setUseCipherSuitesOrder(config.get(Settings.TLS_PREFER_SERVER_CIPHERS));
        String authentication = config.get(Settings.TLS_AUTH_CLIENTS);
        if (authentication.equals("yes")) {
            parameters.setNeedClientAuth(true);
        } else {
            parameters.setWantClientAuth(authentication.equals("optional"));
        }
        return parameters;
    }

    private static String[] protocols(String setting, String[] allowed) throws IOException {
        List<String> asked = List.of((setting.isBlank() ? "TLSv1.2 TLSv1.3" : setting.strip()).split(" +"));
        for (String name : asked) {
            if (PROTOCOLS.stream().noneMatch(name::equalsIgnoreCase)) {
                throw new IOException("tls-protocols has " + Words.quote(name) + ", which is none of " + PROTOCOLS);
            }
        }
        String[] chosen = Arrays.stream(allowed)
                .filter(protocol -> asked.stream().anyMatch(protocol::equalsIgnoreCase))
                .toArray(String[]::new);
        if (chosen.length == 0) {
            throw new IOException("tls-protocols has none that this JVM allows: " + String.join(" ", allowed));
        }
        return chosen;
    }

    /** As in OpenSSL, the setting is about TLS 1.3 alone, whose suites are those without a key exchange in the name. */
    private static String[] suites(String setting, String[] allowed) throws IOException {
        if (setting.isBlank()) {
            return allowed;
        }
        List<String> modern = Arrays.stream(allowed)
                .filter(suite -> !suite.contains("_WITH_") && !suite.endsWith("_SCSV"))
                .toList();
        List<String> chosen = new ArrayList<>(List.of(setting.strip().split(" *: *", -1)));
        for (String name : chosen) {
            if (!modern.contains(name)) {
                throw new IOException("tls-ciphersuites has " + Words.quote(name) + ", which is none of " + modern);
            }
        }
        Arrays.stream(allowed).filter(suite -> !modern.contains(suite)).forEach(chosen::add);
        return chosen.toArray(String[]::new);
    }
}
