package io.aevum.server.internal.lua.codecs;

import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaTable;
import java.util.ArrayDeque;

/** Reads one JSON text, without recursion. A table joins its parent as it opens, so the outermost holds them all. */
final class JsonReader {
    private record Open(LuaTable table, JsonLexer.Token closer) {}

    private final Lua lua;
    private final JsonLexer lexer;
    private final int maxDepth;
    private final ArrayDeque<Open> open = new ArrayDeque<>();
    private boolean hasJustOpened;

    JsonReader(Lua lua, JsonLexer lexer, int maxDepth) {
        this.lua = lua;
        this.lexer = lexer;
        this.maxDepth = maxDepth;
    }

    Object read(PartialResults values) {
        Object outermost = head(lexer.next());
        values.push(outermost);
        for (Open innermost = open.peek(); innermost != null; innermost = open.peek()) {
            continueTable(innermost);
        }
        expect(lexer.next(), JsonLexer.Token.END, "the end");
        return outermost;
    }

    private void continueTable(Open parent) {
        boolean isArray = parent.closer() == JsonLexer.Token.ARR_END;
        boolean isFirst = hasJustOpened;
        hasJustOpened = false;
        JsonLexer.Token token = lexer.next();
        if (token == parent.closer()) {
            open.pop();
            return;
        }
        if (!isFirst) {
            expect(token, JsonLexer.Token.COMMA, isArray ? "comma or array end" : "comma or object end");
            token = lexer.next();
        }
        if (isArray) {
            parent.table().set(parent.table().length() + 1, head(token));
        } else {
            expect(token, JsonLexer.Token.STRING, "object key string");
            Object key = lexer.value();
            expect(lexer.next(), JsonLexer.Token.COLON, "colon");
            parent.table().set(key, head(lexer.next()));
        }
    }

    /** Reads the value that starts with a token. A table is returned empty, and the caller reads its elements. */
    private Object head(JsonLexer.Token token) {
        return switch (token) {
            case STRING, NUMBER, BOOLEAN, NULL -> lexer.value();
            case ARR_BEGIN -> openTable(JsonLexer.Token.ARR_END);
            case OBJ_BEGIN -> openTable(JsonLexer.Token.OBJ_END);
            default -> throw lexer.unexpected(token, "value");
        };
    }

    private LuaTable openTable(JsonLexer.Token closer) {
        if (open.size() == maxDepth) {
            throw lua.error(
                    "Found too many nested data structures (" + (maxDepth + 1) + ") at character " + lexer.column());
        }
        LuaTable table = lua.newTable();
        open.push(new Open(table, closer));
        hasJustOpened = true;
        return table;
    }

    private void expect(JsonLexer.Token token, JsonLexer.Token expected, String description) {
        if (token != expected) {
            throw lexer.unexpected(token, description);
        }
    }
}
