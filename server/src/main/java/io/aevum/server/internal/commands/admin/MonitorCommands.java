package io.aevum.server.internal.commands.admin;

import static io.aevum.server.internal.catalog.CommandFlag.ADMIN;
import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.NOSCRIPT;
import static io.aevum.server.internal.catalog.CommandFlag.STALE;

import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.commands.support.Subcommands;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.monitoring.Monitors;
import io.aevum.server.internal.monitoring.SlowLog;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import java.util.List;

/** MONITOR and SLOWLOG, which show the commands that clients send, and TIME, the clock that they are stamped by. */
public final class MonitorCommands {
    private static final int DEFAULT_COUNT = 10;

    private final Monitors monitors;
    private final SlowLog slowLog;
    private final ServerClock clock;

    public MonitorCommands(Monitors monitors, SlowLog slowLog, ServerClock clock) {
        this.monitors = monitors;
        this.slowLog = slowLog;
        this.clock = clock;
    }

    public void register(CommandRegistry registry) {
        registry.family("server")
                .add("monitor", 1, this::monitor)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .doc("1.0.0", "", "Streams the commands that the server runs.");
        registry.family("server")
                .add("time", 1, this::time)
                .flags(LOADING, STALE, FAST)
                .tips(CommandTips.VARIES)
                .doc("2.6.0", "", "Returns the server's Unix time, in seconds and microseconds.");
        CommandRegistry.Family family =
                Subcommands.declare(registry, "server", "slowlog", "2.2.12", "Works with the log of slow commands.");
        family.add("slowlog|get", -2, this::get)
                .flags(ADMIN, LOADING, STALE)
                .tips(CommandTips.TO_ALL_NODES, CommandTips.VARIES)
                .doc("2.2.12", "[count:int]", "Returns the latest slow commands: ten by default, and all for -1.");
        family.add("slowlog|len", 2, (client, request) -> client.reply().integer(slowLog.size()))
                .flags(ADMIN, LOADING, STALE)
                .tips(CommandTips.TO_ALL_NODES, CommandTips.SUM, CommandTips.VARIES)
                .doc("2.2.12", "", "Counts the commands in the log.");
        family.add("slowlog|reset", 2, this::reset)
                .flags(ADMIN, LOADING, STALE)
                .tips(CommandTips.TO_ALL_NODES, CommandTips.ALL_SUCCEED)
                .doc("2.2.12", "", "Empties the log.");
    }

    /** A second MONITOR gets no reply, as in Redis. */
    private void monitor(Client client, Request request) {
        if (!client.mayBlock()) {
            throw new CommandException("ERR MONITOR isn't allowed for DENY BLOCKING client");
        }
        if (!client.isMonitor()) {
            monitors.add(client);
            client.reply().ok();
        }
    }

    private void time(Client client, Request request) {
        long micros = clock.readMicros();
        client.reply().array(2);
        client.reply().bulk(micros / 1_000_000);
        client.reply().bulk(micros % 1_000_000);
    }

    private void get(Client client, Request request) {
        if (request.remaining() > 1) {
            throw Subcommands.misuse(request);
        }
        long count = request.hasNext()
                ? Numbers.toLong(request.next(), -1, Long.MAX_VALUE, "ERR count should be greater than or equal to -1")
                : DEFAULT_COUNT;
        List<SlowLog.Call> calls = slowLog.latest(count < 0 ? Long.MAX_VALUE : count);
        Reply reply = client.reply();
        reply.array(calls.size());
        for (SlowLog.Call call : calls) {
            reply.array(6);
            reply.integer(call.id());
            reply.integer(call.unixSeconds());
            reply.integer(call.micros());
            reply.array(call.words().size());
            call.words().forEach(reply::bulk);
            reply.bulk(call.address());
            reply.bulk(call.clientName());
        }
    }

    private void reset(Client client, Request request) {
        slowLog.clear();
        client.reply().ok();
    }
}
