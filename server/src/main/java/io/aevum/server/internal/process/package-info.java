/**
 * What a server shows its host process and operating system: logs and the pid file. It may use {@code config} and
 * {@code bytes}.
 */
@NullMarked
package io.aevum.server.internal.process;

import org.jspecify.annotations.NullMarked;
