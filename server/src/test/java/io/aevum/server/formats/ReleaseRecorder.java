package io.aevum.server.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.aevum.server.testing.Program;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Has a release write the files that {@link ReleasedFilesTest} and {@link ReleasedConfigIT} open. The arguments are that
 * release's {@code aevum-server.jar} and a new folder for the files.
 */
final class ReleaseRecorder {
    /** What CONFIG SET is given before the rewrite, in the form in which CONFIG GET returns it. */
    static final Map<String, String> SETTINGS = new TreeMap<>(Map.ofEntries(
            Map.entry("maxmemory", "104857600"),
            Map.entry("maxmemory-policy", "volatile-lfu"),
            Map.entry("save", "900 1 60 5000"),
            Map.entry("appendfsync", "always"),
            Map.entry("rdbcompression", "no"),
            Map.entry("hz", "25"),
            Map.entry("slowlog-log-slower-than", "-1"),
            Map.entry("notify-keyspace-events", "xKE"),
            Map.entry("latency-tracking-info-percentiles", "50 99.5"),
            Map.entry("list-max-listpack-size", "-3"),
            Map.entry("hash-max-listpack-entries", "64"),
            Map.entry(
                    "client-output-buffer-limit", "normal 0 0 0 slave 268435456 67108864 60 pubsub 1048576 524288 30"),
            Map.entry("masterauth", "two words, \"quotes\", a \\ and a\nline end"),
            Map.entry("requirepass", "open sesame")));

    private static final String WRITTEN_BY_HAND = """
            # A file as an operator wrote it, before CONFIG REWRITE.
            databases 32
            hz 15
            maxmemory 1gb
            save 3600 1
            hash-max-ziplist-entries 32
            activerehashing no
            """;

    private static final List<String> USERS = List.of(
            "app on >first >second ~app:* %R~shared:* &news.* +@read +@write +publish -flushall +config|get",
            "auditor on nopass +ping (%R~log:* +get)", "retired off >old ~* +@all");

    /** The year 2100, in milliseconds. */
    private static final long FAR_AHEAD = 4_102_444_800_000L;

    private static final List<String> SMALL_VALUES = commands("""
            SET string:short hello ; SET string:int8 -7 ; SET string:int16 30000 ; SET string:int32 -2000000000
            SET string:int64 9223372036854775807 ; SET string:padded 007 ; SETBIT string:bits 100 1
            PFADD hll:sparse a b c ; GEOADD zset:geo 13.361389 38.115556 Palermo 15.087269 37.502669 Catania
            RPUSH list:small a 1 -4000 70000 9000000000 b ; SADD set:int16 1 -2 3 ; SADD set:int32 1 70000
            SADD set:int64 1 -9000000000 ; SADD set:small a b 3 ; HSET hash:small name Ada visits 12
            ZADD zset:small -inf low 0.5 half 1 one 1 also 1e20 large inf high
            XADD stream:small 1-1 a 1 b 2 ; XADD stream:small 1-2 a 3 b 4 ; XADD stream:small 5-0 other field
            XADD stream:emptied 7-7 a 1 ; XDEL stream:emptied 7-7 ; XGROUP CREATE stream:unused idle $ MKSTREAM
            SET doomed soon ; SELECT 1 ; SET string:short elsewhere ; SELECT 15 ; RPUSH list:last x y ; SELECT 0
            """);

    /** The long stream gets deleted and trimmed entries, two groups, and pending entries of which one is deleted. */
    private static final List<String> STREAM_HISTORY = commands("""
            XGROUP CREATE stream:large workers 0 ; XGROUP CREATE stream:large late 200-0
            XREADGROUP GROUP workers first COUNT 12 STREAMS stream:large >
            XREADGROUP GROUP workers second COUNT 3 STREAMS stream:large > ; XACK stream:large workers 1-0 2-0 3-0 9-0
            XCLAIM stream:large workers second 0 5-0 RETRYCOUNT 7 ; XGROUP CREATECONSUMER stream:large late waiting
            XTRIM stream:large MINID 3 ; XDEL stream:large 6-0 120-0 121-0
            """);

    /** These come after the rewrite, so the append-only file has them as commands. */
    private static final List<String> LATER_CHANGES = commands("""
            APPEND string:short ,world ; INCR string:int16 ; INCRBYFLOAT string:float 1.25 ; DEL doomed
            SET string:relative v EX 2000000000 ; PERSIST set:small ; EXPIRE set:int32 2000000000
            LPOP list:large ; LINSERT list:small BEFORE b inserted ; LMOVE list:large list:moved RIGHT LEFT
            SPOP set:large ; SREM set:many-integers 5 ; HINCRBYFLOAT hash:small visits 0.5 ; HDEL hash:large f7
            ZINCRBY zset:large 1000.25 m3 ; ZPOPMIN zset:large ; PFADD hll:sparse d ; COPY hash:small hash:copy DB 2
            MULTI ; SET string:first 1 ; SELECT 3 ; SADD set:second 2 ; SELECT 0 ; EXEC ; RENAME string:first string:renamed
            EVAL return(redis.call('RPUSH',KEYS[1],'scripted')) 1 list:small ; FCALL bump 1 string:counter
            XADD stream:small * added later ; XREADGROUP GROUP late reader COUNT 2 STREAMS stream:large >
            XACK stream:large workers 4-0 ; XCLAIM stream:large workers first 0 13-0 ; XDEL stream:large 202-0
            SELECT 4 ; SET flushed v ; FLUSHDB ; SET swapped v ; SWAPDB 4 5 ; SELECT 0
            """);

