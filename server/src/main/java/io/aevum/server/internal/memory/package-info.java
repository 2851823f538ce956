/**
 * The allocator: long-lived pages, divided into blocks that are freed explicitly. It knows nothing of Redis, and may
 * use only the JDK.
 */
@NullMarked
package io.aevum.server.internal.memory;

import org.jspecify.annotations.NullMarked;
