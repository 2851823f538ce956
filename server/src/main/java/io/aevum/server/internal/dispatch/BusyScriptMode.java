package io.aevum.server.internal.dispatch;

import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.transport.Transport;
import org.jspecify.annotations.Nullable;

/**
 * The server's state while a script runs past {@code busy-reply-threshold}. The loop then takes turns from inside the
 * script, in which other clients are answered, nearly always with an error.
 */
public final class BusyScriptMode {
    private final Transport transport;
    private final Admission admission;
    private final ServerClock clock;

    /** A copy of the script's request, since other clients' requests are parsed into the same object meanwhile. */
    private @Nullable Request interrupted;

    public BusyScriptMode(Transport transport, Admission admission, ServerClock clock) {
        this.transport = transport;
        this.admission = admission;
        this.clock = clock;
    }

    /** Holds the script's caller, stops the clock, and has other clients' commands refused with the error. */
    public void begin(Client caller, String error) {
        interrupted = transport.scratchRequest().copy();
        caller.setHeld(true);
        clock.setStopped(true);
        admission.setBusyError(error);
        transport.deliverInterruptedBatch();
    }

    /** Call it after every script. It does nothing after one that was not slow. */
    public void end(Client caller) {
        if (interrupted != null) {
            transport.scratchRequest().assign(interrupted);
            interrupted = null;
            admission.setBusyError(null);
            clock.setStopped(false);
            caller.setHeld(false);
            caller.connection().resume();
        }
    }
}
