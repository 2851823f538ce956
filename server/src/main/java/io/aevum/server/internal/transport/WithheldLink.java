package io.aevum.server.internal.transport;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Stands in for a link during a transaction that runs a script. A slow script lets the loop take turns, and they must
 * not send the replies to the commands before it: those are logged only when the transaction ends.
 */
public final class WithheldLink implements Link {
    private final Link link;
    private final List<Runnable> steps = new ArrayList<>();

    public WithheldLink(Link link) {
        this.link = link;
    }

    /** Passes on what was held back, and returns the real link. */
    public Link release() {
        steps.forEach(Runnable::run);
        return link;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        byte[] copy = Arrays.copyOfRange(bytes, offset, offset + length);
        steps.add(() -> link.write(copy, 0, length));
    }

    @Override
    public void writeShared(byte[] bytes, int offset, int length) {
        steps.add(() -> link.writeShared(bytes, offset, length));
    }

    @Override
    public void resume() {
        link.resume();
    }

    @Override
    public void enableNagle() {
        link.enableNagle();
    }

    @Override
    public void closeAfterFlush() {
        steps.add(link::closeAfterFlush);
    }

    @Override
    public void close(boolean flush) {
        steps.clear();
        link.close(flush);
    }
}
