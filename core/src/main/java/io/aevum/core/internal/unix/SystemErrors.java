package io.aevum.core.internal.unix;

import io.aevum.internal.io.netty.channel.ChannelException;
import io.aevum.internal.io.netty.channel.unix.Errors;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.SocketException;
import java.nio.channels.NotYetConnectedException;

/** Turns what Netty's system calls throw, checked or not, into an {@link IOException} in the system's own words. */
public final class SystemErrors {
    private SystemErrors() {}

    /** The readable form of a failed call. A runtime exception that is no such failure is thrown on. */
    public static IOException translate(Exception failure) {
        if (failure instanceof ChannelException && failure.getCause() instanceof IOException cause) {
            return translate(cause);
        }
        IOException readable;
        if (failure instanceof ChannelException || failure instanceof Errors.NativeIoException) {
            readable = new SocketException(reason(failure));
        } else if (failure instanceof ConnectException) {
            readable = new ConnectException(reason(failure));
        } else if (failure instanceof NoRouteToHostException) {
            readable = new NoRouteToHostException("No route to host");
        } else if (failure instanceof FileNotFoundException) {
            readable = new SocketException("No such file or directory");
        } else if (failure instanceof NotYetConnectedException) {
            readable = new SocketException("Socket is not connected");
        } else if (failure instanceof IOException plain) {
            return plain;
        } else {
            throw (RuntimeException) failure;
        }
        readable.initCause(failure);
        return readable;
    }

    /** Netty writes "bind(..) failed with error(-98): Address already in use". */
    private static String reason(Exception failure) {
        String message = String.valueOf(failure.getMessage());
        return message.substring(message.lastIndexOf(':') + 1).strip();
    }
}
