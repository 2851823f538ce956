package io.aevum.linux.internal;

import io.aevum.core.ManualExamplesTest;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@EnabledOnOs(OS.LINUX)
class EpollManualExamplesTest extends ManualExamplesTest {
    @Override
    protected long proxiedBytes() {
        return 1L << 30;
    }
}
