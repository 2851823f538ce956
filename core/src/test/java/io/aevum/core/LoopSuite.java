package io.aevum.core;

import io.aevum.core.spi.Backend;
import org.junit.jupiter.api.Nested;

/** Every contract of the loop. A back end's test extends this, and is skipped where the back end does not belong. */
public abstract class LoopSuite extends ModelContract {
    /** The bytes that the system underneath may allocate for one poll. */
    protected long allowancePerPoll() {
        return 0;
    }

    @Nested
    class Descriptors extends FileEventContract {
        @Override
        protected Backend backend() {
            return LoopSuite.this.backend();
        }
    }

    @Nested
    class Timers extends TimerContract {
        @Override
        protected Backend backend() {
            return LoopSuite.this.backend();
        }
    }

    @Nested
    class Turns extends TurnContract {
        @Override
        protected Backend backend() {
            return LoopSuite.this.backend();
        }
    }

    @Nested
    class Threading extends ThreadContract {
        @Override
        protected Backend backend() {
            return LoopSuite.this.backend();
        }
    }

    @Nested
    class Reentry extends ReentryContract {
        @Override
        protected Backend backend() {
            return LoopSuite.this.backend();
        }
    }

    @Nested
    class Input extends ConnectionInputContract {
        @Override
        protected Backend backend() {
            return LoopSuite.this.backend();
        }
    }

    @Nested
    class Output extends ConnectionOutputContract {
        @Override
        protected Backend backend() {
            return LoopSuite.this.backend();
        }
    }

    @Nested
    class HandlerBuffers extends HandlerBufferContract {
        @Override
        protected Backend backend() {
            return LoopSuite.this.backend();
        }
    }

    @Nested
    class Pressure extends BackPressureContract {
        @Override
        protected Backend backend() {
            return LoopSuite.this.backend();
        }
    }

    @Nested
    class Ends extends ConnectionEndContract {
        @Override
        protected Backend backend() {
            return LoopSuite.this.backend();
        }
    }

    @Nested
    class Registration extends RegistrationContract {
        @Override
        protected Backend backend() {
            return LoopSuite.this.backend();
        }
    }

    @Nested
    class Connecting extends ConnectorContract {
        @Override
        protected Backend backend() {
            return LoopSuite.this.backend();
        }
    }

    @Nested
    class Secure extends TlsContract {
        @Override
        protected Backend backend() {
            return LoopSuite.this.backend();
        }
    }

    @Nested
    class Workers extends WorkerContract {
        @Override
        protected Backend backend() {
            return LoopSuite.this.backend();
        }
    }

    @Nested
    class Groups extends GroupContract {
        @Override
        protected Backend backend() {
            return LoopSuite.this.backend();
        }
    }

    @Nested
    class Accepting extends AcceptorContract {
        @Override
        protected Backend backend() {
            return LoopSuite.this.backend();
        }
    }

    @Nested
    class Footprint extends FootprintContract {
        @Override
        protected Backend backend() {
            return LoopSuite.this.backend();
        }

        @Override
        protected long allowancePerPoll() {
            return LoopSuite.this.allowancePerPoll();
        }
    }
}
