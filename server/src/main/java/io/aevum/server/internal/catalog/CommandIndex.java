package io.aevum.server.internal.catalog;

import io.aevum.server.internal.bytes.Slice;
import java.util.Collection;
import java.util.Collections;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Finds a command by its word in any letter case, without making a string of it. */
final class CommandIndex {
    private static final int LONGEST_WORD = 32;
    private static final int CASE_BIT = 0x20;

    private final SortedMap<String, Command> byWord = new TreeMap<>();
    private @Nullable Slot[] slots = new Slot[16];

    private record Slot(String word, Command command) {}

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
        for (int index = home(word); ; index = (index + 1) & (slots.length - 1)) {
            Slot slot = slots[index];
            if (slot == null) {
                return null;
            }
            if (word.is(slot.word)) {
                return slot.command;
            }
        }
    }

    private void rebuild(int size) {
        slots = new Slot[size];
        byWord.forEach(this::place);
    }

    private void place(String word, Command command) {
        int index = home(Slice.of(word));
        while (slots[index] != null) {
            index = (index + 1) & (slots.length - 1);
        }
        slots[index] = new Slot(word, command);
    }

    private int home(Slice word) {
        int hash = 0;
        for (int i = 0; i < Math.min(word.length(), LONGEST_WORD); i++) {
            hash = hash * 31 + (word.byteAt(i) | CASE_BIT);
        }
        return hash & (slots.length - 1);
    }
}
