package io.aevum.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.aevum.core.internal.select.SelectBackend;
import io.aevum.core.spi.AeApi;
import io.aevum.core.spi.Backend;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class BackendsTest {
    private final Backend select = new SelectBackend();
    private final Logger logger = Logger.getLogger(EventLoop.class.getName());
    private final List<String> logged = new ArrayList<>();

    @BeforeEach
    void captureTheLog() {
        logger.setFilter(entry -> {
            logged.add(entry.getMessage());
            return false;
        });
    }

    @AfterEach
    void releaseTheLog() {
        logger.setFilter(null);
    }

    @Test
    void aFallBackLogsItsCause() {
        assertThat(Backends.firstUsable(List.of(new Unusable(true), select))).isSameAs(select);
        assertThat(logged).containsExactly("Falling back: the broken back end is unavailable: no library");
    }

    @Test
    void aBackEndForAnotherPlatformIsPassedOverInSilence() {
        assertThat(Backends.firstUsable(List.of(new Unusable(false), select))).isSameAs(select);
        assertThat(logged).isEmpty();
    }

    @Test
    void havingNoBackEndPointsAtRepackaging() {
        assertThatThrownBy(() -> Backends.firstUsable(List.of())).hasMessageContaining("META-INF/services");
    }

    @Test
    void anUnknownNameListsTheKnownOnes() {
        assertThatThrownBy(() -> EventLoop.create(16, "iocp"))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessage("no back end is named 'iocp'; the class path has [select]");
    }

    @Test
    void coreAloneRunsOnSelect() {
        try (EventLoop loop = EventLoop.create(16)) {
            assertThat(loop.apiName()).isEqualTo("select");
        }
    }

    private record Unusable(boolean suitsPlatform) implements Backend {
        @Override
        public String name() {
            return "broken";
        }

        @Override
        public int rank() {
            return 0;
        }

        @Override
        public Throwable unavailabilityCause() {
            return new UnsupportedOperationException("no library");
        }

        @Override
        public AeApi create(int setSize) {
            throw new AssertionError("it is unavailable");
        }

        @Override
        public Sockets sockets() {
            throw new AssertionError("it is unavailable");
        }
    }
}
