/** A Redis-compatible server that runs inside a JVM program, and its JUnit extension. */
module io.aevum.server {
    requires com.ning.compress.lzf;
    requires io.aevum.core;
    requires io.aevum.netty;
    requires java.logging;
    requires jdk.management;
    requires jdk.unsupported;
    requires org.jctools.core;
    requires static org.junit.jupiter.api;

    exports io.aevum.server;
    exports io.aevum.server.junit;
}
