package io.aevum.server.internal.protocol;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.memory.SpareArrays;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * A command's name and arguments, to be read by index or, for options, with a cursor.
 *
 * <p>The arguments are usually views of the loop's read buffer, and both they and the request are reused for the next
 * one. Whoever needs a request after its handler returns takes a {@link #copy}.
 */
public final class Request {
    /** What an argument costs beside its bytes: a slice, an array's header and a reference. */
    private static final int ARGUMENT_OVERHEAD = 56;

    /** About what RESP puts around an argument, and what a collection needs beside an element. */
    private static final int FRAMING = 16;

    private static final int INITIAL_CAPACITY = 8;
    private static final int RETAINED_CAPACITY = 256;

    private Slice[] arguments;
    private int count;
    private int cursor;
    private boolean reused;
    private boolean kept;

    /** Makes an empty one. */
    public Request() {
        arguments = new Slice[INITIAL_CAPACITY];
    }

    private Request(Slice[] words) {
        arguments = words;
        count = words.length;
    }

    /** A request of these very slices. */
    public static Request of(List<Slice> words) {
        return new Request(words.toArray(new Slice[0]));
    }

    /** Like {@link #of(List)}, and takes over the array. */
    public static Request adopting(Slice[] words) {
        return new Request(words);
    }

    /** The number of words, the command's name included. */
    public int count() {
        return count;
    }

    /** The word at an index below {@link #count}; the command's name is at 0. */
    public Slice get(int index) {
        return arguments[index];
    }

    public void setName(String name) {
        arguments[0] = Slice.of(name);
    }

    public long getLong(int index) {
        return Numbers.toLong(get(index));
    }

    /** A view of the words from {@code start} up to {@code end}. */
    public List<Slice> words(int start, int end) {
        Objects.checkFromToIndex(start, end, arguments.length);
        return new WordList(arguments, start, end - start);
    }

    /** The words from the cursor on. */
    public Slice[] rest() {
        return Arrays.copyOfRange(arguments, cursor, count);
    }

    /** Puts the cursor before the word at {@code index}. A handler finds it after the command's name. */
    public Request from(int index) {
        cursor = index;
        return this;
    }

    /** The index of the word that {@link #next} would return. */
    public int position() {
        return cursor;
    }

    public int remaining() {
        return count - cursor;
    }

    public boolean hasNext() {
        return cursor < count;
    }

    /** The next word. Running out of them is a syntax error. */
    public Slice next() {
        if (!hasNext()) {
            throw CommandException.syntax();
        }
        return arguments[cursor++];
    }

    public long nextLong() {
        return Numbers.toLong(next());
    }

    /** The constant that the next word names, in any letter case. Any other word is a syntax error. */
    public <E extends Enum<E>> E nextOf(Class<E> keywords) {
        Slice word = next();
        for (E keyword : keywords.getEnumConstants()) {
            if (word.is(keyword.name())) {
                return keyword;
            }
        }
        throw CommandException.syntax();
    }

    /** Whether the next word is {@code yes} rather than {@code no}. Any other word is a syntax error. */
    public boolean nextChoice(String yes, String no) {
        Slice word = next();
        if (!word.is(yes) && !word.is(no)) {
            throw CommandException.syntax();
        }
        return word.is(yes);
    }

    /** Steps over the next word if it is {@code keyword}, in any letter case. */
    public boolean accept(String keyword) {
        return accept(keyword, 0);
    }

    /** Steps over the next word if it is {@code keyword} and at least {@code values} more words follow it. */
    public boolean accept(String keyword, int values) {
        boolean found = remaining() > values && arguments[cursor].is(keyword);
        if (found) {
            cursor++;
        }
        return found;
    }

    /** Any word left over is a syntax error. */
    public void expectEnd() {
        if (hasNext()) {
            throw CommandException.syntax();
        }
    }

    /** A request with bytes of its own, which is safe to keep. */
    public Request copy() {
        return copyFrom(0);
    }

    /**
     * A request that is safe to keep: this one if it owns its bytes, as one that arrived over several reads does, and
     * otherwise a {@link #copy}.
     */
    public Request lasting() {
        kept = !reused;
        for (int i = 0; i < count && kept; i++) {
            if (arguments[i] instanceof LargeArgument large && large.isOversized()) {
                arguments[i] = large.copy();
            }
        }
        return kept ? this : copy();
    }

    /** After a request that came in pieces has run, passes on its large arrays, unless it is {@link #lasting}. */
    public void recycle(SpareArrays spares) {
        for (int i = 0; i < count && !kept; i++) {
            if (arguments[i] instanceof LargeArgument large) {
                large.recycle(spares);
            }
        }
    }

    /** Like {@link #copy}, of the words from {@code start} on. */
    public Request copyFrom(int start) {
        Request copy = new Request();
        for (int i = start; i < count; i++) {
            copy.add(arguments[i].copy());
        }
        return copy;
    }

    /** Makes it a view of another request's words. */
    public void assign(Request other) {
        clear();
        other.words(0, other.count).forEach(word -> addView(word.array(), word.offset(), word.length()));
    }

    /** The heap that a {@link #copy} takes. */
    public long footprint() {
        long bytes = 0;
        for (int i = 0; i < count; i++) {
            bytes += footprintOf(arguments[i].length());
        }
        return bytes;
    }

    /** About how long it is in RESP. */
    public long encodedLength() {
        return encodedLength(Long.MAX_VALUE);
    }

    /** Like {@link #encodedLength()}, without the arguments that are longer than a limit. */
    public long encodedLength(long longestArgument) {
        long bytes = 0;
        for (int i = 0; i < count; i++) {
            int length = arguments[i].length();
            bytes += length > longestArgument ? 0 : FRAMING + (long) length;
        }
        return bytes;
    }

    /** Empties it, and lets go of what an unusually long request made it hold. */
    public void trim() {
        count = 0;
        if (arguments.length > RETAINED_CAPACITY) {
            arguments = new Slice[INITIAL_CAPACITY];
        }
        for (int i = 0; i < arguments.length && arguments[i] != null; i++) {
            arguments[i].clear();
        }
    }

    static long footprintOf(int argumentLength) {
        return (long) argumentLength + ARGUMENT_OVERHEAD;
    }

    void clear() {
        reused = true;
        count = 0;
    }

    /** Adds a view, in a slice left from an earlier request if there is one. */
    void addView(byte[] array, int offset, int length) {
        if (count == arguments.length || arguments[count] == null) {
            add(Slice.of(array, offset, length));
        } else {
            arguments[count++].point(array, offset, length);
        }
    }

    void add(Slice argument) {
        if (count == arguments.length) {
            arguments = Arrays.copyOf(arguments, Math.max(count * 2, INITIAL_CAPACITY));
        }
        arguments[count++] = argument;
    }
}