    private final RespClient client;

    private ReleaseRecorder(RespClient client) {
        this.client = client;
    }

    public static void main(String[] args) throws IOException {
        Path jar = Path.of(args[0]).toAbsolutePath();
        Path folder = Files.createDirectory(Path.of(args[1]));
        Files.createFile(folder.resolve("users.acl"));
        int port = Program.freePort();
        try (Program server = serve(
                        jar,
                        folder,
                        port,
                        "--appendonly",
                        "yes",
                        "--aof-timestamp-enabled",
                        "yes",
                        "--aclfile",
                        "users.acl");
                RespClient client = RespClient.connect(port)) {
            new ReleaseRecorder(client).recordData(folder);
            assertThat(server.errors()).isEmpty();
        }
        Files.writeString(folder.resolve("aevum.conf"), WRITTEN_BY_HAND);
        try (Program server = serve(jar, folder, port, "aevum.conf");
                RespClient client = RespClient.connect(port)) {
            new ReleaseRecorder(client).recordSettings();
            assertThat(server.errors()).isEmpty();
        }
    }

    /** Runs a server's jar in a folder, and waits until it has loaded. */
    static Program serve(Path jar, Path folder, int port, String... arguments) {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        List<String> command = new ArrayList<>(List.of(java, "-jar", jar.toString()));
        command.addAll(List.of(arguments));
        command.addAll(List.of("--bind", "127.0.0.1", "--port", Integer.toString(port)));
        Program server = Program.start(new ProcessBuilder(command).directory(folder.toFile()));
        assertThat(server.awaitOutput("Ready to accept"))
                .as(server.output() + server.errors())
                .isTrue();
        return server;
    }

    /** The expected contents are read from the server that was given the commands, and never from a file. */
    private void recordData(Path folder) throws IOException {
        run(SMALL_VALUES);
        storeLargeValues();
        run(STREAM_HISTORY);
        List<String> expiring =
                List.of("string:int8", "list:large", "set:small", "hash:small", "zset:large", "stream:small");
        for (int i = 0; i < expiring.size(); i++) {
            call("PEXPIREAT", expiring.get(i), FAR_AHEAD + i);
        }
        call("FUNCTION", "LOAD", library("counters", "bump", "redis.call('INCR', keys[1])"));
        call("SET", "expired:since", "v", "PX", 5000);
        DataFiles.rewrite(client);
        run(LATER_CHANGES);
        call("FUNCTION", "LOAD", library("greetings", "greet", "'hello'"));
        call("RESTORE", "zset:restored", 0, client.call("DUMP", "zset:small").bytes());
        call("SAVE");
        assertThat(client.call("EXISTS", "expired:since").integer())
                .as("the key that expires after saving")
                .isOne();
        await().until(() -> client.call("EXISTS", "expired:since").integer() == 0);
        Files.write(
                folder.resolve("contents.txt"),
                ReleasedContents.of(client).entrySet().stream()
                        .map(entry -> entry.getKey() + "\t" + entry.getValue())
                        .toList());
        createUsers();
        call("ACL", "SAVE");
    }

    private void storeLargeValues() {
        call("SET", "string:empty", "");
        call("SET", new byte[] {0, '\r', '\n', (byte) 0xff}, new byte[] {(byte) 0x80, 0, '"'});
        call("SET", "string:compressed", "abcdefgh".repeat(2100));
        call(
                "SET",
                "string:long",
                String.join(
                        "",
                        IntStream.range(0, 40)
                                .mapToObj(i -> Integer.toString(i * 7919, 36))
                                .toList()));
        each(600, i -> "RPUSH list:large element-number-" + i);
        call("RPUSH", "list:long-element", "before", "x".repeat(9000), "after");
        each(200, i -> "SADD set:large m" + i);
        each(520, i -> "SADD set:many-integers " + i);
        each(520, i -> "HSET hash:large f" + i + " " + i);
        call("HSET", "hash:long-value", "short", "", "long", "v".repeat(100));
        each(140, i -> "ZADD zset:large " + i / 4.0 + " m" + i);
        call("ZADD", "zset:long-member", "-inf", "m".repeat(100), "0.1", "tenth");
        each(230, i -> "XADD stream:large " + i + "-0 " + (i % 50 == 0 ? "rare " : "n ") + i);
        call("CONFIG", "SET", "hll-sparse-max-bytes", 0);
        call("PFADD", "hll:dense", "a", "b", "c");
        call("CONFIG", "SET", "hll-sparse-max-bytes", 3000);
    }

    private void recordSettings() {
        createUsers();
        SETTINGS.forEach((name, value) -> call("CONFIG", "SET", name, value));
        call("CONFIG", "REWRITE");
    }

    private void createUsers() {
        run(USERS.stream().map(rules -> "ACL SETUSER " + rules).toList());
    }

    private static String library(String name, String function, String result) {
        return "#!lua name=" + name + "\nredis.register_function('" + function + "', function(keys) return " + result
                + " end)";
    }

    private static List<String> commands(String text) {
        return List.of(text.strip().split(" ; |\n"));
    }

    private void each(int count, IntFunction<String> command) {
        run(IntStream.rangeClosed(1, count).mapToObj(command).toList());
    }

    private void run(List<String> commands) {
        commands.forEach(command -> call((Object[]) command.split(" ")));
    }

    private void call(Object... command) {
        Resp reply = client.call(command);
        assertThat(reply.type()).as(List.of(command) + " gave " + reply).isNotEqualTo(Resp.Type.ERROR);
    }
}
