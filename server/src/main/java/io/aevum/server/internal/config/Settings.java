package io.aevum.server.internal.config;

import static io.aevum.server.internal.config.Setting.Trait.IMMUTABLE;
import static io.aevum.server.internal.config.Setting.Trait.PROTECTED;
import static io.aevum.server.internal.config.Setting.Trait.RELOADED;
import static io.aevum.server.internal.config.Setting.Trait.SECRET;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The table of settings, each declared once under its Redis name: here, in {@link RefusedSettings} or in
 * {@link IgnoredSettings}.
 */
public final class Settings {
    /** The longest array that every JVM can make, which bounds a string. */
    public static final int MAX_ARRAY_LENGTH = Integer.MAX_VALUE - 16;

    private static final int MEGABYTE = 1024 * 1024;

    /** Each database is made at the start, and visited by periodic jobs. */
    private static final int MAX_DATABASES = 16_384;

    /** Filled while the constants below are initialised, and never changed after. */
    private static final List<Setting<?>> ALL = new ArrayList<>();

    public static final Setting<String> BACKEND = add(
                    "backend", SettingFormat.oneOf("auto", "epoll", "kqueue", "select"), "auto")
            .with(IMMUTABLE);
    public static final Setting<ReplyStyle> REPLY_STYLE =
            add("reply-style", SettingFormat.oneOf(ReplyStyle.values()), "7.0");
    public static final Setting<List<String>> BIND = add("bind", SettingFormat.words(), "127.0.0.1 -::1");
    public static final Setting<Integer> PORT = add("port", SettingFormat.integer(0, 65_535), "6379");
    public static final Setting<Integer> TCP_BACKLOG = add(
                    "tcp-backlog", SettingFormat.integer(0, Integer.MAX_VALUE), "511")
            .with(IMMUTABLE);
    public static final Setting<Integer> TIMEOUT = add("timeout", SettingFormat.integer(0, Integer.MAX_VALUE), "0");
    public static final Setting<Integer> MAXCLIENTS = add("maxclients", SpecialFormats.clientCount(), "10000");
    public static final Setting<Long> PROTO_MAX_BULK_LEN =
            add("proto-max-bulk-len", SettingFormat.memory(MEGABYTE, Long.MAX_VALUE), "512mb");
    public static final Setting<Long> CLIENT_QUERY_BUFFER_LIMIT =
            add("client-query-buffer-limit", SettingFormat.memory(MEGABYTE, Long.MAX_VALUE), "1gb");

    public static final Setting<OutputLimits> CLIENT_OUTPUT_BUFFER_LIMIT = add(
            "client-output-buffer-limit",
            new SettingFormat<>(OutputLimits.UNLIMITED::with, String::valueOf, true, OutputLimits::with),
            "normal 0 0 0 replica 256mb 64mb 60 pubsub 32mb 8mb 60");
    public static final Setting<MemoryShare> MAXMEMORY_CLIENTS =
            add("maxmemory-clients", SettingFormat.of(MemoryShare::parse), "0");
    public static final Setting<Integer> TCP_KEEPALIVE =
            add("tcp-keepalive", SettingFormat.integer(0, Integer.MAX_VALUE), "300");
    public static final Setting<String> UNIXSOCKET =
            add("unixsocket", SettingFormat.fileName(), "").with(IMMUTABLE);
    public static final Setting<Integer> UNIXSOCKETPERM =
            add("unixsocketperm", SettingFormat.octal(0777), "0").with(IMMUTABLE);
    public static final Setting<String> UNIXSOCKETGROUP =
            add("unixsocketgroup", SettingFormat.text(), "").with(IMMUTABLE);

