/** The table of settings, their formats, and one server's values for them. It may use {@code bytes}. */
@NullMarked
package io.aevum.server.internal.config;

import org.jspecify.annotations.NullMarked;
