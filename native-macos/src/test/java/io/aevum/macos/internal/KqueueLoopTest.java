package io.aevum.macos.internal;

import io.aevum.core.LoopSuite;
import io.aevum.core.spi.Backend;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@EnabledOnOs({OS.LINUX, OS.MAC})
class KqueueLoopTest extends LoopSuite {
    @Override
    protected Backend backend() {
        return StandInBackend.forThisSystem();
    }
}
