/** The epoll back end. It may use core, and Netty's epoll binding as bare system calls. */
@NullMarked
package io.aevum.linux.internal;

import org.jspecify.annotations.NullMarked;
