package io.aevum.macos.internal;

import io.aevum.core.SocketsContract;
import io.aevum.core.spi.Backend;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@EnabledOnOs({OS.LINUX, OS.MAC})
class KqueueSocketsTest extends SocketsContract {
    @Override
    protected Backend backend() {
        return StandInBackend.forThisSystem();
    }
}
