package io.aevum.server.internal.lua.library;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.lua.Lua;
import io.aevum.server.internal.lua.LuaError;
import io.aevum.server.internal.lua.compiler.Compiler;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the oracle cannot be asked, because it would hang, crash or run out of memory. */
class LibraryLimitsTest {
    private static final long MEMORY_LIMIT = 8 << 20;
    private static final int MOST_WATCHES = 1500;

    private int watches;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "string.rep('ab', 2^31 - 1)",
                "local s = ('a'):rep(10000) s:gsub('.', s)",
                "local s = 'a' while true do s = ('%s%s'):format(s .. s, s) s = s:upper() end",
                "local t = {} for i = 1, 1000 do t[i] = i end table.concat(t, ('a'):rep(100000))",
                "local t = {} while true do table.insert(t, t) end"
            })
    void aRunawayAllocationIsAnError(String source) {
        assertThatThrownBy(() -> run(source)).isInstanceOf(LuaError.class).hasMessage("not enough memory");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "pcall(string.find, ('a'):rep(100), ('a*'):rep(20) .. 'b')",
                "pcall(string.find, ('a'):rep(100), ('.-'):rep(20) .. 'b')",
                "pcall(string.find, ('('):rep(100000), '%b()')",
                "pcall(string.find, ('a'):rep(200000), ('a'):rep(100000) .. 'b', 1, true)",
                "pcall(table.insert, {}, -2^31, 1)"
            })
    void theWatchdogCanEndALongCall(String source) {
        assertThatThrownBy(() -> run(source)).isInstanceOf(CancellationException.class);
    }

    @Test
    void aPatternWithTooManyOpenChoicesIsAnError() {
        assertThatThrownBy(() -> run("string.find('', ('a-'):rep(100001))")).hasMessage("chunk:1: pattern too complex");
    }

    private void run(String source) {
        Lua lua = new Lua(MEMORY_LIMIT, () -> {
            if (++watches > MOST_WATCHES) {
                throw new CancellationException();
            }
        });
        Libraries.install(lua);
        lua.call(Compiler.compile(lua, Slice.of(source), "chunk"));
    }
}
