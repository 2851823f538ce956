/**
 * Reads settings from config files and the command line, and writes them back for CONFIG REWRITE. It may use
 * {@code config} and {@code bytes}.
 */
@NullMarked
package io.aevum.server.internal.config.files;

import org.jspecify.annotations.NullMarked;
