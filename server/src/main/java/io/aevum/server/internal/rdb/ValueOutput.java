package io.aevum.server.internal.rdb;

import io.aevum.server.internal.structures.Members;
import io.aevum.server.internal.structures.Runs;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Takes the parts of a value's layout, in order. The same description of a layout thus serves to write a value at once
 * and to write it in slices while it changes. In the second case a layout of members or runs is called later, so it
 * must use nothing but its arguments and constants.
 */
interface ValueOutput {
    /** Adds bytes that are written during the call. */
    void fixed(Consumer<RdbEncoder> layout);

    /** Adds each member of a collection, in any order. */
    <M> void members(Members<M> members, BiConsumer<RdbEncoder, M> layout);

    /** Adds each run, in order. */
    <E> void runs(Runs<E> runs, BiConsumer<RdbEncoder, List<E>> layout);

    /** Writes each part as it comes. */
    record AtOnce(RdbEncoder encoder) implements ValueOutput {
        @Override
        public void fixed(Consumer<RdbEncoder> layout) {
            layout.accept(encoder);
        }

        @Override
        public <M> void members(Members<M> members, BiConsumer<RdbEncoder, M> layout) {
            members.forEach(member -> layout.accept(encoder, member));
        }

        @Override
        public <E> void runs(Runs<E> runs, BiConsumer<RdbEncoder, List<E>> layout) {
            for (int number = 0; number < runs.count(); number++) {
                layout.accept(encoder, runs.get(number));
            }
        }
    }
}
