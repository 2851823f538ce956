package io.aevum.server.internal.coordination;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import io.aevum.server.testing.TestServer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Blocking and tracking where a step needs a client's id, a clock or a crowd, which a transcript does not have. */
class BlockingAndTrackingTest {
    enum Subject {
        AEVUM,
        ORACLE;

        RunningServer start() {
            return this == AEVUM ? TestServer.start() : Oracle.start();
        }
    }

    @ParameterizedTest
    @EnumSource
    void clientUnblockEndsAWaitAsATimeoutOrAnError(Subject subject) {
        try (RunningServer server = subject.start()) {
            RespClient operator = server.connect();
            RespClient waiter = server.connect();
            long id = waiter.call("CLIENT", "ID").integer();
            Resp timeout = waiter.call("BLPOP", "k", "0.01");

            waiter.send("BLPOP", "k", 0);
            awaitBlocked(operator, 1);
            assertThat(operator.call("CLIENT", "UNBLOCK", id).integer()).isOne();
            assertThat(waiter.read()).isEqualTo(timeout);

            waiter.send("XREAD", "BLOCK", 0, "STREAMS", "s", "$");
            awaitBlocked(operator, 1);
            assertThat(operator.call("CLIENT", "UNBLOCK", id, "ERROR").integer())
                    .isOne();
            assertThat(waiter.read().error()).isEqualTo("UNBLOCKED client unblocked via CLIENT UNBLOCK");
        }
    }

    @ParameterizedTest
    @EnumSource(names = "AEVUM")
    void aFractionalTimeoutNeverEndsEarly(Subject subject) {
        try (RunningServer server = subject.start()) {
            RespClient client = server.connect();
            for (int i = 0; i < 10; i++) {
                long start = System.nanoTime();
                client.call("BLPOP", "k", "0.025");
                assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThanOrEqualTo(Duration.ofMillis(25));
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void waitersAreServedInTheOrderTheyCame(Subject subject) {
        try (RunningServer server = subject.start()) {
            RespClient pusher = server.connect();
            List<RespClient> waiters = new ArrayList<>();
            List<Object> push = new ArrayList<>(List.of("RPUSH", "k"));
            for (int i = 0; i < 100; i++) {
                waiters.add(server.connect().send("BLPOP", "k", 0));
                awaitBlocked(pusher, i + 1);
                push.add(i);
            }

            pusher.call(push.toArray());

            for (int i = 0; i < waiters.size(); i++) {
                assertThat(waiters.get(i).read().texts()).containsExactly("k", Integer.toString(i));
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void invalidationsGoToTheRedirectUntilItCloses(Subject subject) {
        try (RunningServer server = subject.start()) {
            RespClient writer = server.connect();
            RespClient listener = server.connect();
            RespClient reader = server.connect();
            long id = listener.call("CLIENT", "ID").integer();
            listener.call("SUBSCRIBE", "__redis__:invalidate");
            reader.call("HELLO", 3);
            reader.call("CLIENT", "TRACKING", "ON", "REDIRECT", id);

            reader.call("GET", "k");
            writer.call("SET", "k", 1);
            Resp message = listener.read();
            assertThat(message.item(1).text()).isEqualTo("__redis__:invalidate");
            assertThat(message.item(2).texts()).containsExactly("k");

            writer.call("CLIENT", "KILL", "ID", id);
            reader.call("GET", "k");
            writer.call("SET", "k", 2);
            Resp notice = reader.read();
            assertThat(notice.item(0).text()).isEqualTo("tracking-redir-broken");
            assertThat(notice.item(1).integer()).isEqualTo(id);
        }
    }

    private static void awaitBlocked(RespClient observer, int count) {
        await().pollInterval(Duration.ofMillis(1))
                .until(() -> observer.info("blocked_clients").equals(Integer.toString(count)));
    }
}
