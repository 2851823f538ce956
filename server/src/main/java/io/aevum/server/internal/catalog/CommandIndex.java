package io.aevum.server.internal.catalog;

import io.aevum.server.internal.bytes.ShortWords;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Text;
import java.util.Collection;
import java.util.Collections;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Finds a command by its word in any letter case, without making a string of it. */
final class CommandIndex {
    /** The bit by which a letter's two cases differ, in each of eight bytes. */
    private static final long CASE_BITS = 0x2020202020202020L;

    private static final long HASH_MULTIPLIER = 0x9E3779B97F4A7C15L;

    private final SortedMap<String, Command> byWord = new TreeMap<>();
    private @Nullable Slot[] slots = new Slot[16];

    /**
     * A word with its first eight bytes as a number, which is all that most words need to be compared by.
     *
     * @param start those bytes in lower case
     * @param caseBits the case bit of each of those bytes that is a letter
     */
    private record Slot(String word, int length, long start, long caseBits, Command command) {
        static Slot of(String word, Command command) {
            long start = 0;
            long caseBits = 0;
            for (int i = 0; i < Math.min(word.length(), Long.BYTES); i++) {
                long character = Text.lowerCase(word.charAt(i));
                start |= character << (Byte.SIZE * i);
                caseBits |= character >= 'a' && character <= 'z' ? CASE_BITS & (0xffL << (Byte.SIZE * i)) : 0;
            }
            return new Slot(word, word.length(), start, caseBits, command);
        }

        boolean matches(Slice other, long otherStart) {
            return (otherStart | caseBits) == start
                    && other.length() == length
                    && (length <= Long.BYTES || other.is(word));
        }
    }

    Collection<Command> all() {
        return Collections.unmodifiableCollection(byWord.values());
    }

    void add(Command command) {
        add(command.word(), command);
    }

    void add(String word, Command command) {
        if (byWord.put(word, command) != null) {
            throw new IllegalStateException(command.name() + " is declared twice");
        }
        if (byWord.size() * 4 <= slots.length) {
            place(word, command);
        } else {
            rebuild(slots.length * 4);
        }
    }

    void remove(Command command) {
        byWord.values().remove(command);
        rebuild(slots.length);
    }

    @Nullable
    Command find(Slice word) {
        long start = ShortWords.read(word.array(), word.offset(), Math.min(word.length(), Long.BYTES));
        for (int index = home(start); ; index = (index + 1) & (slots.length - 1)) {
            Slot slot = slots[index];
            if (slot == null) {
                return null;
            }
            if (slot.matches(word, start)) {
                return slot.command;
            }
        }
    }

    private void rebuild(int size) {
        slots = new Slot[size];
        byWord.forEach(this::place);
    }

    private void place(String word, Command command) {
        Slot slot = Slot.of(word, command);
        int index = home(slot.start);
        while (slots[index] != null) {
            index = (index + 1) & (slots.length - 1);
        }
        slots[index] = slot;
    }

    private int home(long start) {
        return (int) (((start | CASE_BITS) * HASH_MULTIPLIER) >>> Long.numberOfLeadingZeros(slots.length - 1));
    }
}
