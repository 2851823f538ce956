package io.aevum.server.internal.lua.codecs;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.lua.Arguments;
import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.LuaTable;
import io.aevum.server.internal.lua.TextBuffer;
import io.aevum.server.internal.lua.Values;

/** The table {@code cmsgpack}. */
public final class MessagePackLibrary {
    private static final int MAX_PACKED_VALUES = 4000;
    /** The offset that tells a script that it has read everything. */
    private static final double FINISHED = -1;

    private MessagePackLibrary() {}

    public static void install(Lua lua) {
        PartialResults values = new PartialResults(lua);
        LuaTable cmsgpack = lua.newTable()
                .with("_NAME", LuaString.of("cmsgpack"))
                .with("_VERSION", LuaString.of("lua-cmsgpack 0.4.0"))
                .define("pack", MessagePackLibrary::pack)
                .with("unpack", values.heldBy(arguments -> unpack(arguments, values, 0, 0)))
                .with(
                        "unpack_one",
                        values.heldBy(arguments -> unpack(arguments, values, 1, (int) arguments.integer(2, 0))))
                .with(
                        "unpack_limit",
                        values.heldBy(arguments ->
                                unpack(arguments, values, (int) arguments.integer(2), (int) arguments.integer(3, 0))));
        lua.globals().with("cmsgpack", cmsgpack);
    }

    private static Object pack(Arguments arguments) {
        arguments.check(arguments.count() > 0, 0, "MessagePack pack needs input.");
        arguments.check(arguments.count() <= MAX_PACKED_VALUES, 0, "Too many arguments for MessagePack pack.");
        TextBuffer output = new TextBuffer(arguments.lua());
        MessagePackWriter writer = new MessagePackWriter(arguments.lua(), output);
        for (int number = 1; number <= arguments.count(); number++) {
            writer.write(arguments.get(number), 0);
        }
        return output.toLuaString();
    }

    /** Returns the offset to go on from and then the values. With no limit and no offset, returns all values alone. */
    private static Object unpack(Arguments arguments, PartialResults values, int limit, int offset) {
        Lua lua = arguments.lua();
        Slice input = arguments.string(1);
        if (offset < 0 || limit < 0) {
            // Redis gives the input's length as the limit.
            throw lua.error(
                    "Invalid request to unpack with offset of " + offset + " and limit of " + input.length() + ".");
        } else if (offset > input.length()) {
            throw lua.error("Start offset " + offset + " greater than input length " + input.length() + ".");
        }
        boolean readsAll = limit == 0 && offset == 0;
        MessagePackReader reader = new MessagePackReader(lua, input, offset, values);
        while (!reader.isAtEnd() && (readsAll || values.count() < limit)) {
            reader.read();
        }
        return readsAll
                ? values.toArray()
                : Values.prepend(reader.isAtEnd() ? FINISHED : (double) reader.position(), values.toArray());
    }
}