    public static final Setting<Integer> TLS_PORT = add("tls-port", SettingFormat.integer(0, 65_535), "0");
    public static final Setting<String> TLS_CERT_FILE =
            add("tls-cert-file", SettingFormat.fileName(), "").with(RELOADED);
    public static final Setting<String> TLS_KEY_FILE =
            add("tls-key-file", SettingFormat.fileName(), "").with(RELOADED);
    public static final Setting<String> TLS_KEY_FILE_PASS =
            add("tls-key-file-pass", SettingFormat.text(), "").with(SECRET);
    public static final Setting<String> TLS_CA_CERT_FILE =
            add("tls-ca-cert-file", SettingFormat.fileName(), "").with(RELOADED);
    public static final Setting<String> TLS_CA_CERT_DIR =
            add("tls-ca-cert-dir", SettingFormat.fileName(), "").with(RELOADED);
    public static final Setting<String> TLS_AUTH_CLIENTS =
            add("tls-auth-clients", SettingFormat.oneOf("no", "yes", "optional"), "yes");
    public static final Setting<String> TLS_PROTOCOLS = add("tls-protocols", SettingFormat.text(), "");
    public static final Setting<String> TLS_CIPHERSUITES = add("tls-ciphersuites", SettingFormat.text(), "");
    public static final Setting<Boolean> TLS_PREFER_SERVER_CIPHERS = off("tls-prefer-server-ciphers");
    public static final Setting<Boolean> TLS_REPLICATION = off("tls-replication");
    public static final Setting<String> TLS_CLIENT_CERT_FILE =
            add("tls-client-cert-file", SettingFormat.fileName(), "").with(RELOADED);
    public static final Setting<String> TLS_CLIENT_KEY_FILE =
            add("tls-client-key-file", SettingFormat.fileName(), "").with(RELOADED);
    public static final Setting<String> TLS_CLIENT_KEY_FILE_PASS =
            add("tls-client-key-file-pass", SettingFormat.text(), "").with(SECRET);

    public static final Setting<Boolean> PROTECTED_MODE = on("protected-mode");
    public static final Setting<String> REQUIREPASS =
            add("requirepass", SettingFormat.text(), "").with(SECRET);
    public static final Setting<String> ACLFILE =
            add("aclfile", SettingFormat.fileName(), "").with(IMMUTABLE);
    public static final Setting<Long> ACLLOG_MAX_LEN =
            add("acllog-max-len", SettingFormat.longInteger(0, Long.MAX_VALUE), "128");
    public static final Setting<String> ACL_PUBSUB_DEFAULT =
            add("acl-pubsub-default", SettingFormat.oneOf("allchannels", "resetchannels"), "resetchannels");
    public static final Setting<String> ENABLE_DEBUG_COMMAND = add(
                    "enable-debug-command", SettingFormat.oneOf("no", "yes", "local"), "no")
            .with(IMMUTABLE);
    public static final Setting<String> ENABLE_PROTECTED_CONFIGS = add(
                    "enable-protected-configs", SettingFormat.oneOf("no", "yes", "local"), "no")
            .with(IMMUTABLE);

    public static final Setting<Long> SLOWLOG_LOG_SLOWER_THAN = add(
                    "slowlog-log-slower-than", SettingFormat.longInteger(-1, Long.MAX_VALUE), "10000")
            .alias("commandlog-execution-slower-than");
    public static final Setting<Long> SLOWLOG_MAX_LEN = add(
                    "slowlog-max-len", SettingFormat.longInteger(0, Long.MAX_VALUE), "128")
            .alias("commandlog-slow-execution-max-len");
    public static final Setting<Integer> SLOWLOG_ENTRY_MAX_ARGC =
            add("slowlog-entry-max-argc", SettingFormat.integer(2, Integer.MAX_VALUE), "32");
    public static final Setting<Long> SLOWLOG_ENTRY_MAX_STRING_LEN =
            add("slowlog-entry-max-string-len", SettingFormat.longInteger(1, Long.MAX_VALUE), "128");
    public static final Setting<Long> LATENCY_MONITOR_THRESHOLD =
            add("latency-monitor-threshold", SettingFormat.longInteger(0, Long.MAX_VALUE), "0");
    public static final Setting<Boolean> LATENCY_TRACKING = on("latency-tracking");
    public static final Setting<List<String>> LATENCY_TRACKING_INFO_PERCENTILES =
            add("latency-tracking-info-percentiles", SpecialFormats.percentiles(), "50 99 99.9");

