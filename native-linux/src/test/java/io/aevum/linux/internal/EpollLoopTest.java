package io.aevum.linux.internal;

import io.aevum.core.LoopSuite;
import io.aevum.core.spi.Backend;

class EpollLoopTest extends LoopSuite {
    @Override
    protected Backend backend() {
        return new EpollBackend();
    }
}
