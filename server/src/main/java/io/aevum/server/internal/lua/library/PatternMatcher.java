package io.aevum.server.internal.lua.library;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaString;
import java.util.Arrays;

/**
 * Matches one of Lua's patterns against one string. A mistake in the pattern is reported only when matching reaches it.
 *
 * <p>The repetitions that could still match otherwise are kept in an array, so no pattern deepens the Java stack.
 */
final class PatternMatcher {
    static final int NO_MATCH = -1;

    private static final int MAX_CAPTURES = 32;
    private static final int MAX_CHOICES = 100_000;
    /** In place of the end of a capture that is {@code ()}. */
    private static final int POSITION = -1;

    // The fields of a choice: a repeated item, and how much of the subject it has taken.
    private static final int ITEM = 0;
    private static final int ITEM_END = 1;
    private static final int FROM = 2;
    private static final int TO = 3;
    private static final int CAPTURE_COUNT = 4;
    private static final int OPEN_CAPTURES = 5;
    private static final int CHOICE_SIZE = 6;

    private final Lua lua;
    private final LuaString subject;
    private final Slice pattern;
    /** Starts and ends by turns. */
    private final int[] captures = new int[2 * MAX_CAPTURES];

    private int captureCount;
    /** A bit for each capture that has not been closed. */
    private int openCaptures;

    private int[] choices = new int[2 * CHOICE_SIZE];
    private int choicesEnd;
    private int matchStart;
    private int position;
    private int item;

    PatternMatcher(Lua lua, LuaString subject, Slice pattern) {
        this.lua = lua;
        this.subject = subject;
        this.pattern = pattern;
    }

    /** The end of the match that starts exactly here, or {@link #NO_MATCH}. */
    int matchAt(int start) {
        matchStart = start;
        position = start;
        item = 0;
        captureCount = 0;
        openCaptures = 0;
        choicesEnd = 0;
        lua.tick(1);
        while (item < pattern.length()) {
            lua.tick(1);
            if (!step() && !backtrack()) {
                return NO_MATCH;
            }
        }
        return position;
    }

    /** Of the last match. If the pattern has none, the whole match counts as the first. */
    Object capture(int index) {
        if (index == 0 && captureCount == 0) {
            return text(matchStart, position);
        }
        if (index >= captureCount) {
            throw lua.error("invalid capture index");
        }
        if (isOpen(index)) {
            throw lua.error("unfinished capture");
        }
        int start = captures[2 * index];
        int end = captures[2 * index + 1];
        return end == POSITION ? (Object) (start + 1.0) : text(start, end);
    }

    /** The captures, or else the whole match. */
    Object[] results() {
        Object[] results = new Object[Math.max(captureCount, 1)];
        Arrays.setAll(results, this::capture);
        return results;
    }

    /** The first and last position of the match, then the captures. */
    Object[] placeAndCaptures() {
        Object[] results = new Object[2 + captureCount];
        results[0] = matchStart + 1.0;
        results[1] = (double) position;
        for (int i = 0; i < captureCount; i++) {
            results[2 + i] = capture(i);
        }
        return results;
    }

    private boolean step() {
        int first = patternAt(item);
        int second = patternAt(item + 1);
        if (first == '(') {
            open(second == ')');
        } else if (first == ')') {
            close();
        } else if (first == '$' && second == 0) {
            item++;
            return position == subject.length();
        } else if (first == '%' && second == 'b') {
            return balanced();
        } else if (first == '%' && second == 'f') {
            return frontier();
        } else if (first == '%' && isBetween(second, '0', '9')) {
            return sameAsCapture(second - '1');
        } else {
            return repetition();
        }
        return true;
    }

    private void open(boolean isPosition) {
        if (captureCount == MAX_CAPTURES) {
            throw lua.error("too many captures");
        }
        captures[2 * captureCount] = position;
        captures[2 * captureCount + 1] = POSITION;
        openCaptures |= isPosition ? 0 : 1 << captureCount;
        captureCount++;
        item += isPosition ? 2 : 1;
    }

    private void close() {
        if (openCaptures == 0) {
            throw lua.error("invalid pattern capture");
        }
        int innermost = Integer.highestOneBit(openCaptures);
        captures[2 * Integer.numberOfTrailingZeros(innermost) + 1] = position;
        openCaptures ^= innermost;
        item++;
    }

    private boolean isOpen(int index) {
        return (openCaptures & (1 << index)) != 0;
    }

    private boolean balanced() {
        int opener = patternAt(item + 2);
        int closer = patternAt(item + 3);
        if (closer == 0) {
            throw lua.error("unbalanced pattern");
        }
        item += 4;
        if (subjectAt(position++) != opener) {
            return false;
        }
        int depth = 1;
        while (depth > 0 && position < subject.length()) {
            lua.tick(1);
            int character = subjectAt(position++);
            depth += character == closer ? -1 : character == opener ? 1 : 0;
        }
        return depth == 0;
    }

    private boolean frontier() {
        int set = item + 2;
        if (patternAt(set) != '[') {
            throw lua.error("missing '[' after '%f' in pattern");
        }
        item = endOfItem(set);
        return !inSet(subjectAt(position - 1), set, item) && inSet(subjectAt(position), set, item);
    }

    private boolean sameAsCapture(int index) {
        if (index < 0 || index >= captureCount || isOpen(index)) {
            throw lua.error("invalid capture index");
        }
        int start = captures[2 * index];
        int length = captures[2 * index + 1] - start;
        if (length < 0 || length > subject.length() - position) {
            return false;
        }
        lua.tick(length);
        item += 2;
        position += length;
        return subject.range(start, length).equals(subject.range(position - length, length));
    }

