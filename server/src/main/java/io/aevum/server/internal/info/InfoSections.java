package io.aevum.server.internal.info;

import io.aevum.server.internal.bytes.RandomId;
import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandStatistics;
import io.aevum.server.internal.catalog.CommandTable;
import io.aevum.server.internal.catalog.LatencyHistogram;
import io.aevum.server.internal.client.ClientMemory;
import io.aevum.server.internal.client.ClientRegistry;
import io.aevum.server.internal.client.ClientType;
import io.aevum.server.internal.commands.admin.InfoCommand.Fields;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.config.Version;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.monitoring.GcPauses;
import io.aevum.server.internal.monitoring.LoopStatistics;
import io.aevum.server.internal.monitoring.Percentiles;
import io.aevum.server.internal.monitoring.ProcessUsage;
import io.aevum.server.internal.structures.StoredFeature;
import io.aevum.server.internal.transport.ServerStatistics;
import io.aevum.server.internal.transport.ServerStatistics.Counter;
import java.nio.file.Path;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The figures of INFO, a method to a section. A field that Aevum cannot measure is left out. */
public final class InfoSections {

    private final Config config;
    private final String apiName;
    private final Keyspace keyspace;
    private final ServerStatistics statistics;
    private final CommandTable table;
    private final Percentiles percentiles;
    private final long startNanos;
    private @Nullable String runId;

    public InfoSections(
            Config config, String apiName, Keyspace keyspace, ServerStatistics statistics, CommandTable table) {
        this.config = config;
        this.apiName = apiName;
        this.keyspace = keyspace;
        this.statistics = statistics;
        this.table = table;
        this.percentiles = new Percentiles(config);
        this.startNanos = keyspace.clock().nanos();
    }

    public void server(Fields fields) {
        long uptime = TimeUnit.NANOSECONDS.toSeconds(keyspace.clock().nanos() - startNanos);
        Path file = config.file();
        fields.add("redis_version", Version.REDIS);
        fields.add("aevum_version", Version.aevum());
        fields.add("redis_mode", config.mode());
        fields.add(
                "os",
                String.join(
                        " ",
                        System.getProperty("os.name"),
                        System.getProperty("os.version"),
                        System.getProperty("os.arch")));
        String bits = System.getProperty("sun.arch.data.model");
        if (bits != null) {
            fields.add("arch_bits", bits);
        }
        fields.add("java_version", Runtime.version().toString());
        fields.add("multiplexing_api", apiName);
        fields.add("process_id", ProcessHandle.current().pid());
        fields.add("run_id", runId());
        fields.add("tcp_port", config.get(Settings.PORT));
        fields.add("server_time_usec", keyspace.clock().readMicros());
        fields.add("uptime_in_seconds", uptime);
        fields.add("uptime_in_days", TimeUnit.SECONDS.toDays(uptime));
        fields.add("hz", config.get(Settings.HZ));
        fields.add("configured_hz", config.get(Settings.HZ));
        fields.add("io_threads_active", config.get(Settings.IO_THREADS) > 1);
        if (!config.get(Settings.AVAILABILITY_ZONE).isEmpty()) {
            fields.add("availability_zone", config.get(Settings.AVAILABILITY_ZONE));
        }
        ProcessHandle.current().info().command().ifPresent(java -> fields.add("executable", Text.encode(java)));
        fields.add(
                "config_file",
                file == null ? "" : Text.encode(file.toAbsolutePath().toString()));
    }

    public void clients(Fields fields, ClientRegistry clients, ClientMemory clientMemory, int blocked) {
        fields.add(
                "connected_clients",
                clients.all().stream()
                        .filter(client -> client.type() != ClientType.REPLICA)
                        .count());
        fields.add("maxclients", config.get(Settings.MAXCLIENTS));
        fields.add("client_recent_max_input_buffer", clientMemory.recentMaxInput());
        fields.add("client_recent_max_output_buffer", clientMemory.recentMaxOutput());
        fields.add("blocked_clients", blocked);
        fields.add(
                "pubsub_clients",
                clients.all().stream()
                        .filter(client -> client.type() == ClientType.PUBSUB)
                        .count());
    }

