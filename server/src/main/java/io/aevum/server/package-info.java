/** Runs the server inside a JVM program: see {@link io.aevum.server.AevumServer}. It may use the wiring and config. */
@NullMarked
package io.aevum.server;

import org.jspecify.annotations.NullMarked;
