package io.aevum.server.internal.dispatch;

import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandTable;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.protocol.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Where commands are declared. A declaration puts the command's description into the {@link CommandTable}, and keeps
 * its handler here, so that the packages which only read descriptions need not know about clients.
 */
public final class CommandRegistry {
    private final CommandTable table = new CommandTable();

    /** Indexed by {@link Command#id}. */
    private final List<CommandHandler> handlers = new ArrayList<>();

    /** Declares commands that share a group in COMMAND DOCS, and some ACL categories. */
    public final class Family {
        private final String group;
        private final AclCategory[] categories;

        private Family(String group, AclCategory[] categories) {
            this.group = group;
            this.categories = categories;
        }

        /** Declares a command; or with a name like {@code client|id}, a subcommand of one declared before. */
        public Command add(String name, int arity, CommandHandler handler) {
            Command command = table.add(name, group, arity).in(categories);
            handlers.add(command.id(), handler);
            return command;
        }
    }

    public Family family(String group, AclCategory... categories) {
        return new Family(group, categories);
    }

    /** Gives a declared command another handler, as a mode of the server does that changes its meaning. */
    public void replace(String name, CommandHandler handler) {
        handlers.set(Objects.requireNonNull(table.declaredAs(name), name).id(), handler);
    }

    /** The descriptions of the commands declared so far. */
    public CommandTable table() {
        return table;
    }

    /** Calls a command's handler, with the request's cursor after the command's name. It checks and counts nothing. */
    void invoke(Client client, Command command, Request request) {
        handlers.get(command.id()).handle(client, request.from(command.nameLength()));
    }
}
