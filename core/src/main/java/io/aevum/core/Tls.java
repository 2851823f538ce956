package io.aevum.core;

import io.aevum.core.internal.tls.EngineStream;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SNIServerName;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;

/**
 * Layers TLS on sockets, with the keys and trust of an {@link SSLContext}. It never changes, so any thread may use it.
 * Handshakes run on the thread that reads the stream.
 */
public final class Tls {
    private static final Pattern IP_ADDRESS = Pattern.compile("[0-9.]+|.*:.*");

    private final SSLContext context;
    private final Consumer<SSLParameters> settings;

    private Tls(SSLContext context, Consumer<SSLParameters> settings) {
        this.context = context;
        this.settings = settings;
    }

    /** TLS with the context's own protocols and cipher suites. */
    public static Tls of(SSLContext context) {
        return new Tls(Objects.requireNonNull(context, "context"), parameters -> {});
    }

    /** With the protocols to offer or accept through ALPN, the most wanted first. */
    public Tls withApplicationProtocols(String... protocols) {
        String[] copy = protocols.clone();
        new SSLParameters().setApplicationProtocols(copy); // Refuses an empty name now, not in each handshake.
        return withParameters(parameters -> parameters.setApplicationProtocols(copy));
    }

    /**
     * With a change to each connection's parameters, made after all others. It can ask clients for certificates, choose
     * versions, or stop the check of host names with {@code setEndpointIdentificationAlgorithm("")}.
     */
    public Tls withParameters(Consumer<SSLParameters> change) {
        return new Tls(context, settings.andThen(change));
    }

    /** The server's end of TLS on a socket. The context's key manager chooses the certificate, and may go by SNI. */
    public TlsStream server(Stream socket) {
        return new EngineStream(socket, false, this::newServerEngine, failure -> {});
    }

    /**
     * The client's end of TLS on a socket, which may still be connecting.
     *
     * @param host the name or IP address that the server's certificate must be for; a name is also sent through SNI
     * @param port with the host, the key under which a session is kept to be resumed
     */
    public TlsStream client(Stream socket, String host, int port) {
        String name = host.endsWith(".") ? host.substring(0, host.length() - 1) : host;
        if (name.isEmpty()) {
            throw new IllegalArgumentException("a TLS client needs the server's name, to check its certificate");
        }
        return new EngineStream(socket, true, () -> newClientEngine(name, port), failure -> {});
    }

    private SSLEngine newServerEngine() {
        SSLEngine engine = context.createSSLEngine();
        engine.setUseClientMode(false);
        return configured(engine, engine.getSSLParameters());
    }

    private SSLEngine newClientEngine(String host, int port) {
        SSLEngine engine = context.createSSLEngine(host, port);
        engine.setUseClientMode(true);
        SSLParameters parameters = engine.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        parameters.setServerNames(serverNames(host));
        return configured(engine, parameters);
    }

    private SSLEngine configured(SSLEngine engine, SSLParameters parameters) {
        settings.accept(parameters);
        engine.setSSLParameters(parameters);
        return engine;
    }

    /** By itself the JDK sends only a name that has a dot. */
    private static List<SNIServerName> serverNames(String host) {
        try {
            return IP_ADDRESS.matcher(host).matches() ? List.of() : List.of(new SNIHostName(host));
        } catch (IllegalArgumentException notAllowedInSni) {
            return List.of();
        }
    }
}
