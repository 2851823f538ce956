package io.aevum.server.internal.lua.library;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.lua.Arguments;
import io.aevum.server.internal.lua.Builtin;
import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaFunction;
import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.LuaTable;
import io.aevum.server.internal.lua.TextBuffer;
import io.aevum.server.internal.lua.Values;
import org.jspecify.annotations.Nullable;

/** The functions of {@code string} that take a pattern. */
final class StringSearch {
    private static final String SPECIAL = "^$*+?.([%-";

    private StringSearch() {}

    static @Nullable Object find(Arguments arguments) {
        LuaString subject = arguments.string(1);
        LuaString text = arguments.string(2);
        int start = start(arguments, subject);
        if (Values.isTrue(arguments.get(4)) || isPlain(pattern(arguments))) {
            return findPlain(arguments.lua(), subject, text, start);
        }
        PatternMatcher matcher = search(arguments);
        return matcher == null ? null : matcher.placeAndCaptures();
    }

    static @Nullable Object match(Arguments arguments) {
        PatternMatcher matcher = search(arguments);
        return matcher == null ? null : matcher.results();
    }

    /** Here {@code ^} is a character like any other. */
    static Object gmatch(Arguments arguments) {
        LuaString subject = arguments.string(1);
        Slice pattern = pattern(arguments);
        int[] next = {0};
        Builtin.Body iterator = call -> {
            PatternMatcher matcher = new PatternMatcher(call.lua(), subject, pattern);
            for (int start = next[0]; start <= subject.length(); start++) {
                int end = matcher.matchAt(start);
                if (end != PatternMatcher.NO_MATCH) {
                    next[0] = Math.max(end, start + 1);
                    return matcher.results();
                }
            }
            return Values.NONE;
        };
        return new Builtin(iterator, subject, arguments.string(2));
    }

    static Object gsub(Arguments arguments) {
        Lua lua = arguments.lua();
        LuaString subject = arguments.string(1);
        Slice pattern = pattern(arguments);
        int limit = (int) arguments.integer(4, subject.length() + 1L);
        Object replacement = arguments.get(3);
        LuaString template = Values.toText(replacement);
        arguments.check(
                template != null || replacement instanceof LuaTable || replacement instanceof LuaFunction,
                3,
                "string/function/table expected");
        PatternMatcher matcher = new PatternMatcher(lua, subject, withoutAnchor(pattern));
        TextBuffer result = new TextBuffer(lua);
        int lastStart = isAnchored(pattern) ? 0 : subject.length();
        int copied = 0;
        int count = 0;
        for (int start = 0; start <= lastStart && count < limit; ) {
            int end = matcher.matchAt(start);
            if (end != PatternMatcher.NO_MATCH) {
                Slice whole = subject.range(start, end - start);
                result.append(subject, copied, start);
                if (template != null) {
                    expand(lua, template, matcher, whole, result);
                } else {
                    result.append(lookUp(lua, replacement, matcher, whole));
                }
                copied = end;
                count++;
            }
            start = Math.max(end, start + 1);
        }
        return new Object[] {result.append(subject, copied, subject.length()).toLuaString(), (double) count};
    }

    private static void expand(Lua lua, Slice template, PatternMatcher matcher, Slice whole, TextBuffer result) {
        lua.tick(template.length());
        int next = 0;
        while (next < template.length()) {
            int character = template.byteAt(next++);
            if (character != '%') {
                result.append(character);
                continue;
            }
            int escaped = next < template.length() ? template.byteAt(next++) : 0;
            if (escaped == '0') {
                result.append(whole);
            } else if (escaped >= '1' && escaped <= '9') {
                result.append(replacementText(lua, matcher.capture(escaped - '1')));
            } else {
                result.append(escaped);
            }
        }
    }

    private static Slice lookUp(Lua lua, @Nullable Object replacement, PatternMatcher matcher, Slice whole) {
        Object value = replacement instanceof LuaTable
                ? lua.operators().index(replacement, matcher.capture(0))
                : Values.first(lua.call(replacement, matcher.results()));
        return Values.isTrue(value) ? replacementText(lua, value) : whole;
    }

    private static Slice replacementText(Lua lua, @Nullable Object value) {
        LuaString text = Values.toText(value);
        if (text == null) {
            throw lua.error("invalid replacement value (a " + Values.typeName(value) + ")");
        }
        return text;
    }

    private static @Nullable PatternMatcher search(Arguments arguments) {
        LuaString subject = arguments.string(1);
        Slice pattern = pattern(arguments);
        int first = start(arguments, subject);
        int last = isAnchored(pattern) ? first : subject.length();
        PatternMatcher matcher = new PatternMatcher(arguments.lua(), subject, withoutAnchor(pattern));
        for (int start = first; start <= last; start++) {
            if (matcher.matchAt(start) != PatternMatcher.NO_MATCH) {
                return matcher;
            }
        }
        return null;
    }

    private static @Nullable Object findPlain(Lua lua, Slice subject, Slice text, int first) {
        for (int start = first; start <= subject.length() - text.length(); start++) {
            int same = 0;
            while (same < text.length() && subject.byteAt(start + same) == text.byteAt(same)) {
                same++;
            }
            lua.tick(same + 1L);
            if (same == text.length()) {
                return new Object[] {start + 1.0, (double) (start + same)};
            }
        }
        return null;
    }

    private static int start(Arguments arguments, Slice subject) {
        long position = StringLibrary.position(arguments.integer(3, 1), subject);
        return (int) Math.min(Math.max(position - 1, 0), subject.length());
    }

    private static Slice pattern(Arguments arguments) {
        LuaString pattern = arguments.string(2);
        arguments.lua().tick(pattern.length());
        return Text.beforeZero(pattern);
    }

    private static boolean isPlain(Slice pattern) {
        for (int i = 0; i < pattern.length(); i++) {
            if (SPECIAL.indexOf(pattern.byteAt(i) & 0xff) >= 0) {
                return false;
            }
        }
        return true;
    }

    private static boolean isAnchored(Slice pattern) {
        return !pattern.isEmpty() && pattern.byteAt(0) == '^';
    }

    private static Slice withoutAnchor(Slice pattern) {
        return isAnchored(pattern) ? pattern.range(1, pattern.length() - 1) : pattern;
    }
}
