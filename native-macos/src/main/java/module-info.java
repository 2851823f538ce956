/** The kqueue back end. It has no API: the event loop finds it as a service. */
module io.aevum.macos {
    requires io.aevum.core;
    requires io.aevum.netty;

    provides io.aevum.core.spi.Backend with
            io.aevum.macos.internal.KqueueBackend;
}
