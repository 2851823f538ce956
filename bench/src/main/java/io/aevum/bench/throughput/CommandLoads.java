package io.aevum.bench.throughput;

import io.aevum.bench.generator.Batch;
import io.aevum.bench.generator.Writers.Write;
import io.aevum.bench.load.TokenBucket;
import io.aevum.bench.load.Workload;
import io.aevum.bench.load.Workloads;
import io.aevum.bench.servers.ServerProcess;
import io.aevum.bench.throughput.Dataset.Draining;
import io.aevum.bench.throughput.Dataset.Growing;
import io.aevum.bench.throughput.Dataset.Shared;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;

/**
 * The commands that can be asked for by name. Keys and values have 16 bytes, and members 20. Keys, members and scores are
 * drawn at random from as many as there are keys. MGET reads 10 keys, and EVALSHA runs a {@link TokenBucket}.
 */
public final class CommandLoads {
    /** All but GET and SET. */
    public static final List<String> COMMANDS = List.of(
            "hset", "zadd", "incr", "lpush", "rpush", "lpop", "rpop", "sadd", "zpopmin", "xadd", "mget", "evalsha",
            "set_1mb", "get_1mb");

    private static final int VALUE_BYTES = 16;
    private static final int MGET_KEYS = 10;
    private static final int MEGABYTE = 1 << 20;
    private static final int KEYS_PER_LARGE_VALUE = 4096;
    private static final String COLLECTION = "collection";

    // Databases 1 and 2 belong to the tests of Workloads.
    private static final int STRINGS_DATABASE = 0;
    private static final int COUNTERS_DATABASE = 3;
    private static final int LARGE_DATABASE = 4;
    private static final int SCRATCH_DATABASE = 5;

    // The fixed rates, in requests a second.
    private static final int UNPIPELINED_RATE = 20_000;
    private static final int PIPELINED_RATE = 100_000;
    private static final int SLOW_COMMAND_RATE = 30_000;
    private static final int LARGE_VALUE_RATE = 400;

    private final SplittableRandom random = new SplittableRandom(0);
    private final int keys;
    private final Dataset strings;

    public CommandLoads(int keys) {
        this.keys = keys;
        strings = new Shared(STRINGS_DATABASE, keys, (batch, number) -> set(batch, number, VALUE_BYTES));
    }

    /** Gives a new server the keys and the script that all rows share. */
    public void fill(ServerProcess server) throws IOException, InterruptedException {
        strings.prepare(server, 0);
        server.ask("SCRIPT", "LOAD", TokenBucket.SCRIPT);
    }

    /** Values of 1 MB go without a pipeline. A name that is not known here is left to {@link Workloads}. */
    public Workload named(String name, int pipeline) {
        String command = name.toUpperCase(Locale.ROOT);
        return switch (name) {
            case "get" -> load(command, pipeline, strings, (batch, number) -> get(batch, any()));
            case "set" -> load(command, pipeline, strings, (batch, number) -> set(batch, any(), VALUE_BYTES));
            case "incr" ->
                load(
                        command,
                        pipeline,
                        new Shared(COUNTERS_DATABASE, keys, CommandLoads::increment),
                        (batch, number) -> increment(batch, any()));
            case "hset" ->
                load(
                        command,
                        pipeline,
                        growing(keys, "HLEN"),
                        (batch, number) -> batch.command(command, 3)
                                .word(COLLECTION)
                                .numbered("element:", any())
                                .value(VALUE_BYTES));
            case "sadd" ->
                load(
                        command,
                        pipeline,
                        growing(keys, "SCARD"),
                        (batch, number) ->
                                batch.command(command, 2).word(COLLECTION).numbered("element:", any()));
            case "zadd" -> load(command, pipeline, growing(keys, "ZCARD"), (batch, number) -> score(batch, any()));
            case "xadd" ->
                load(
                        command,
                        pipeline,
                        growing(Growing.ALL_NEW, "XLEN"),
                        (batch, number) -> batch.command(command, 4)
                                .word(COLLECTION)
                                .word("*")
                                .word("field")
                                .value(VALUE_BYTES));
            case "lpush", "rpush" -> load(command, pipeline, growing(Growing.ALL_NEW, "LLEN"), push(command));
            case "lpop", "rpop" -> pop(command, pipeline, push("RPUSH"), "LLEN");
            case "zpopmin" -> pop(command, pipeline, this::score, "ZCARD");
            case "mget" -> slow("MGET of " + MGET_KEYS, pipeline, strings, (batch, number) -> getMany(batch));
            case "evalsha" -> tokenBucket(pipeline);
            case "get_1mb", "set_1mb" -> large(name.equals("set_1mb"));
            default -> other(name, pipeline);
        };
    }

