package io.aevum.server.internal.bytes;

/**
 * Redis's glob patterns: {@code *}, {@code ?}, {@code [a-z]}, {@code [^a]} and {@code \x}.
 *
 * <p>A mismatch goes back only to the latest star, so matching takes at most pattern length times text length.
 */
public final class Glob {
    private static final int MISMATCH = -1;

    private Glob() {}

    /** Whether the pattern is a lone star, which KEYS and SCAN take to match even the empty key. */
    public static boolean matchesEverything(Slice pattern) {
        return pattern.is("*");
    }

    public static boolean matches(Slice pattern, Slice text) {
        return matches(pattern, text, false);
    }

    public static boolean matchesIgnoringCase(Slice pattern, Slice text) {
        return matches(pattern, text, true);
    }

    private static boolean matches(Slice pattern, Slice text, boolean foldCase) {
        if (text.isEmpty()) {
            return pattern.isEmpty(); // As in Redis, where not even a star matches it.
        }
        int position = 0;
        int afterStar = MISMATCH;
        int swallowedUpTo = 0;
        for (int index = 0; index < text.length(); ) {
            if (position < pattern.length() && pattern.byteAt(position) == '*') {
                afterStar = ++position;
                swallowedUpTo = index;
                continue;
            }
            position = matchOne(pattern, position, fold(text.byteAt(index++), foldCase), foldCase);
            if (position == MISMATCH) {
                if (afterStar == MISMATCH) {
                    return false;
                }
                position = afterStar;
                index = ++swallowedUpTo;
            }
        }
        while (position < pattern.length() && pattern.byteAt(position) == '*') {
            position++;
        }
        return position == pattern.length();
    }

    /** Returns the position after the element at {@code position} if it matches the character. */
    private static int matchOne(Slice pattern, int position, int character, boolean foldCase) {
        if (position == pattern.length()) {
            return MISMATCH;
        }
        byte first = pattern.byteAt(position);
        if (first == '?') {
            return position + 1;
        }
        if (first == '[') {
            return matchClass(pattern, position + 1, character, foldCase);
        }
        int literal = first == '\\' && position + 1 < pattern.length() ? position + 1 : position;
        return fold(pattern.byteAt(literal), foldCase) == character ? literal + 1 : MISMATCH;
    }

    /** A class that is never closed runs to the end of the pattern. */
    private static int matchClass(Slice pattern, int start, int character, boolean foldCase) {
        int end = pattern.length();
        boolean negated = start < end && pattern.byteAt(start) == '^';
        boolean found = false;
        int position = negated ? start + 1 : start;
        for (; position < end && pattern.byteAt(position) != ']'; position++) {
            boolean escaped = pattern.byteAt(position) == '\\' && position + 1 < end;
            int from = fold(pattern.byteAt(escaped ? ++position : position), foldCase);
            int to = from;
            if (!escaped && position + 2 < end && pattern.byteAt(position + 1) == '-') {
                position += 2;
                to = fold(pattern.byteAt(position), foldCase);
            }
            found |= character >= Math.min(from, to) && character <= Math.max(from, to);
        }
        return found != negated ? Math.min(position + 1, end) : MISMATCH;
    }

    private static int fold(byte character, boolean foldCase) {
        return foldCase ? Text.lowerCase(character) : character;
    }
}
