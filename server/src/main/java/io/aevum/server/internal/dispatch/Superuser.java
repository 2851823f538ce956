package io.aevum.server.internal.dispatch;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.User;
import io.aevum.server.internal.protocol.Request;
import org.jspecify.annotations.Nullable;

/**
 * The user that replayed commands run as, from the append-only file or a primary. It may do everything, since ACL rules were applied when they first ran.
 */
final class Superuser implements User {
    @Override
    public String name() {
        return "(superuser)";
    }

    @Override
    public boolean needsNoPassword() {
        return false;
    }

    @Override
    public @Nullable String refusal(Client client, Command command, Request request) {
        return null;
    }

    @Override
    public @Nullable String refusalInTransaction(Client client, Command command, Request request) {
        return null;
    }

    @Override
    public @Nullable String refusalInScript(Client client, int database, Command command, Request request) {
        return null;
    }

    @Override
    public boolean maySubscribe(Slice channel, boolean isPattern) {
        return true;
    }

    @Override
    public boolean mayReadAllKeys(int database, Command command, Request request) {
        return true;
    }

    @Override
    public boolean allows(int database, Command command, Request request) {
        return true;
    }
}