    public static final Setting<Integer> HZ = add("hz", SettingFormat.clamped(1, 500), "10");
    public static final Setting<Integer> DATABASES =
            add("databases", SettingFormat.integer(1, MAX_DATABASES), "16").with(IMMUTABLE);

    public static final Setting<Integer> IO_THREADS =
            add("io-threads", SettingFormat.integer(1, 128), "1").with(IMMUTABLE);
    public static final Setting<Boolean> IO_THREADS_DO_READS =
            off("io-threads-do-reads").with(IMMUTABLE);

    public static final Setting<Long> MAXMEMORY = add("maxmemory", SettingFormat.memory(0, Long.MAX_VALUE), "0");
    public static final Setting<EvictionPolicy> MAXMEMORY_POLICY =
            add("maxmemory-policy", SettingFormat.oneOf(EvictionPolicy.values()), "noeviction");
    public static final Setting<Integer> MAXMEMORY_SAMPLES =
            add("maxmemory-samples", SettingFormat.integer(1, Integer.MAX_VALUE), "5");
    public static final Setting<Integer> MAXMEMORY_EVICTION_TENACITY =
            add("maxmemory-eviction-tenacity", SettingFormat.integer(0, 100), "10");
    public static final Setting<Integer> LFU_LOG_FACTOR =
            add("lfu-log-factor", SettingFormat.integer(0, Integer.MAX_VALUE), "10");
    public static final Setting<Integer> LFU_DECAY_TIME =
            add("lfu-decay-time", SettingFormat.integer(0, Integer.MAX_VALUE), "1");

    public static final Setting<Long> HASH_MAX_LISTPACK_ENTRIES = add(
                    "hash-max-listpack-entries", SettingFormat.longInteger(0, Long.MAX_VALUE), "512")
            .alias("hash-max-ziplist-entries");
    public static final Setting<Long> HASH_MAX_LISTPACK_VALUE = add(
                    "hash-max-listpack-value", SettingFormat.memory(0, Long.MAX_VALUE), "64")
            .alias("hash-max-ziplist-value");
    public static final Setting<Long> ZSET_MAX_LISTPACK_ENTRIES = add(
                    "zset-max-listpack-entries", SettingFormat.longInteger(0, Long.MAX_VALUE), "128")
            .alias("zset-max-ziplist-entries");
    public static final Setting<Long> ZSET_MAX_LISTPACK_VALUE = add(
                    "zset-max-listpack-value", SettingFormat.memory(0, Long.MAX_VALUE), "64")
            .alias("zset-max-ziplist-value");
    public static final Setting<Integer> LIST_MAX_LISTPACK_SIZE = add(
                    "list-max-listpack-size", SettingFormat.integer(Integer.MIN_VALUE, Integer.MAX_VALUE), "-2")
            .alias("list-max-ziplist-size");
    public static final Setting<Long> SET_MAX_INTSET_ENTRIES =
            add("set-max-intset-entries", SettingFormat.longInteger(0, Long.MAX_VALUE), "512");
    public static final Setting<Long> SET_MAX_LISTPACK_ENTRIES =
            add("set-max-listpack-entries", SettingFormat.longInteger(0, Long.MAX_VALUE), "128");
    public static final Setting<Long> SET_MAX_LISTPACK_VALUE =
            add("set-max-listpack-value", SettingFormat.longInteger(0, Long.MAX_VALUE), "64");
    public static final Setting<Long> HLL_SPARSE_MAX_BYTES =
            add("hll-sparse-max-bytes", SettingFormat.memory(0, Long.MAX_VALUE), "3000");
    public static final Setting<Long> STREAM_NODE_MAX_BYTES =
            add("stream-node-max-bytes", SettingFormat.memory(0, Long.MAX_VALUE), "4096");
    public static final Setting<Long> STREAM_NODE_MAX_ENTRIES =
            add("stream-node-max-entries", SettingFormat.longInteger(0, Long.MAX_VALUE), "100");
    public static final Setting<Integer> STREAM_IDMP_DURATION =
            add("stream-idmp-duration", SettingFormat.integer(1, 86_400), "100");
    public static final Setting<Integer> STREAM_IDMP_MAXSIZE =
            add("stream-idmp-maxsize", SettingFormat.integer(1, 10_000), "100");

