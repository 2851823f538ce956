package io.aevum.server.internal.commands.admin;

import static io.aevum.server.internal.catalog.CommandFlag.ADMIN;
import static io.aevum.server.internal.catalog.CommandFlag.LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.NOSCRIPT;
import static io.aevum.server.internal.catalog.CommandFlag.STALE;

import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandTable;
import io.aevum.server.internal.catalog.LatencyHistogram;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.commands.support.Subcommands;
import io.aevum.server.internal.dispatch.CommandHandler;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.monitoring.LatencyEvents;
import io.aevum.server.internal.monitoring.LatencyGraph;
import io.aevum.server.internal.monitoring.LatencyReport;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** LATENCY: the latency monitor's spikes, and each command's histogram. */
public final class LatencyCommands {
    private static final long FIRST_BOUND_NANOS = 1024;

    private final LatencyEvents events;
    private final ServerClock clock;
    private final CommandTable table;

    public LatencyCommands(LatencyEvents events, ServerClock clock, CommandTable table) {
        this.events = events;
        this.clock = clock;
        this.table = table;
    }

    public void register(CommandRegistry registry) {
        CommandRegistry.Family family =
                Subcommands.declare(registry, "server", "latency", "2.8.13", "Reports on latency.");
        report(family, "latest", 2, this::latest).doc("2.8.13", "", "Returns each event's latest and longest spike.");
        report(family, "history", 3, this::history).doc("2.8.13", "event", "Returns an event's spikes.");
        report(family, "graph", 3, this::graph).doc("2.8.13", "event", "Draws an event's spikes.");
        report(family, "doctor", 2, (client, request) -> client.reply().verbatim(LatencyReport.write(events)))
                .doc("2.8.13", "", "Explains the spikes in words.");
        report(family, "histogram", -2, this::histogram)
                .doc("7.0.0", "[command ...]", "Returns how long calls took, for the commands named or for all.");
        family.add("latency|reset", -2, this::reset)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .tips(CommandTips.TO_ALL_NODES, CommandTips.SUM)
                .doc("2.8.13", "[event ...]", "Forgets the spikes of the events named, or of all.");
    }

    private static Command report(CommandRegistry.Family family, String word, int arity, CommandHandler handler) {
        return family.add("latency|" + word, arity, handler)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .tips(CommandTips.VARIES, CommandTips.TO_ALL_NODES, CommandTips.SPECIAL_RESPONSE);
    }

    private void latest(Client client, Request request) {
        Reply reply = client.reply();
        reply.array(events.byEvent().size());
        events.byEvent().forEach((event, series) -> {
            reply.array(4);
            reply.bulk(event);
            reply.integer(series.latest().unixSeconds());
            reply.integer(series.latest().millis());
            reply.integer(series.longestMillis());
        });
    }

    private void history(Client client, Request request) {
        LatencyEvents.Series series = events.byEvent().get(request.next().toString());
        List<LatencyEvents.Spike> spikes = series == null ? List.of() : series.spikes();
        Reply reply = client.reply();
        reply.array(spikes.size());
        for (LatencyEvents.Spike spike : spikes) {
            reply.array(2);
            reply.integer(spike.unixSeconds());
            reply.integer(spike.millis());
        }
    }

    private void graph(Client client, Request request) {
        String event = request.next().toString();
        LatencyEvents.Series series = events.byEvent().get(event);
        if (series == null) {
            throw new CommandException("ERR No samples available for event '" + event + "'");
        }
        client.reply().verbatim(LatencyGraph.draw(event, series, clock.millis() / 1_000));
    }

    private void reset(Client client, Request request) {
        List<String> named =
                new ArrayList<>(request.hasNext() ? Set.of() : events.byEvent().keySet());
        while (request.hasNext()) {
            named.add(request.next().toString());
        }
        int forgotten = 0;
        for (String event : named) {
            forgotten += events.forget(event) ? 1 : 0;
        }
        client.reply().integer(forgotten);
    }

    private void histogram(Client client, Request request) {
        List<Command> commands = new ArrayList<>(request.hasNext() ? List.of() : table.allWithSubcommands());
        while (request.hasNext()) {
            Command command = table.named(request.next().toString());
            if (command != null) {
                commands.add(command);
                commands.addAll(command.subcommands());
            }
        }
        commands.removeIf(command -> command.statistics().histogram().isEmpty());
        client.reply().map(commands.size());
        commands.forEach(command -> writeHistogram(
                client.reply().field(command.name()), command.statistics().histogram()));
    }

    /** Cumulative counts at each doubling, without those that add nothing. */
    private static void writeHistogram(Reply reply, LatencyHistogram histogram) {
        long calls = histogram.count();
        Map<Long, Long> buckets = new LinkedHashMap<>();
        long covered = 0;
        for (long bound = FIRST_BOUND_NANOS; covered < calls; bound *= 2) {
            long count = histogram.countBelow(bound);
            if (count > covered) {
                // Redis's labels are 1/128 above the power of two (16, 33, 66), and dashboards select by them.
                buckets.put((bound + bound / 128) / 1_000, count);
                covered = count;
            }
        }
        reply.map(2);
        reply.field("calls").integer(calls);
        reply.field("histogram_usec").map(buckets.size());
        buckets.forEach((micros, count) -> {
            reply.integer(micros);
            reply.integer(count);
        });
    }
}
