package io.aevum.server.internal.dispatch;

import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.protocol.Request;

/** Runs one command. By now its arity has been checked, and the request's cursor is after its name. */
@FunctionalInterface
public interface CommandHandler {
    /** Writes one reply to the client, or throws {@link io.aevum.server.internal.protocol.CommandException}. */
    void handle(Client client, Request request);
}
