/**
 * Reads, plays and records the transcripts that docs/testing.md describes.
 *
 * <p>{@code bin/record-transcripts} compiles all but the tests here without Maven, so they use nothing but the JDK.
 */
package io.aevum.server.transcript;
