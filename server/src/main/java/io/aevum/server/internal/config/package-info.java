/** The table of settings, their values, and the ways that users give them. It may use {@code bytes}. */
@NullMarked
package io.aevum.server.internal.config;

import org.jspecify.annotations.NullMarked;
