/** The event loop, its timers, connections and TLS, and the select back end. */
@SuppressWarnings("module") // The modules that it names are built after this one.
module io.aevum.core {
    requires io.aevum.netty;
    requires jdk.net;
    requires org.jctools.core;
    requires static transitive org.jspecify;

    exports io.aevum.core;
    exports io.aevum.core.spi;
    exports io.aevum.core.internal to
            io.aevum.linux,
            io.aevum.macos,
            io.aevum.server;
    exports io.aevum.core.internal.tls to
            io.aevum.server;
    exports io.aevum.core.internal.unix to
            io.aevum.linux,
            io.aevum.macos;

    uses io.aevum.core.spi.Backend;

    provides io.aevum.core.spi.Backend with
            io.aevum.core.internal.select.SelectBackend;
}
