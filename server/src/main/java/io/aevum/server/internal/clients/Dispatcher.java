package io.aevum.server.internal.clients;

import io.aevum.server.internal.clients.Statistics.Counter;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;

/** Takes a parsed request to its handler: look up, check, call, count. */
public final class Dispatcher {
    private final CommandTable table;
    private final ServerClock clock;
    private final Statistics statistics;

    public Dispatcher(CommandTable table, ServerClock clock, Statistics statistics) {
        this.table = table;
        this.clock = clock;
        this.statistics = statistics;
    }

    void dispatch(Client client, Request request) {
        Command command = table.find(request);
        if (command == null) {
            client.reply().error(table.unknown(request));
        } else if (!command.acceptsCount(request.count())) {
            command.statistics().rejectedCalls++;
            client.reply().error(CommandException.wrongArity(command.name()).reply());
        } else {
            call(client, command, request);
        }
    }

    private void call(Client client, Command command, Request request) {
        CommandStatistics counters = command.statistics();
        try {
            command.handler().handle(client, request.from(command.nameLength()));
        } catch (CommandException e) {
            counters.failedCalls++;
            client.reply().error(e.reply());
        }
        counters.calls++;
        counters.nanos += clock.tick();
        statistics.add(Counter.COMMANDS, 1);
    }
}
