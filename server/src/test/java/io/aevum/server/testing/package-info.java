/**
 * What the server's tests share: an embedded server, a raw client, the oracle and a clock.
 *
 * <p>{@code bin/record-transcripts} compiles {@code Oracle}, {@code RespClient} and what they use without Maven, so
 * those use nothing but the JDK.
 */
package io.aevum.server.testing;