    public static final Setting<Long> TRACKING_TABLE_MAX_KEYS =
            add("tracking-table-max-keys", SettingFormat.longInteger(0, Long.MAX_VALUE), "1000000");
    public static final Setting<EventClasses> NOTIFY_KEYSPACE_EVENTS =
            add("notify-keyspace-events", SettingFormat.of(EventClasses::parse), "");

    public static final Setting<Long> BUSY_REPLY_THRESHOLD = add(
                    "busy-reply-threshold", SettingFormat.longInteger(0, Long.MAX_VALUE), "5000")
            .alias("lua-time-limit");

    public static final Setting<LogLevel> LOGLEVEL = add("loglevel", SettingFormat.oneOf(LogLevel.values()), "notice");
    public static final Setting<String> LOGFILE =
            add("logfile", SettingFormat.fileName(), "").with(IMMUTABLE);
    public static final Setting<Boolean> HIDE_USER_DATA_FROM_LOG = off("hide-user-data-from-log");
    public static final Setting<String> SUPERVISED = add(
                    "supervised", SettingFormat.oneOf("upstart", "systemd", "auto", "no"), "no")
            .with(IMMUTABLE);
    public static final Setting<String> AVAILABILITY_ZONE = add("availability-zone", SettingFormat.text(), "");
    public static final Setting<String> PIDFILE =
            add("pidfile", SettingFormat.fileName(), "").with(IMMUTABLE);

    public static final Setting<Path> DIR =
            add("dir", SettingFormat.folder(), ".").with(PROTECTED);
    public static final Setting<String> DBFILENAME = add(
                    "dbfilename", SpecialFormats.plainName("dbfilename", "filename"), "dump.rdb")
            .with(PROTECTED);
    public static final Setting<SavePoints> SAVE =
            add("save", new SettingFormat<>(SavePoints::parse, String::valueOf, true), "3600 1 300 100 60 10000");
    public static final Setting<Boolean> STOP_WRITES_ON_BGSAVE_ERROR = on("stop-writes-on-bgsave-error");
    public static final Setting<Boolean> RDBCOMPRESSION = on("rdbcompression");
    public static final Setting<Boolean> RDBCHECKSUM = on("rdbchecksum").with(IMMUTABLE);
    public static final Setting<Boolean> RDB_SAVE_INCREMENTAL_FSYNC = on("rdb-save-incremental-fsync");
    public static final Setting<Set<ShutdownOption>> SHUTDOWN_ON_SIGINT =
            add("shutdown-on-sigint", ShutdownOption.format(), "default");
    public static final Setting<Set<ShutdownOption>> SHUTDOWN_ON_SIGTERM =
            add("shutdown-on-sigterm", ShutdownOption.format(), "default");

