package io.aevum.server.memory;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.differential.Call;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Sends many commands, and reads the byte count. */
final class Bulk {
    static final String OOM = "OOM command not allowed when used memory > 'maxmemory'.";

    private static final int BATCH = 1000;

    private Bulk() {}

    /** Runs a command, written with spaces between its words, for each number below a count. None may fail. */
    static void run(RespClient client, int count, IntFunction<String> command) {
        for (int from = 0; from < count; from += BATCH) {
            List<Call> calls = IntStream.range(from, Math.min(count, from + BATCH))
                    .mapToObj(i -> Call.of(command.apply(i).split(" ")))
                    .toList();
            assertThat(Call.pipeline(client, calls)).noneMatch(reply -> reply.type() == Resp.Type.ERROR);
        }
    }

    static long dataBytes(RespClient client) {
        return Long.parseLong(client.info("used_memory_dataset"));
    }
}
