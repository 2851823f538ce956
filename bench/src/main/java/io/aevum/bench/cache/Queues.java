package io.aevum.bench.cache;

import static io.aevum.bench.cache.CollectionType.KEY;

import io.aevum.bench.generator.Writers;
import io.aevum.bench.generator.Writers.Write;
import io.aevum.bench.servers.ServerProcess;
import java.util.List;

/** Queues of a fixed length that are filled at one end and drained at the other, at full speed. */
public final class Queues {
    private static final int VALUE_BYTES = 100;

    private Queues() {}

    public static List<Row> rows(Setup setup) {
        long length = setup.scaled(200_000);
        return List.of(
                row(
                        setup,
                        "list-queue",
                        CollectionType.LIST,
                        length,
                        (batch, number) -> batch.command("RPUSH", 2).word(KEY).value(VALUE_BYTES),
                        (batch, number) -> batch.command("LPOP", 1).word(KEY)),
                row(
                        setup,
                        "stream-queue",
                        CollectionType.STREAM,
                        length,
                        (batch, number) -> batch.command("XADD", 4)
                                .word(KEY)
                                .word("*")
                                .word("job")
                                .value(VALUE_BYTES),
                        (batch, number) -> batch.command("XTRIM", 3)
                                .word(KEY)
                                .word("MAXLEN")
                                .number(length)),
                row(
                        setup,
                        "zset-queue",
                        CollectionType.ZSET,
                        length,
                        (batch, number) -> batch.command("ZADD", 3)
                                .word(KEY)
                                .number(number)
                                .numbered("job:", number),
                        (batch, number) -> batch.command("ZPOPMIN", 1).word(KEY)));
    }

    private static Row row(Setup setup, String name, CollectionType type, long length, Write push, Write pop) {
        Write pushAndPop = (batch, number) -> {
            push.addTo(batch, number);
            pop.addTo(batch, number);
        };
        return new Row(name, "a " + type.title() + " of " + Setup.grouped(length) + " as a queue", contender -> {
            try (ServerProcess server = contender.start();
                    Writers writers = setup.writers(server)) {
                writers.send(length, push);
                writers.sendFor(setup.warmUpSeconds(), pushAndPop);
                Figure before = Figure.resident("after the warm-up", server);
                long cpuBefore = server.cpuNanos();
                long passed = writers.sendFor(2 * setup.seconds(), pushAndPop);
                double cpuMicros = (server.cpuNanos() - cpuBefore) / 1e3 / passed;
                type.expectLength(server, length);
                return List.of(
                        Figure.cpu("a push and pop", cpuMicros),
                        before,
                        Figure.resident("at the end", server),
                        Figure.peakResident(server),
                        Figure.aside("times that the queue turned over", "%.0f", (double) passed / length));
            }
        });
    }
}
