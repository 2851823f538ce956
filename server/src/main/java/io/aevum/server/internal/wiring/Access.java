package io.aevum.server.internal.wiring;

import io.aevum.server.internal.clients.Client;
import io.aevum.server.internal.clients.Clients;
import io.aevum.server.internal.clients.Command;
import io.aevum.server.internal.clients.CommandTable;
import io.aevum.server.internal.clients.User;
import io.aevum.server.internal.commands.HandshakeCommands;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.ConfigException;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.protocol.Request;
import org.jspecify.annotations.Nullable;

/** Joins access control to the rest of a server. There is one user, who may do everything. */
final class Access {
    private final Config config;
    private final CommandTable commands;
    private final User defaultUser = new User() {
        @Override
        public String name() {
            return "default";
        }

        @Override
        public boolean isOpen() {
            return true;
        }

        @Override
        public @Nullable String refusal(Client client, Command command, Request request) {
            return null;
        }
    };

    @SuppressWarnings("UnusedVariable")
    Access(Config config, CommandTable commands, ServerClock clock, System.Logger log) {
        this.config = config;
        this.commands = commands;
    }

    User defaultUser() {
        return defaultUser;
    }

    boolean hasUser(String name) {
        return defaultUser.name().equals(name);
    }

    /** Call it last, once every other command is in the table, since rules name commands. */
    void install(Clients clients) {
        HandshakeCommands.register(commands);
        if (!config.get(Settings.REQUIREPASS).isEmpty()
                || !config.get(Settings.ACLFILE).isEmpty()
                || !config.declaredUsers().isEmpty()) {
            throw new ConfigException("Aevum has no access control yet");
        }
    }
}
