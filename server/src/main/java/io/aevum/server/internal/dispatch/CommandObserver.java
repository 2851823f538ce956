package io.aevum.server.internal.dispatch;

import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.protocol.Request;

/** Hears of each command that has run: MONITOR, the slow log and the latency figures. It is on the hot path. */
public interface CommandObserver {
    /** The request is valid only during the call, and {@link Command#isSecret} says what must not be shown of it. */
    void afterCommand(Client client, Command command, Request request, long nanos);

    /** Hears of a command that runs a script, before the commands that the script calls. */
    void beforeScript(Client client, Command command, Request request);
}