    public static final Setting<Boolean> APPENDONLY = off("appendonly");
    public static final Setting<String> APPENDFILENAME = add(
                    "appendfilename", SpecialFormats.plainName("appendfilename", "filename"), "appendonly.aof")
            .with(IMMUTABLE);
    public static final Setting<String> APPENDDIRNAME = add(
                    "appenddirname", SpecialFormats.plainName("appenddirname", "dirname"), "appendonlydir")
            .with(IMMUTABLE);
    public static final Setting<SyncPolicy> APPENDFSYNC =
            add("appendfsync", SettingFormat.oneOf(SyncPolicy.values()), "everysec");
    public static final Setting<Boolean> NO_APPENDFSYNC_ON_REWRITE = off("no-appendfsync-on-rewrite");
    public static final Setting<Integer> AUTO_AOF_REWRITE_PERCENTAGE =
            add("auto-aof-rewrite-percentage", SettingFormat.integer(0, Integer.MAX_VALUE), "100");
    public static final Setting<Long> AUTO_AOF_REWRITE_MIN_SIZE =
            add("auto-aof-rewrite-min-size", SettingFormat.memory(0, Long.MAX_VALUE), "64mb");
    public static final Setting<Boolean> AOF_LOAD_TRUNCATED = on("aof-load-truncated");
    public static final Setting<Boolean> AOF_REWRITE_INCREMENTAL_FSYNC = on("aof-rewrite-incremental-fsync");
    public static final Setting<Boolean> AOF_TIMESTAMP_ENABLED = off("aof-timestamp-enabled");

    public static final Setting<Optional<HostAndPort>> REPLICAOF =
            add("replicaof", SpecialFormats.primary(), "").alias("slaveof").with(IMMUTABLE);
    public static final Setting<String> MASTERAUTH =
            add("masterauth", SettingFormat.text(), "").alias("primaryauth").with(SECRET);
    public static final Setting<String> MASTERUSER =
            add("masteruser", SettingFormat.text(), "").alias("primaryuser").with(SECRET);
    public static final Setting<Boolean> REPLICA_READ_ONLY =
            on("replica-read-only").alias("slave-read-only");
    public static final Setting<Boolean> REPLICA_SERVE_STALE_DATA =
            on("replica-serve-stale-data").alias("slave-serve-stale-data");
    public static final Setting<Boolean> REPLICA_IGNORE_MAXMEMORY =
            on("replica-ignore-maxmemory").alias("slave-ignore-maxmemory");
    public static final Setting<Boolean> REPLICA_IGNORE_DISK_WRITE_ERRORS = off("replica-ignore-disk-write-errors");
    public static final Setting<Integer> REPLICA_PRIORITY =
            count("replica-priority", 100).alias("slave-priority");
    public static final Setting<Boolean> REPLICA_ANNOUNCED = on("replica-announced");
    public static final Setting<String> REPLICA_ANNOUNCE_IP =
            add("replica-announce-ip", SettingFormat.text(), "").alias("slave-announce-ip");
    public static final Setting<Integer> REPLICA_ANNOUNCE_PORT =
            add("replica-announce-port", SettingFormat.integer(0, 65_535), "0").alias("slave-announce-port");
    public static final Setting<String> PROPAGATION_ERROR_BEHAVIOR =
            add("propagation-error-behavior", SettingFormat.oneOf("ignore", "panic", "panic-on-replicas"), "ignore");
    public static final Setting<Long> REPL_BACKLOG_SIZE = add("repl-backlog-size", SpecialFormats.backlogSize(), "1mb");
    public static final Setting<Long> REPL_BACKLOG_TTL =
            add("repl-backlog-ttl", SettingFormat.longInteger(0, Long.MAX_VALUE), "3600");
    public static final Setting<Boolean> REPL_DISABLE_TCP_NODELAY = off("repl-disable-tcp-nodelay");
    public static final Setting<Boolean> REPL_DISKLESS_SYNC = on("repl-diskless-sync");
    public static final Setting<Integer> REPL_DISKLESS_SYNC_DELAY = count("repl-diskless-sync-delay", 5);
    public static final Setting<Integer> REPL_DISKLESS_SYNC_MAX_REPLICAS = count("repl-diskless-sync-max-replicas", 0);
    public static final Setting<Integer> REPL_PING_REPLICA_PERIOD = add(
                    "repl-ping-replica-period", SettingFormat.integer(1, Integer.MAX_VALUE), "10")
            .alias("repl-ping-slave-period");
    public static final Setting<Integer> REPL_TIMEOUT =
            add("repl-timeout", SettingFormat.integer(1, Integer.MAX_VALUE), "60");
    public static final Setting<Integer> MIN_REPLICAS_TO_WRITE =
            count("min-replicas-to-write", 0).alias("min-slaves-to-write");
    public static final Setting<Integer> MIN_REPLICAS_MAX_LAG =
            count("min-replicas-max-lag", 10).alias("min-slaves-max-lag");
    public static final Setting<Integer> SHUTDOWN_TIMEOUT = count("shutdown-timeout", 10);

