package io.aevum.server.internal.dispatch;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.User;
import io.aevum.server.internal.protocol.Request;
import org.jspecify.annotations.Nullable;

/** Whom a primary acts as on its replica. Its commands passed the primary's own rules. */
final class Superuser implements User {
    @Override
    public String name() {
        return "(superuser)";
    }

    @Override
    public boolean isOpen() {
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
    public @Nullable String refusalInScript(Client client, Command command, Request request) {
        return null;
    }

    @Override
    public boolean maySubscribe(Slice channel, boolean isPattern) {
        return true;
    }

    @Override
    public boolean mayReadAllKeys(Command command) {
        return true;
    }

    @Override
    public boolean allows(Command command, Request request) {
        return true;
    }
}
