package io.aevum.server.internal.rdb;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.structures.LargeString;
import io.aevum.server.internal.structures.Members;
import io.aevum.server.internal.structures.Runs;
import io.aevum.server.internal.structures.Value;
import io.aevum.server.internal.structures.Walk;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One large key on its way into a snapshot, as it was when this was made. Its layout is a queue of parts, most of them
 * {@link Walk}s. What a walk delivers in its turn goes straight to the file, and what it delivers early is set aside.
 *
 * <p>After a failure it encodes nothing, but must still be advanced to its end, which is what ends the walks.
 */
final class SlicedValue implements ValueOutput {
    private final int databaseIndex;
    private final Value value;
    private final SnapshotOutput output;
    private final RdbEncoder direct;
    private final RdbEncoder staged;
    private final ArrayDeque<Part> parts = new ArrayDeque<>();
    /** The part whose bytes belong at the end of the file. It is null until this value's turn has come. */
    private @Nullable Part current;

    /** Takes encoders for the output's {@code main} and {@code staging}. */
    SlicedValue(int databaseIndex, Value value, SnapshotOutput output, RdbEncoder direct, RdbEncoder staged) {
        this.databaseIndex = databaseIndex;
        this.value = value;
        this.output = output;
        this.direct = direct;
        this.staged = staged;
    }

    int databaseIndex() {
        return databaseIndex;
    }

    Value value() {
        return value;
    }

    boolean hasStarted() {
        return current != null;
    }

    /** Writes a little more, and returns whether all has been written. */
    boolean advance() {
        Part part = parts.peek();
        current = part;
        if (part != null && part.advance()) {
            parts.remove();
        }
        return parts.isEmpty();
    }

    @Override
    public void fixed(Consumer<RdbEncoder> layout) {
        Part last = parts.peekLast();
        Part part = last != null && last.walk == null ? last : addPart();
        part.asideFor(0).fill(() -> layout.accept(staged));
    }

    @Override
    public <M> void members(Members<M> members, BiConsumer<RdbEncoder, M> layout) {
        Part part = addPart();
        part.walk = members.beginWalk(member -> part.take(0, layout, member));
    }

    @Override
    public <E> void runs(Runs<E> runs, BiConsumer<RdbEncoder, List<E>> layout) {
        if (runs.count() > 1) {
            addOrdered(runs::beginWalk, layout);
        } else if (runs.count() == 1) {
            fixed(encoder -> layout.accept(encoder, runs.get(0)));
        }
    }

    /** Adds a string, which is too long to be compressed. */
    void string(LargeString string) {
        fixed(encoder -> encoder.length(string.bytes().length()));
        addOrdered(string::beginWalk, (RdbEncoder encoder, List<Slice> pieces) -> pieces.forEach(encoder.out::write));
    }

    private <E> void addOrdered(Function<Runs.Receiver<E>, Walk> beginWalk, BiConsumer<RdbEncoder, List<E>> layout) {
        BiConsumer<RdbEncoder, Supplier<List<E>>> lazily = (encoder, run) -> layout.accept(encoder, run.get());
        Part part = addPart();
        part.isOrdered = true;
        part.walk = beginWalk.apply((number, run) -> part.take(number, lazily, run));
    }

    /** A part is queued before its walk begins, so that no failure can leave a walk that nobody advances. */
    private Part addPart() {
        Part part = new Part();
        parts.add(part);
        return part;
    }

    /** Numbered pieces. If their order does not matter, they all have the number 0. */
    private final class Part {
        private final Map<Integer, SnapshotOutput.Aside> early = new HashMap<>();
        /** Null for fixed bytes, and once it has ended. */
        private @Nullable Walk walk;

        private boolean isOrdered;
        private int nextNumber;

        /** Returns whether the part has all been written. */
        boolean advance() {
            SnapshotOutput.Aside due = output.hasFailed() ? null : early.remove(nextNumber);
            if (due != null) {
                due.moveToMain();
                nextNumber += isOrdered ? 1 : 0;
            } else if (walk != null && walk.advance()) {
                walk = null;
            }
            return walk == null && (early.isEmpty() || output.hasFailed());
        }

        /** It may be called in the middle of a command, which must not suffer for the snapshot's failure. */
        <T> void take(int number, BiConsumer<RdbEncoder, T> layout, T piece) {
            if (output.hasFailed()) {
                return;
            }
            try {
                if (equals(current) && number == nextNumber) {
                    layout.accept(direct, piece);
                    nextNumber += isOrdered ? 1 : 0;
                } else {
                    asideFor(number).fill(() -> layout.accept(staged, piece));
                }
            } catch (OutOfMemoryError | RuntimeException e) {
                output.fail(e);
            }
        }

        SnapshotOutput.Aside asideFor(int number) {
            return early.computeIfAbsent(number, ignored -> output.newAside());
        }
    }
}
