/** Puts a server together and drives it: main, serverCron and beforeSleep. It may use every other package. */
@NullMarked
package io.aevum.server.internal.wiring;

import org.jspecify.annotations.NullMarked;
