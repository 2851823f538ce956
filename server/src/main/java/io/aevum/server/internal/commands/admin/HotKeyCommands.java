package io.aevum.server.internal.commands.admin;

import static io.aevum.server.internal.catalog.CommandFlag.ADMIN;
import static io.aevum.server.internal.catalog.CommandFlag.NOSCRIPT;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.ClientRegistry;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.commands.support.Subcommands;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.monitoring.CommandRecorder;
import io.aevum.server.internal.monitoring.HeavyKeys;
import io.aevum.server.internal.monitoring.HotKeySession;
import io.aevum.server.internal.monitoring.ProcessUsage;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** HOTKEYS: finds the keys that cost the most time or traffic. */
public final class HotKeyCommands {
    private static final int DEFAULT_COUNT = 10;
    private static final int MAX_COUNT = 64;
    private static final int MAX_SECONDS = 1_000_000;
    private static final int LAST_SLOT = 16_383;
    private static final int NANOS_PER_MICRO = 1000;

    private enum Metric {
        CPU,
        NET
    }

    private final CommandRecorder recorder;
    private final ClientRegistry clients;
    private final ServerClock clock;
    private final boolean isCluster;

    public HotKeyCommands(CommandRecorder recorder, ClientRegistry clients, ServerClock clock, boolean isCluster) {
        this.isCluster = isCluster;
        this.recorder = recorder;
        this.clients = clients;
        this.clock = clock;
    }

    public void register(CommandRegistry registry) {
        CommandRegistry.Family family =
                Subcommands.declare(registry, "server", "hotkeys", "8.6.0", "Finds the keys that cost the most.");
        family.add("hotkeys|start", -2, this::start)
                .flags(ADMIN, NOSCRIPT)
                .tips(CommandTips.SPECIAL_REQUEST)
                .doc(
                        "8.6.0",
                        "<METRICS count:int [CPU] [NET]> [COUNT k:int] [DURATION seconds:int] [SAMPLE ratio:int] [SLOTS count:int slot:int ...]",
                        "Starts to count each key's time, traffic or both.");
        family.add("hotkeys|stop", 2, this::stop)
                .flags(ADMIN, NOSCRIPT)
                .tips(CommandTips.SPECIAL_REQUEST)
                .doc("8.6.0", "", "Stops counting, and keeps the results.");
        family.add("hotkeys|get", 2, this::get)
                .flags(ADMIN, NOSCRIPT)
                .tips(CommandTips.VARIES, CommandTips.SPECIAL_REQUEST, CommandTips.SPECIAL_RESPONSE)
                .doc("8.6.0", "", "Returns the totals and the hottest keys.");
        family.add("hotkeys|reset", 2, this::reset)
                .flags(ADMIN, NOSCRIPT)
                .tips(CommandTips.SPECIAL_REQUEST)
                .doc("8.6.0", "", "Forgets the results.");
    }

    public void writeInfo(InfoCommand.Fields fields) {
        if (recorder.hotKeys() != null) {
            fields.add("hotkeys-tracking-active", isActive());
        }
    }

    private void start(Client client, Request request) {
        if (isActive()) {
            throw new CommandException("ERR hotkey tracking session already in progress");
        }
        HotKeySession.Options options = parseOptions(request);
        client.reply().ok();
        clients.all().forEach(each -> each.connection().measureReplies()); // Earlier replies belong to no key.
        recorder.setHotKeys(new HotKeySession(options, clock));
    }

    private HotKeySession.Options parseOptions(Request request) {
        Set<Metric> metrics = parseMetrics(request);
        long count = DEFAULT_COUNT;
        long millis = Long.MAX_VALUE;
        long ratio = 1;
        while (request.hasNext()) {
            if (request.accept("COUNT", 1)) {
                count = Numbers.toLong(request.next(), 1, MAX_COUNT, "ERR COUNT must be between 1 and " + MAX_COUNT);
            } else if (request.accept("DURATION", 1)) {
                millis = 1000
                        * Numbers.toLong(
                                request.next(), 1, MAX_SECONDS, "ERR DURATION must be between 1 and " + MAX_SECONDS);
            } else if (request.accept("SAMPLE", 1)) {
                ratio = Numbers.toLong(request.next(), 1, Integer.MAX_VALUE, "ERR SAMPLE ratio must be positive");
            } else if (request.accept("SLOTS", 1)) {
                throw new CommandException(
                        isCluster
                                ? "ERR SLOTS parameter is not supported: Aevum counts the keys of all slots"
                                : "ERR SLOTS parameter cannot be used in non-cluster mode");
            } else {
                throw CommandException.syntax();
            }
        }
        return new HotKeySession.Options(
                metrics.contains(Metric.CPU), metrics.contains(Metric.NET), (int) count, millis, ratio);
    }