    private Workload other(String name, int pipeline) {
        if (!Workloads.COMMANDS.contains(name)) {
            throw new IllegalArgumentException("there is no row named " + name + "; choose get, set, or among "
                    + COMMANDS + " or " + Workloads.COMMANDS);
        }
        return Workloads.named(name, pipeline, keys);
    }

    private static CommandLoad load(String title, int pipeline, Dataset data, Write request) {
        return new CommandLoad(title, pipeline, Math.min(PIPELINED_RATE, pipeline * UNPIPELINED_RATE), data, request);
    }

    private static CommandLoad slow(String title, int pipeline, Dataset data, Write request) {
        return new CommandLoad(
                title, pipeline, Math.min(SLOW_COMMAND_RATE, pipeline * UNPIPELINED_RATE / 2), data, request);
    }

    private static Dataset growing(int names, String sizeCommand) {
        return new Growing(SCRATCH_DATABASE, names, List.of(sizeCommand, COLLECTION));
    }

    private static CommandLoad pop(String command, int pipeline, Write stocking, String sizeCommand) {
        Dataset stock = new Draining(SCRATCH_DATABASE, stocking, List.of(sizeCommand, COLLECTION));
        return load(
                command,
                pipeline,
                stock,
                (batch, number) -> batch.command(command, 1).word(COLLECTION));
    }

    private CommandLoad tokenBucket(int pipeline) {
        String sha1 = TokenBucket.sha1();
        Dataset buckets = new Growing(SCRATCH_DATABASE, keys, List.of("DBSIZE"));
        return slow(
                "EVALSHA",
                pipeline,
                buckets,
                (batch, number) -> batch.command("EVALSHA", 5)
                        .word(sha1)
                        .word("1")
                        .numbered("bucket:", any())
                        .word("100")
                        .word("10"));
    }

    private CommandLoad large(boolean writes) {
        int count = Math.max(1, keys / KEYS_PER_LARGE_VALUE);
        Dataset values = new Shared(LARGE_DATABASE, count, (batch, number) -> set(batch, number, MEGABYTE));
        Write request = writes
                ? (batch, number) -> set(batch, random.nextInt(count), MEGABYTE)
                : (batch, number) -> get(batch, random.nextInt(count));
        return new CommandLoad(writes ? "SET of 1 MB" : "GET of 1 MB", 1, LARGE_VALUE_RATE, values, request);
    }

    private static Write push(String command) {
        return (batch, number) -> batch.command(command, 2).word(COLLECTION).value(VALUE_BYTES);
    }

    private void score(Batch batch, long member) {
        batch.command("ZADD", 3).word(COLLECTION).number(any()).numbered("element:", member);
    }

    private void getMany(Batch batch) {
        batch.command("MGET", MGET_KEYS);
        for (int i = 0; i < MGET_KEYS; i++) {
            batch.numbered("key:", any());
        }
    }

    private static void get(Batch batch, long key) {
        batch.command("GET", 1).numbered("key:", key);
    }

    private static void set(Batch batch, long key, int bytes) {
        batch.command("SET", 2).numbered("key:", key).value(bytes);
    }

    private static void increment(Batch batch, long key) {
        batch.command("INCR", 1).numbered("key:", key);
    }

    private int any() {
        return random.nextInt(keys);
    }
}