    public void memory(Fields fields, ClientRegistry clients, ClientMemory clientMemory) {
        long ofReplicas = clients.all().stream()
                .filter(client -> client.type() == ClientType.REPLICA)
                .mapToLong(client -> client.connection().footprint())
                .sum();
        Long ofSystem = ProcessUsage.systemBytes();
        if (ofSystem != null) {
            fields.addBytes("total_system_memory", ofSystem);
        }
        fields.addBytes("maxmemory", config.get(Settings.MAXMEMORY));
        fields.add("maxmemory_policy", config.text(Settings.MAXMEMORY_POLICY));
        fields.add("mem_clients_slaves", ofReplicas);
        fields.add("mem_clients_normal", clientMemory.total() - ofReplicas);
        Runtime runtime = Runtime.getRuntime();
        fields.addBytes("jvm_heap_used", runtime.totalMemory() - runtime.freeMemory());
        fields.addBytes("jvm_heap_committed", runtime.totalMemory());
        fields.addBytes("jvm_heap_max", runtime.maxMemory());
    }

    public void stats(Fields fields) {
        fields.add("total_connections_received", statistics.get(Counter.CONNECTIONS_RECEIVED));
        fields.add("total_commands_processed", statistics.get(Counter.COMMANDS));
        fields.add("instantaneous_ops_per_sec", (long) statistics.perSecond(Counter.COMMANDS));
        fields.add("total_net_input_bytes", statistics.get(Counter.INPUT_BYTES));
        fields.add("total_net_output_bytes", statistics.get(Counter.OUTPUT_BYTES));
        fields.add("instantaneous_input_kbps", statistics.perSecond(Counter.INPUT_BYTES) / 1024);
        fields.add("instantaneous_output_kbps", statistics.perSecond(Counter.OUTPUT_BYTES) / 1024);
        fields.add("total_net_repl_input_bytes", statistics.get(Counter.REPLICATION_INPUT_BYTES));
        fields.add("total_net_repl_output_bytes", statistics.get(Counter.REPLICATION_OUTPUT_BYTES));
        fields.add("instantaneous_input_repl_kbps", statistics.perSecond(Counter.REPLICATION_INPUT_BYTES) / 1024);
        fields.add("instantaneous_output_repl_kbps", statistics.perSecond(Counter.REPLICATION_OUTPUT_BYTES) / 1024);
        // Aevum never forks, and MIGRATE closes its connection each time.
        fields.add("total_forks", 0);
        fields.add("latest_fork_usec", 0);
        fields.add("migrate_cached_sockets", 0);
        fields.add("rejected_connections", statistics.get(Counter.CONNECTIONS_REJECTED));
        fields.add("expired_subkeys", keyspace.statistics().expiredFields());
        fields.add("expired_subkeys_active", keyspace.statistics().activelyExpiredFields());
        fields.add("expired_keys", keyspace.statistics().expiredKeys());
        fields.add("expired_keys_active", keyspace.statistics().activelyExpiredKeys());
        fields.add("expired_time_cap_reached_count", keyspace.statistics().expiryCyclesOutOfTime());
        fields.add("expire_cycle_cpu_milliseconds", keyspace.statistics().expiryNanos() / 1_000_000);
        fields.add("evicted_clients", statistics.get(Counter.EVICTED_CLIENTS));
        fields.add("keyspace_hits", keyspace.statistics().hits());
        fields.add("keyspace_misses", keyspace.statistics().misses());
        fields.add("total_error_replies", statistics.get(Counter.ERROR_REPLIES));
        fields.add("total_reads_processed", statistics.get(Counter.READS));
        fields.add("total_writes_processed", statistics.get(Counter.WRITES));
        fields.add("io_threaded_reads_processed", statistics.get(Counter.THREADED_READS));
        fields.add("io_threaded_writes_processed", statistics.get(Counter.THREADED_WRITES));
        fields.add("client_query_buffer_limit_disconnections", statistics.get(Counter.INPUT_LIMIT_DISCONNECTIONS));
        fields.add("client_output_buffer_limit_disconnections", statistics.get(Counter.OUTPUT_LIMIT_DISCONNECTIONS));
    }

