package io.aevum.server.internal.scripting;

import io.aevum.server.internal.bytes.Casts;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.LuaTable;
import io.aevum.server.internal.protocol.Reply;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns what a script returns into the reply to its caller. */
final class ResultWriter {
    private static final int MAX_DEPTH = 1000;
    /**
     * A bound on the values in one reply. A few tables that each hold the next one twice would otherwise expand into an
     * enormous reply.
     */
    private static final long MAX_VALUES = 1 << 26;

    private final Client caller;
    private final Reply reply;
    private final boolean scriptSpeaksResp3;
    private long values;

    ResultWriter(Client caller, boolean scriptSpeaksResp3) {
        this.caller = caller;
        this.reply = caller.reply();
        this.scriptSpeaksResp3 = scriptSpeaksResp3;
    }

    void write(@Nullable Object value, int depth) {
        if (++values > MAX_VALUES) {
            caller.connection().close();
        } else if (depth > MAX_DEPTH) {
            reply.error("ERR reached lua stack limit");
        } else if (value instanceof LuaString text) {
            reply.bulk(text);
        } else if (value instanceof Double number) {
            reply.integer(Casts.toLong(number));
        } else if (value instanceof Boolean truth && (truth || scriptSpeaksResp3)) {
            writeBoolean(truth);
        } else if (value instanceof LuaTable table) {
            writeTable(table, depth + 1);
        } else {
            reply.nil();
        }
    }

    private void writeBoolean(boolean truth) {
        if (scriptSpeaksResp3) {
            reply.truth(truth);
        } else {
            reply.integer(truth);
        }
    }

    private void writeTable(LuaTable table, int depth) {
        LuaString error = ScriptErrors.textOf(table);
        if (error != null) {
            reply.error(error.upToZero());
        } else if (table.get(ReplyTableFields.STATUS) instanceof LuaString status) {
            reply.status(status.upToZero());
        } else if (table.get(ReplyTableFields.DOUBLE) instanceof Double number) {
            reply.decimal(number);
        } else if (table.get(ReplyTableFields.BIG_NUMBER) instanceof LuaString digits) {
            reply.bigNumber(digits.toString());
        } else if (table.get(ReplyTableFields.VERBATIM) instanceof LuaTable verbatim
                && verbatim.get(ReplyTableFields.FORMAT) instanceof LuaString format
                && verbatim.get(ReplyTableFields.STRING) instanceof LuaString text) {
            reply.verbatim(format.upToZero(), text.toString());
        } else if (table.get(ReplyTableFields.MAP) instanceof LuaTable map) {
            List<Object> pairs = contents(map, true);
            reply.map(pairs.size() / 2);
            writeAll(pairs, depth);
        } else if (table.get(ReplyTableFields.SET) instanceof LuaTable set) {
            List<Object> members = contents(set, false);
            reply.set(members.size());
            writeAll(members, depth);
        } else {
            List<Object> items = new ArrayList<>();
            for (Object item = table.get(1); item != null; item = table.get(items.size() + 1)) {
                items.add(item);
            }
            reply.array(items.size());
            writeAll(items, depth);
        }
    }

    private void writeAll(List<Object> items, int depth) {
        for (int i = 0; i < items.size() && caller.connection().isOpen(); i++) {
            write(items.get(i), depth);
        }
    }

    private static List<Object> contents(LuaTable table, boolean withValues) {
        List<Object> contents = new ArrayList<>();
        for (Object[] pair = table.next(null); pair != null; pair = table.next(pair[0])) {
            contents.addAll(List.of(pair).subList(0, withValues ? 2 : 1));
        }
        return contents;
    }
}
