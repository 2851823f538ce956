package io.aevum.server.internal.lua;

import java.util.ArrayDeque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a script within a share of the heap. The JVM's collector does not say whose garbage it finds, so each
 * allocation is charged in advance, and when the charges reach the limit, what the script can still reach is counted.
 */
public final class HeapBudget {
    private final long limit;
    private final Consumer<Consumer<@Nullable Object>> roots;
    private long estimate;
    private long codeBytes;
    private int counts;

    HeapBudget(long limit, Consumer<Consumer<@Nullable Object>> roots) {
        this.limit = limit;
        this.roots = roots;
    }

    static LuaError exhausted() {
        return new LuaError("not enough memory");
    }

    /** Forgets the charges of a script that has ended. */
    void reset() {
        estimate = 0;
    }

    /**
     * Charges an allocation in advance. It fails unless a quarter of the limit is free after measuring, because a
     * script near its limit would otherwise spend all its time being measured.
     */
    void charge(long bytes) {
        estimate += bytes;
        if (estimate > limit) {
            estimate = count() + bytes;
            if (estimate > limit - limit / 4) {
                estimate -= bytes;
                throw exhausted();
            }
        }
    }

    /** No root leads to code that is still being compiled, so that has a tally of its own. */
    public void chargeCode(long bytes) {
        codeBytes += bytes;
        if (codeBytes > limit / 2) {
            throw exhausted();
        }
    }

    void beginCompiling() {
        codeBytes = 0;
    }

    /** The bytes that can be reached. */
    long count() {
        int number = ++counts;
        ArrayDeque<Collectable> unvisited = new ArrayDeque<>();
        Consumer<@Nullable Object> visitor = value -> {
            if (value instanceof Collectable collectable && collectable.mark(number)) {
                unvisited.push(collectable);
            }
        };
        roots.accept(visitor);
        long bytes = 0;
        for (Collectable next = unvisited.poll(); next != null; next = unvisited.poll()) {
            bytes += next.footprint();
            next.forEachReference(visitor);
        }
        return bytes;
    }
}
