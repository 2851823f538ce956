/** The kqueue back end. It may use core, and Netty's kqueue library for system calls only. */
@NullMarked
package io.aevum.macos.internal;

import org.jspecify.annotations.NullMarked;
