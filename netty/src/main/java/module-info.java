/** Aevum's own copy of Netty. The build makes its classes, and only Aevum's modules can see them. */
@SuppressWarnings("module") // The modules that it names are built after this one.
module io.aevum.netty {
    requires java.logging;
    requires jdk.unsupported;
    requires static jdk.jfr;

    exports io.aevum.internal.io.netty.channel to
            io.aevum.core,
            io.aevum.linux,
            io.aevum.macos;
    exports io.aevum.internal.io.netty.channel.epoll to
            io.aevum.linux;
    exports io.aevum.internal.io.netty.channel.kqueue to
            io.aevum.macos;
    exports io.aevum.internal.io.netty.channel.unix to
            io.aevum.core,
            io.aevum.linux,
            io.aevum.macos;
    exports io.aevum.internal.io.netty.util to
            io.aevum.server;
    exports io.aevum.internal.io.netty.util.internal to
            io.aevum.core;

    opens io.aevum.internal.io.netty.channel.epoll to
            io.aevum.linux;
    opens io.aevum.internal.io.netty.channel.kqueue to
            io.aevum.macos;
}