    /** One character's class, with any of {@code * + - ?} after it. */
    private boolean repetition() {
        int end = endOfItem(item);
        int suffix = patternAt(end);
        if (suffix != '*' && suffix != '+' && suffix != '-' && suffix != '?') {
            boolean matches = accepts(item, end, position++);
            item = end;
            return matches;
        }
        int least = suffix == '+' ? position + 1 : position;
        int most = suffix == '-' ? position : suffix == '?' ? position + 1 : subject.length();
        while (position < most && accepts(item, end, position)) {
            lua.tick(1);
            position++;
        }
        if (position > least || suffix == '-') {
            remember(end, least);
        }
        item = end + 1;
        return position >= least;
    }

    private void remember(int itemEnd, int least) {
        if (choicesEnd == MAX_CHOICES * CHOICE_SIZE) {
            throw lua.error("pattern too complex");
        }
        if (choicesEnd == choices.length) {
            choices = Arrays.copyOf(choices, choicesEnd * 2);
        }
        choices[choicesEnd + ITEM] = item;
        choices[choicesEnd + ITEM_END] = itemEnd;
        choices[choicesEnd + FROM] = least;
        choices[choicesEnd + TO] = position;
        choices[choicesEnd + CAPTURE_COUNT] = captureCount;
        choices[choicesEnd + OPEN_CAPTURES] = openCaptures;
        choicesEnd += CHOICE_SIZE;
    }

    /** Makes the latest repetition that can do so give back a character, or take one more if it is lazy. */
    private boolean backtrack() {
        for (; choicesEnd > 0; choicesEnd -= CHOICE_SIZE) {
            int choice = choicesEnd - CHOICE_SIZE;
            int itemEnd = choices[choice + ITEM_END];
            int taken = choices[choice + TO];
            boolean isLazy = patternAt(itemEnd) == '-';
            if (isLazy ? accepts(choices[choice + ITEM], itemEnd, taken) : taken > choices[choice + FROM]) {
                position = isLazy ? taken + 1 : taken - 1;
                choices[choice + TO] = position;
                item = itemEnd + 1;
                captureCount = choices[choice + CAPTURE_COUNT];
                openCaptures = choices[choice + OPEN_CAPTURES];
                return true;
            }
        }
        return false;
    }

    private int endOfItem(int start) {
        int first = patternAt(start);
        if (first == '%' && patternAt(start + 1) == 0) {
            throw lua.error("malformed pattern (ends with '%')");
        }
        if (first != '[') {
            return start + (first == '%' ? 2 : 1);
        }
        // The first member of a set may be a closing bracket.
        int end = start + (patternAt(start + 1) == '^' ? 2 : 1);
        do {
            if (end >= pattern.length()) {
                throw lua.error("malformed pattern (missing ']')");
            }
            end += patternAt(end) == '%' ? 2 : 1;
        } while (patternAt(end) != ']');
        lua.tick(end - start);
        return end + 1;
    }

    private boolean accepts(int start, int end, int index) {
        if (index >= subject.length()) {
            return false;
        }
        int character = subjectAt(index);
        return switch (patternAt(start)) {
            case '.' -> true;
            case '%' -> inClass(character, patternAt(start + 1));
            case '[' -> inSet(character, start, end);
            default -> character == patternAt(start);
        };
    }

    private boolean inSet(int character, int start, int end) {
        lua.tick(end - start);
        boolean isNegated = patternAt(start + 1) == '^';
        int closer = end - 1;
        int member = start + (isNegated ? 2 : 1);
        boolean found = false;
        while (member < closer && !found) {
            int first = patternAt(member);
            if (first == '%') {
                found = inClass(character, patternAt(member + 1));
                member += 2;
            } else if (patternAt(member + 1) == '-' && member + 2 < closer) {
                found = isBetween(character, first, patternAt(member + 2));
                member += 3;
            } else {
                found = character == first;
                member++;
            }
        }
        return found != isNegated;
    }

    /** The classes are those of the C locale. An upper-case letter names the complement. */
    private static boolean inClass(int character, int letter) {
        int name = Text.lowerCase(letter);
        boolean isLetter = isBetween(Text.lowerCase(character), 'a', 'z');
        boolean isDigit = isBetween(character, '0', '9');
        boolean isPlain = name == letter;
        return switch (name) {
            case 'a' -> isPlain == isLetter;
            case 'c' -> isPlain == (character < ' ' || character == 0x7f);
            case 'd' -> isPlain == isDigit;
            case 'l' -> isPlain == isBetween(character, 'a', 'z');
            case 'p' -> isPlain == (isBetween(character, '!', '~') && !isLetter && !isDigit);
            case 's' -> isPlain == Text.isSpace(character);
            case 'u' -> isPlain == isBetween(character, 'A', 'Z');
            case 'w' -> isPlain == (isLetter || isDigit);
            case 'x' -> isPlain == (isDigit || isBetween(Text.lowerCase(character), 'a', 'f'));
            case 'z' -> isPlain == (character == 0);
            default -> character == letter;
        };
    }

    private static boolean isBetween(int character, int first, int last) {
        return character >= first && character <= last;
    }

    /** Zero past the end; the pattern itself has no zero byte. */
    private int patternAt(int index) {
        return index < pattern.length() ? pattern.byteAt(index) & 0xff : 0;
    }

    /** Zero before the start and past the end, which is how a frontier sees them. */
    private int subjectAt(int index) {
        return index >= 0 && index < subject.length() ? subject.byteAt(index) & 0xff : 0;
    }

    private LuaString text(int start, int end) {
        return lua.newString(subject.range(start, end - start));
    }
}
