/** What the embedding API promises to its host program. */
package io.aevum.server.embedding;
