package io.aevum.core;

import io.aevum.core.internal.select.SelectBackend;
import io.aevum.core.spi.Backend;

class SelectLoopTest extends LoopSuite {
    @Override
    protected Backend backend() {
        return new SelectBackend();
    }

    /** The JDK's selector boxes the number of each ready descriptor; the rest is room for other systems' selectors. */
    @Override
    protected long allowancePerPoll() {
        return 256;
    }
}
