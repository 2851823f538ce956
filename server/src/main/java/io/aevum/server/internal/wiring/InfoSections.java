package io.aevum.server.internal.wiring;

import io.aevum.server.internal.clients.Clients;
import io.aevum.server.internal.clients.Command;
import io.aevum.server.internal.clients.CommandStatistics;
import io.aevum.server.internal.clients.CommandTable;
import io.aevum.server.internal.clients.Statistics;
import io.aevum.server.internal.clients.Statistics.Counter;
import io.aevum.server.internal.commands.InfoCommand.Fields;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.config.Version;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.keyspace.ServerClock;
import java.util.Locale;
import java.util.concurrent.TimeUnit;

/** The figures of INFO, a method to a section. A field that Aevum cannot measure is left out. */
final class InfoSections {
    private InfoSections() {}

    static void server(Fields fields, Config config, String apiName, ServerClock clock, long startNanos) {
        long uptime = TimeUnit.NANOSECONDS.toSeconds(clock.nanos() - startNanos);
        fields.add("redis_version", Version.REDIS);
        fields.add("aevum_version", Version.aevum());
        fields.add("redis_mode", "standalone");
        fields.add(
                "os",
                String.join(
                        " ",
                        System.getProperty("os.name"),
                        System.getProperty("os.version"),
                        System.getProperty("os.arch")));
        fields.add("java_version", Runtime.version().toString());
        fields.add("multiplexing_api", apiName);
        fields.add("process_id", ProcessHandle.current().pid());
        fields.add("tcp_port", config.get(Settings.PORT));
        fields.add("server_time_usec", clock.readMicros());
        fields.add("uptime_in_seconds", uptime);
        fields.add("uptime_in_days", TimeUnit.SECONDS.toDays(uptime));
        fields.add("hz", config.get(Settings.HZ));
        fields.add("configured_hz", config.get(Settings.HZ));
    }

    static void clients(Fields fields, Config config, Clients clients) {
        fields.add("connected_clients", clients.count());
        fields.add("maxclients", config.get(Settings.MAXCLIENTS));
    }

    static void memory(Fields fields, Keyspace keyspace) {
        fields.add("used_memory", keyspace.footprint());
    }

    static void persistence(Fields fields, Keyspace keyspace) {
        fields.add("loading", 0);
        fields.add("rdb_changes_since_last_save", keyspace.changes().count());
        fields.add("aof_enabled", 0);
    }

    static void stats(Fields fields, Statistics statistics, Keyspace keyspace) {
        fields.add("total_connections_received", statistics.get(Counter.CONNECTIONS_RECEIVED));
        fields.add("total_commands_processed", statistics.get(Counter.COMMANDS));
        fields.add("instantaneous_ops_per_sec", (long) statistics.perSecond(Counter.COMMANDS));
        fields.add("total_net_input_bytes", statistics.get(Counter.INPUT_BYTES));
        fields.add("total_net_output_bytes", statistics.get(Counter.OUTPUT_BYTES));
        fields.add("instantaneous_input_kbps", statistics.perSecond(Counter.INPUT_BYTES) / 1024);
        fields.add("instantaneous_output_kbps", statistics.perSecond(Counter.OUTPUT_BYTES) / 1024);
        fields.add("rejected_connections", statistics.get(Counter.CONNECTIONS_REJECTED));
        fields.add("expired_keys", keyspace.statistics().expiredKeys());
        fields.add("keyspace_hits", keyspace.statistics().hits());
        fields.add("keyspace_misses", keyspace.statistics().misses());
        fields.add("total_error_replies", statistics.get(Counter.ERROR_REPLIES));
        fields.add("total_reads_processed", statistics.get(Counter.READS));
        fields.add("total_writes_processed", statistics.get(Counter.WRITES));
        fields.add("io_threaded_reads_processed", statistics.get(Counter.THREADED_READS));
        fields.add("io_threaded_writes_processed", statistics.get(Counter.THREADED_WRITES));
    }

    static void replication(Fields fields) {
        fields.add("role", "master");
        fields.add("connected_slaves", 0);
    }

    static void commands(Fields fields, CommandTable table) {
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

    static void errors(Fields fields, Statistics statistics) {
        statistics.errorsByCode().forEach((code, count) -> fields.add("errorstat_" + code, "count=" + count));
    }

    static void keyspace(Fields fields, Keyspace keyspace) {
        for (Database db : keyspace.databases()) {
            if (db.size() > 0) {
                fields.add(
                        "db" + db.index(),
                        "keys=" + db.size() + ",expires=" + db.expiringSize() + ",avg_ttl=" + db.averageTtl());
            }
        }
    }
}
