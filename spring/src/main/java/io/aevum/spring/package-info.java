/**
 * Gives a Spring test a server: see {@link io.aevum.spring.EmbeddedAevum}. It may use the embedding API and the Spring
 * Framework. It knows Spring Boot and the Redis clients by name only, so that one jar serves all their versions.
 */
@NullMarked
package io.aevum.spring;

import org.jspecify.annotations.NullMarked;
