package io.aevum.server.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestClock;
import io.aevum.server.testing.TestServer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class StreamsTest {
    private static final List<String> GROUPS = List.of("a", "b", "c");

    private final TestClock clock = new TestClock();
    private final TestServer server = TestServer.start(clock, "stream-node-max-entries", "3");
    private final RespClient client = server.connect();

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void aLagThatIsGivenIsTheCountOfWhatIsLeftToRead() {
        Random random = new Random(18);
        int known = 0;
        for (int round = 0; round < 60; round++) {
            run("DEL s");
            GROUPS.forEach(group -> run("XGROUP CREATE s " + group + " 0 MKSTREAM"));
            List<String> history = new ArrayList<>();
            for (int step = 1; step <= 40; step++) {
                history.add(randomCommand(random, step));
                run(history.get(step - 1));
                known += countCheckedLags(history);
            }
        }
        assertThat(known).isGreaterThan(60 * 40 * GROUPS.size() / 2);
    }

    @Test
    void anIdempotentIdIsForgottenAfterItsDuration() {
        Resp first = run("XADD s IDMP p i * f v");
        clock.advance(Duration.ofSeconds(99));
        assertThat(run("XADD s IDMP p i * f v")).isEqualTo(first);

        clock.advance(Duration.ofSeconds(2));

        assertThat(run("XINFO STREAM s").field("pids-tracked").integer()).isZero();
        assertThat(run("XADD s IDMP p i * f v")).isNotEqualTo(first);
        assertThat(run("XLEN s").integer()).isEqualTo(2);
    }

    @Test
    void aWaitingConsumerClaimsAnEntryThatAnotherWasGivenMeanwhile() {
        run("XGROUP CREATE s g 0 MKSTREAM");
        RespClient ann = waitWith("XREADGROUP GROUP g ann BLOCK 0 STREAMS s >", 1);
        RespClient bob = waitWith("XREADGROUP GROUP g bob BLOCK 0 CLAIM 30 STREAMS s >", 2);
        run("XADD s 1 f v");
        assertThat(ann.read().toString()).contains("1-0");

        clock.advance(Duration.ofMillis(45));

        assertThat(bob.read().item(0).item(1).toString()).isEqualTo("[[\"1-0\", [\"f\", \"v\"], :45, :1]]");
    }

    private RespClient waitWith(String command, int waitingThen) {
        RespClient waiter = server.connect();
        waiter.send((Object[]) command.split(" "));
        await().atMost(RespClient.PATIENCE)
                .pollInterval(Duration.ofMillis(5))
                .until(() -> client.info("blocked_clients").equals(Integer.toString(waitingThen)));
        return waiter;
    }

    private static String randomCommand(Random random, int step) {
        String group = GROUPS.get(random.nextInt(GROUPS.size()));
        int id = Math.max(step - random.nextInt(12), 0);
        return switch (random.nextInt(16)) {
            case 0 -> "XDEL s " + id;
            case 1 -> "XTRIM s MAXLEN " + random.nextInt(6);
            case 2 -> "XTRIM s MINID " + id + " ACKED";
            case 3 -> "XGROUP SETID s " + group + " " + (random.nextBoolean() ? "$" : id);
            case 4, 5, 6 -> "XREADGROUP GROUP " + group + " ann COUNT " + (1 + random.nextInt(4)) + " STREAMS s >";
            case 7, 8 -> "XREADGROUP GROUP " + group + " ann NOACK STREAMS s >";
            default -> "XADD s " + step + " f v";
        };
    }

    private int countCheckedLags(List<String> history) {
        int checked = 0;
        for (Resp group : run("XINFO GROUPS s").items()) {
            if (group.field("lag").type() == Resp.Type.INTEGER) {
                Resp left = run("XRANGE s (" + group.field("last-delivered-id").text() + " +");
                assertThat(group.field("lag").integer())
                        .as("%s after %s", group, history)
                        .isEqualTo(left.items().size());
                checked++;
            }
        }
        return checked;
    }

    private Resp run(String command) {
        Resp reply = client.call((Object[]) command.split(" "));
        assertThat(reply.type()).as("%s: %s", command, reply).isNotEqualTo(Resp.Type.ERROR);
        return reply;
    }
}
