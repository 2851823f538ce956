/**
 * The sockets and pipes of the epoll and kqueue back ends. It may use the system calls in {@code io.aevum.internal.io.netty.channel.unix},
 * once the platform's native library has loaded.
 */
@NullMarked
package io.aevum.core.internal.unix;

import org.jspecify.annotations.NullMarked;