    public void turns(Fields fields, LoopStatistics turns) {
        double turnsPerSecond = statistics.perSecond(Counter.TURNS);
        fields.add("eventloop_cycles", statistics.get(Counter.TURNS));
        fields.add("eventloop_duration_sum", statistics.get(Counter.TURN_NANOS) / 1000);
        fields.add("eventloop_duration_cmd_sum", statistics.get(Counter.COMMAND_NANOS) / 1000);
        fields.add("eventloop_duration_max", turns.longestMicros());
        fields.add("instantaneous_eventloop_cycles_per_sec", (long) turnsPerSecond);
        fields.add(
                "instantaneous_eventloop_duration_usec",
                turnsPerSecond == 0 ? 0 : (long) (statistics.perSecond(Counter.TURN_NANOS) / turnsPerSecond / 1000));
    }

    public static void slowCommands(Fields fields, LongSummaryStatistics nanos) {
        fields.add("slowlog_commands_count", nanos.getCount());
        fields.add("slowlog_commands_time_ms_max", Math.max(nanos.getMax(), 0) / 1e6);
        fields.add("slowlog_commands_time_ms_sum", nanos.getSum() / 1e6);
    }

    public static void cpu(Fields fields) {
        cpuTime(fields, "", ProcessUsage.ofProcess());
        cpuTime(fields, "_main_thread", ProcessUsage.ofCurrentThread());
    }

    public static void jvm(Fields fields, GcPauses pauses) {
        if (pauses.watch()) {
            fields.add("gc_pauses", pauses.count());
            fields.add("gc_pause_total_ms", pauses.totalMillis());
            fields.add("gc_pause_max_ms", pauses.longestMillis());
        }
    }

    public void commands(Fields fields) {
        for (Command command : table.allWithSubcommands()) {
            CommandStatistics counters = command.statistics();
            if (counters.calls() + counters.rejectedCalls() > 0) {
                fields.add(
                        "cmdstat_" + command.name(),
                        String.format(
                                Locale.ROOT,
                                "calls=%d,usec=%d,usec_per_call=%.2f,rejected_calls=%d,failed_calls=%d",
                                counters.calls(),
                                counters.micros(),
                                (double) counters.micros() / Math.max(counters.calls(), 1),
                                counters.rejectedCalls(),
                                counters.failedCalls()));
            }
        }
    }

    public void errors(Fields fields) {
        statistics.errorsByCode().forEach((code, count) -> fields.add("errorstat_" + code, "count=" + count));
    }

    public void latencies(Fields fields) {
        if (!config.get(Settings.LATENCY_TRACKING)) {
            return;
        }
        for (Command command : table.allWithSubcommands()) {
            LatencyHistogram histogram = command.statistics().histogram();
            String figures = histogram.isEmpty() ? "" : percentiles.describe(histogram);
            if (!figures.isEmpty()) {
                fields.add("latency_percentiles_usec_" + command.name(), figures);
            }
        }
    }

    public void keyspace(Fields fields) {
        for (Database db : keyspace.databases()) {
            if (db.size() > 0) {
                fields.add(
                        "db" + db.index(),
                        "keys=" + db.size() + ",expires=" + db.expiringSize() + ",avg_ttl=" + db.averageTtl()
                                + ",subexpiry=" + db.countHolding(StoredFeature.FIELD_EXPIRY));
            }
        }
    }

    private static void cpuTime(Fields fields, String suffix, ProcessUsage.@Nullable CpuTime time) {
        if (time != null) {
            fields.add("used_cpu_sys" + suffix, String.format(Locale.ROOT, "%.6f", time.system()));
            fields.add("used_cpu_user" + suffix, String.format(Locale.ROOT, "%.6f", time.user()));
        }
    }

    /** The run id is generated on first use, so that it does not slow the server's start. */
    private String runId() {
        if (runId == null) {
            runId = RandomId.next();
        }
        return runId;
    }
}
