package io.aevum.server.transcript;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.Prerequisites;
import io.aevum.server.testing.TestServer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Shows that a transcript can fail, and that the recorder writes what the player reads. */
class TranscriptFormatTest {
    @ParameterizedTest
    @CsvSource(delimiterString = " => ", textBlock = """
            > PING;"PONG" => in RESP2: +PONG
            > GET k;nil => in RESP3: null
            > PING => recorded: (nothing)
            > TTL k | between 1 9;<integer between 1 and 9> => but got :-2
            > ECHO a | matching b;<bulk matching "b"> => but got "a"
            > ECHO 1 | any;<integer> => in RESP2: <bulk>
            > GET | any;<error> => but got -ERR
            > PING;+PONG;read> x => t:4: this action sends nothing
            raw> "PING\\r\\nPING\\r\\n";+PONG => leaves a reply unread
            > PING;+PONG;GET k => t:4: not a case, step, setting or comment
            > ECHO "a => t:2: bad quoting
            > ECHO "\\q" => t:2: unknown escape
            > KEYS * | shuffled => t:2: no such filter
            bob shout> PING => t:2: no such action
            """)
    void aWrongTranscriptFailsAndSaysWhy(String lines, String message) {
        assertThatThrownBy(() -> verify("== case\n" + lines.replace(';', '\n'))).hasMessageContaining(message);
    }

    @Test
    void aFileSavedOnWindowsReadsLikeAnyOther() {
        Transcript transcript = new Transcript("t", "\u00ef\u00bb\u00bf== case\r\n> PING \r\n+PONG\r\n");

        Step step = transcript.cases().get(0).steps().get(0);
        assertThat(transcript.recordingOf(step).lines()).containsExactly("+PONG");
    }

    @Test
    void theRecorderReplacesRepliesAndKeepsAllElse() {
        Prerequisites.oracle();
        String recorded = """
                @set databases 2

                == blocking, pushes and filters
                # A comment.
                > SELECT 2
                -ERR DB index is out of range
                bob send> BLPOP list 0
                until> INFO clients | matching blocked_clients:1
                <bulk matching "blocked_clients:1">
                resp3: <verbatim matching "blocked_clients:1">
                > RPUSH list "\\x00\\"|"*2
                :1
                bob read>
                ["list", "\\x00\\"|\\x00\\"|"]
                bob> SUBSCRIBE news
                ["subscribe", "news", :1]
                resp3: push["subscribe", "news", :1]
                bob close>
                > HSET hash b 1 a 2
                :2
                > HGETALL hash | sorted-pairs | any at 3
                ["a", "2", "b", <bulk>]
                resp3: {"a": "2", "b": <bulk>}
                > HSCAN hash 0 | sorted-pairs at 1 | between 1 2 at 1.1
                ["0", ["a", <bulk between 1 and 2>, "b", "1"]]
                """;
        String stale = recorded.replace(":2\n", "").replace("-ERR DB index is out of range", "+OK\nresp3: null");

        assertThat(Recorder.record(new Transcript("t", stale))).isEqualTo(recorded);

        Transcript transcript = new Transcript("t", recorded);
        try (Oracle oracle = Oracle.start(transcript.settings())) {
            new Player(transcript, oracle, 3).verify(transcript.cases().get(0));
        }
    }

    private static void verify(String text) {
        Transcript transcript = new Transcript("t", text);
        for (int protocol : Player.PROTOCOLS) {
            try (TestServer server = TestServer.start()) {
                new Player(transcript, server, protocol)
                        .verify(transcript.cases().get(0));
            }
        }
    }
}
