package io.aevum.server.replication;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.aevum.server.differential.Call;
import io.aevum.server.differential.Contents;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.Program;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Debian's nutcracker over three servers, with the config of docs/scaling.md. */
class TwemproxyTest extends Nodes {
    private static final int KEYS = 600;

    @Test
    void aMixedLoadGetsTheRepliesThatOneRedisGives(@TempDir Path folder) throws Exception {
        List<RunningServer> shards = List.of(start(), start(), start());
        RespClient proxy = startProxy(folder, shards);
        RespClient single = start(Make.REDIS).connect();
        SplittableRandom random = new SplittableRandom(1);

        for (int batch = 0; batch < 100; batch++) {
            List<Call> calls =
                    IntStream.range(0, 100).mapToObj(i -> randomCall(random)).toList();
            assertThat(Call.pipeline(proxy, calls)).isEqualTo(Call.pipeline(single, calls));
        }

        Map<String, String> union = new TreeMap<>();
        for (RunningServer shard : shards) {
            assertThat(ask(shard, "DBSIZE").integer()).isGreaterThan(KEYS / 3);
            union.putAll(Contents.of(shard));
        }
        assertThat(union).isEqualTo(Contents.of(single));
    }

    private static Call randomCall(SplittableRandom random) {
        List<String> forms = List.of(
                "SET s# #",
                "GET s#",
                "INCR s#",
                "APPEND s# #",
                "MGET s# s# s#",
                "MSET s# # s# #",
                "DEL s# l#",
                "PEXPIREAT s# 99999999999999",
                "RPUSH l# # #",
                "LPOP l#",
                "LRANGE l# 0 -1",
                "HSET h# f# #",
                "HLEN h#",
                "SADD t# #",
                "SCARD t#",
                "ZADD z# # m#",
                "ZRANGE z# 0 -1 WITHSCORES",
                "LPOP s#",
                "EVAL return(redis.call('incr',KEYS[1])) 1 s#");
        String form = forms.get(random.nextInt(forms.size()));
        return Call.of(Pattern.compile("#")
                .matcher(form)
                .replaceAll(hole -> "" + random.nextInt(KEYS))
                .split(" "));
    }

    private RespClient startProxy(Path folder, List<RunningServer> shards) throws IOException {
        Prerequisites.program("nutcracker");
        int port = Program.freePort();
        Path config = Files.writeString(folder.resolve("nutcracker.yml"), """
                main:
                  listen: 127.0.0.1:%d
                  redis: true
                  hash: fnv1a_64
                  hash_tag: "{}"
                  distribution: ketama
                  auto_eject_hosts: false
                  servers:
                    - 127.0.0.1:%d:1 one
                    - 127.0.0.1:%d:1 two
                    - 127.0.0.1:%d:1 three
                """.formatted(
                port, shards.get(0).port(), shards.get(1).port(), shards.get(2).port()));
        ProcessBuilder nutcracker = new ProcessBuilder("nutcracker", "-c", config.toString(), "-o", folder + "/log");
        nutcracker.command().addAll(List.of("-a", "127.0.0.1", "-s", "" + Program.freePort()));
        own(Program.start(nutcracker));
        return own(await().ignoreExceptions().until(() -> RespClient.connect(port), Objects::nonNull));
    }
}
