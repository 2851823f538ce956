package io.aevum.bench.generator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.aevum.bench.servers.Client;
import io.aevum.server.AevumServer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class GeneratorTest {
    @Test
    void everyWriteHasArrivedWhenSendingReturns() throws IOException {
        try (AevumServer server = AevumServer.builder().port(0).start();
                Writers writers = new Writers(server.port(), 3, 7);
                Client client = new Client(server.port())) {
            writers.send(
                    100,
                    (batch, number) ->
                            batch.command("SET", 2).numbered("key:", number).value((int) number * 2000));

            assertThat(client.call("DBSIZE")).containsExactly("100");
            assertThat(client.call("STRLEN", "key:000000000099")).containsExactly("198000");
        }
    }

    @Test
    void hitsMissesAndErrorsAreToldApart() throws IOException {
        try (AevumServer server = AevumServer.builder().port(0).start();
                Connection connection = new Connection(server.port())) {
            Batch batch = new Batch();
            batch.command("SET", 2).number(10).value(200_000);
            batch.command("MGET", 2).word("10").word("absent");
            batch.command("GET", 1).word("absent");
            batch.command("GET", 1).word("10");
            batch.command("LPOP", 1).word("10");
            connection.send(batch);

            assertThat(new boolean[] {
                        connection.skipReply(), connection.skipReply(), connection.skipReply(), connection.skipReply()
                    })
                    .containsExactly(true, true, false, true);
            assertThatThrownBy(connection::skipReplies).hasMessageContaining("WRONGTYPE");
        }
    }

    @Test
    void aStallCountsAgainstEveryBatchThatItHeldBack() throws IOException {
        List<Long> latencies = new ArrayList<>();
        try (AevumServer server = AevumServer.builder().port(0).start();
                Writers writers = new Writers(server.port(), 1, 1)) {
            // The first request waits for 200 ms, and the other nine fall due in the first 10 ms of those.
            writers.sendTimed(
                    10,
                    1000,
                    (batch, number) -> {
                        if (number == 0) {
                            batch.command("BLPOP", 2).word("absent").word("0.2");
                        } else {
                            batch.command("MGET", 2).word("absent").word("absent");
                        }
                    },
                    latencies::add);

            assertThat(latencies).hasSize(10).allMatch(nanos -> nanos > 150_000_000);
            assertThat(writers.nulls()).isEqualTo(1 + 9 * 2);
        }
    }

    @Test
    void sizesAreAListOrARange() {
        assertThat(Sizes.parse("60,300,1440").mean()).isEqualTo(600);
        assertThat(Sizes.parse("8-64").mean()).isEqualTo(36);
        assertThatThrownBy(() -> Sizes.parse("64-8")).hasMessageContaining("a range must rise");
        assertThatThrownBy(() -> Sizes.parse("5kb")).hasMessageContaining("bad sizes 5kb");
    }
}