    /** As in Redis, an unknown metric is skipped if there is a known one. */
    private static Set<Metric> parseMetrics(Request request) {
        if (!request.accept("METRICS", 1)) {
            throw new CommandException("ERR METRICS parameter is required");
        }
        long count = Numbers.toLong(request.next(), 1, 2, "ERR METRICS count must be > 0 and <= 2");
        if (count > request.remaining()) {
            throw new CommandException("ERR METRICS count does not match number of metric types provided");
        }
        Set<Metric> metrics = EnumSet.noneOf(Metric.class);
        for (int i = 0; i < count; i++) {
            Slice word = request.next();
            for (Metric metric : Metric.values()) {
                if (word.is(metric.name()) && !metrics.add(metric)) {
                    throw new CommandException("ERR METRICS " + metric + " defined more than once!");
                }
            }
        }
        if (metrics.isEmpty()) {
            throw new CommandException("ERR METRICS no valid metrics passed. Supported: CPU|NET");
        }
        return metrics;
    }

    private void stop(Client client, Request request) {
        HotKeySession session = recorder.hotKeys();
        if (session == null || !session.isActive()) {
            client.reply().nil();
        } else {
            session.stop();
            client.reply().ok();
        }
    }

    private void reset(Client client, Request request) {
        if (isActive()) {
            throw new CommandException("ERR hotkey tracking session in progress, stop tracking first");
        }
        recorder.setHotKeys(null);
        client.reply().ok();
    }

    private void get(Client client, Request request) {
        Reply reply = client.reply();
        HotKeySession session = recorder.hotKeys();
        if (session == null) {
            reply.nil();
            return;
        }
        HotKeySession.Options options = session.options();
        reply.array(1);
        reply.map(7 + (options.cpu() ? 3 : 0) + (options.net() ? 2 : 0));
        writeTotals(reply, session);
        if (options.cpu()) {
            ProcessUsage.CpuTime cpu = session.cpuTime();
            reply.field("total-cpu-time-user-ms").integer(Math.round(cpu.user() * 1000));
            reply.field("total-cpu-time-sys-ms").integer(Math.round(cpu.system() * 1000));
        }
        if (options.net()) {
            reply.field("total-net-bytes").integer(session.keyedBytes());
        }
        if (options.cpu()) {
            writeKeys(reply.field("by-cpu-time-us"), session.hottestByNanos(), NANOS_PER_MICRO);
        }
        if (options.net()) {
            writeKeys(reply.field("by-net-bytes"), session.hottestByBytes(), 1);
        }
    }

    private static void writeTotals(Reply reply, HotKeySession session) {
        reply.field("tracking-active").integer(session.isActive());
        reply.field("sample-ratio").integer(session.options().sampleRatio());
        reply.field("selected-slots").array(1);
        reply.array(2);
        reply.integer(0);
        reply.integer(LAST_SLOT);
        reply.field("all-commands-all-slots-us").integer(session.commandNanos() / NANOS_PER_MICRO);
        reply.field("net-bytes-all-commands-all-slots").integer(session.commandBytes());
        reply.field("collection-start-time-unix-ms").integer(session.startMillis());
        reply.field("collection-duration-ms").integer(session.durationMillis());
    }

    private static void writeKeys(Reply reply, List<HeavyKeys.Total> totals, long unit) {
        reply.array(2L * totals.size());
        for (HeavyKeys.Total total : totals) {
            reply.bulk(total.key());
            reply.integer(total.weight() / unit);
        }
    }

    private boolean isActive() {
        HotKeySession session = recorder.hotKeys();
        return session != null && session.isActive();
    }
}
