package io.aevum.linux.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.aevum.core.EventLoop;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.OS;

class ExpectedBackendTest {
    @Test
    void theDefaultLoopHasThePlatformsBackEnd() {
        String expected = System.getProperty("aevum.expectedBackend", OS.LINUX.isCurrentOs() ? "epoll" : "select");
        assumeFalse(OS.MAC.isCurrentOs() && expected.equals("kqueue"), "kqueue is not on this module's class path");
        try (EventLoop loop = EventLoop.create(16)) {
            assertThat(loop.apiName()).isEqualTo(expected);
        }
    }
}
