package io.aevum.server.internal.client;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.protocol.Request;
import org.jspecify.annotations.Nullable;

/**
 * The ACL user that a client acts as, with the questions that are asked before a command runs. The {@code access}
 * package has the rules that answer them.
 */
public interface User {
    String name();

    /** Whether anyone may act as this user without AUTH: it is enabled and has {@code nopass}. */
    boolean needsNoPassword();

    /** The error to refuse a request with, or null to allow it. A refusal is recorded in the ACL log. */
    @Nullable
    String refusal(Client client, Command command, Request request);

    /** As {@link #refusal}, for a queued command that EXEC is about to run: the rules may have changed since. */
    @Nullable
    String refusalInTransaction(Client client, Command command, Request request);

    /** Whether its channel rules admit a subscription. A pattern must be one of the rules' own, byte for byte. */
    boolean maySubscribe(Slice channel, boolean isPattern);

    /** Whether it may run a command that reads keys which the request does not name, as SORT with BY does. One selector must allow both that and the request. */
    boolean mayReadAllKeys(int database, Command command, Request request);

    /** Like {@link #refusal}, for a command that the client's script calls in the database that it has selected. */
    @Nullable
    String refusalInScript(Client client, int database, Command command, Request request);

    /** Whether a request would be allowed. Nothing is recorded. */
    boolean allows(int database, Command command, Request request);
}
