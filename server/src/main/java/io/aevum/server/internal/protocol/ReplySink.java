package io.aevum.server.internal.protocol;

/** Where one client's encoded replies go. */
public interface ReplySink {
    /** Takes bytes that are valid only during the call. */
    void write(byte[] bytes, int offset, int length);

    /** Takes bytes that will never change, and so need no copy. */
    void writeShared(byte[] bytes, int offset, int length);

    /** Hears of each error reply, for the statistics. */
    void onError(String message);
}
