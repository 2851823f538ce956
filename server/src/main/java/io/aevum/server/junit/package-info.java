/** Gives JUnit Jupiter tests a server: see {@link io.aevum.server.junit.AevumExtension}. It may use the embedding API. */
@NullMarked
package io.aevum.server.junit;

import org.jspecify.annotations.NullMarked;
