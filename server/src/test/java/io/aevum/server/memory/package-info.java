/** Tests of the byte count, {@code maxmemory} and the heap guard. */
package io.aevum.server.memory;