    public static final Setting<Boolean> CLUSTER_ENABLED =
            off("cluster-enabled").with(IMMUTABLE);
    public static final Setting<String> CLUSTER_CONFIG_FILE =
            add("cluster-config-file", SettingFormat.fileName(), "nodes.conf").with(IMMUTABLE);
    public static final Setting<String> CLUSTER_ANNOUNCE_IP =
            add("cluster-announce-ip", SpecialFormats.announcedIp(), "");
    public static final Setting<String> CLUSTER_ANNOUNCE_HOSTNAME =
            add("cluster-announce-hostname", SpecialFormats.announcedHostname(), "");
    public static final Setting<Integer> CLUSTER_ANNOUNCE_PORT = optionalPort("cluster-announce-port");
    public static final Setting<Integer> CLUSTER_ANNOUNCE_TLS_PORT = optionalPort("cluster-announce-tls-port");
    public static final Setting<Integer> CLUSTER_ANNOUNCE_BUS_PORT = optionalPort("cluster-announce-bus-port");
    public static final Setting<String> CLUSTER_ANNOUNCE_CLIENT_IPV4 =
            add("cluster-announce-client-ipv4", SpecialFormats.announcedIp(), "");
    public static final Setting<String> CLUSTER_ANNOUNCE_CLIENT_IPV6 =
            add("cluster-announce-client-ipv6", SpecialFormats.announcedIp(), "");
    public static final Setting<Integer> CLUSTER_ANNOUNCE_CLIENT_PORT = optionalPort("cluster-announce-client-port");
    public static final Setting<Integer> CLUSTER_ANNOUNCE_CLIENT_TLS_PORT =
            optionalPort("cluster-announce-client-tls-port");
    public static final Setting<Integer> CLUSTER_PORT =
            optionalPort("cluster-port").with(IMMUTABLE);
    public static final Setting<String> CLUSTER_PREFERRED_ENDPOINT_TYPE =
            add("cluster-preferred-endpoint-type", SettingFormat.oneOf("ip", "hostname", "unknown-endpoint"), "ip");
    public static final Setting<Boolean> TLS_CLUSTER = off("tls-cluster");

    static {
        RefusedSettings.declare();
        IgnoredSettings.declare();
    }

    private Settings() {}

    public static List<Setting<?>> all() {
        return Collections.unmodifiableList(ALL);
    }

    /** The setting of that name in any letter case, if there is one. */
    public static @Nullable Setting<?> find(String name) {
        return ALL.stream().filter(setting -> setting.isNamed(name)).findAny().orElse(null);
    }

    private static Setting<Boolean> on(String name) {
        return add(name, SettingFormat.yesOrNo(), "yes");
    }

    private static Setting<Boolean> off(String name) {
        return add(name, SettingFormat.yesOrNo(), "no");
    }

    private static Setting<Integer> optionalPort(String name) {
        return add(name, SettingFormat.integer(0, HostAndPort.MAX_PORT), "0");
    }

    private static Setting<Integer> count(String name, int defaultValue) {
        return add(name, SettingFormat.integer(0, Integer.MAX_VALUE), Integer.toString(defaultValue));
    }

    static <T> Setting<T> add(String name, SettingFormat<T> format, String defaultText) {
        Setting<T> setting = new Setting<>(ALL.size(), name, format, defaultText);
        ALL.add(setting);
        return setting;
    }
}
