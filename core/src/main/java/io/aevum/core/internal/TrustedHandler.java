package io.aevum.core.internal;

import io.aevum.core.ConnectionHandler;

/**
 * A handler of Aevum's own server, which accounts for each client's memory and decides when a reply may leave. Its
 * connection leaves out what protects other handlers:
 *
 * <ul>
 *   <li>Input comes in the loop's shared buffer. The handler moves only the position, and keeps no reference.
 *   <li>It is called once for each read, and again only after {@code resumeReading}. Reading goes on meanwhile.
 *   <li>The connection closes as soon as its output has gone or a write has failed, without waiting for the peer.
 *   <li>Closing the loop sends nothing, and {@code onOpen} is not called.
 * </ul>
 */
public interface TrustedHandler extends ConnectionHandler {}
