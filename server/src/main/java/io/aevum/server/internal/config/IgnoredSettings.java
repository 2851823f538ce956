package io.aevum.server.internal.config;

import static io.aevum.server.internal.config.Setting.Trait.HIDDEN;
import static io.aevum.server.internal.config.Setting.Trait.IMMUTABLE;

import java.util.List;

/**
 * The rows of {@link Settings} that mean nothing here, grouped by the reason. Their values are checked and kept, so
 * that a config file or a tool that was made for Redis or Valkey works.
 */
final class IgnoredSettings {

    private final String reason;

    private IgnoredSettings(String reason) {
        this.reason = reason;
    }

    static void declare() {
        new IgnoredSettings("Aevum checks all it loads, always writes its base as RDB, and paces itself").persistence();
        new IgnoredSettings("a replica always loads beside its old data, from a file that it then deletes").fullSync();
        new IgnoredSettings("the system's routes choose the address that Aevum connects from").routing();
        new IgnoredSettings("Aevum is a cluster of one node at most").cluster();
        new IgnoredSettings("the JVM manages memory").memory();
        new IgnoredSettings("the JVM manages the process").process();
        new IgnoredSettings("Aevum stays in the foreground").foreground();
        new IgnoredSettings("Aevum loads no file that is corrupt, or newer than it knows").leniency();
        new IgnoredSettings("Aevum has no arrays or vector sets").absentTypes();
        new IgnoredSettings("Aevum paces its connections in its own way, over TCP and Unix sockets").networking();
        new IgnoredSettings("Aevum compares text byte by byte").collation();
        new IgnoredSettings("Aevum always answers and logs as Redis does").valkeyForms();
        new IgnoredSettings("Aevum logs slow commands, but not large ones").largeCommands();
        new IgnoredSettings("Aevum paces and packs its data in its own way").tuning();
        new IgnoredSettings("a script is always logged as its effects, and its sandbox is fixed").scripting();
        new IgnoredSettings("the JDK manages TLS sessions").tlsSessions();
        new IgnoredSettings("Aevum has no logo, syslog or kernel checks").messages();
    }

    private void persistence() {
        add("sanitize-dump-payload", SettingFormat.oneOf("no", "yes", "clients"), "no");
        on("aof-use-rdb-preamble");
        integer("rdb-key-save-delay", Integer.MIN_VALUE, Integer.MAX_VALUE, 0).with(HIDDEN);
        integer("key-load-delay", Integer.MIN_VALUE, Integer.MAX_VALUE, 0).with(HIDDEN);
        integer("loading-process-events-interval-bytes", 1024, Integer.MAX_VALUE, 2 << 20)
                .with(HIDDEN);
    }

    private void fullSync() {
        add(
                "repl-diskless-load",
                SettingFormat.oneOf(List.of("disabled", "on-empty-db", "swapdb", "flushdb"), "flush-before-load"),
                "disabled");
        bytes("replica-full-sync-buffer-limit", "0");
        on("repl-rdb-channel").with(HIDDEN);
        off("dual-channel-replication-enabled");
        off("replica-lazy-flush").alias("slave-lazy-flush");
        off("rdb-del-sync-files");
    }

    private void routing() {
        text("bind-source-addr", "");
    }

    private void cluster() {
        on("cluster-allow-pubsubshard-when-down");
        off("cluster-allow-reads-when-down");
        on("cluster-allow-replica-migration");
        add("cluster-link-sendbuf-limit", SettingFormat.memory(0, Long.MAX_VALUE), "0");
        count("cluster-migration-barrier", 1);
        integer("cluster-node-timeout", 0, Long.MAX_VALUE, 15_000);
        off("cluster-replica-no-failover").alias("cluster-slave-no-failover");
        count("cluster-replica-validity-factor", 10).alias("cluster-slave-validity-factor");
        on("cluster-require-full-coverage");
        text("cluster-announce-human-nodename", "");
        integer("cluster-compatibility-sample-ratio", 0, 100, 0);
        amount("cluster-ping-interval", 0).with(HIDDEN);
        add("cluster-slot-stats-enabled", SpecialFormats.someOf("no", "yes", "cpu", "net", "mem"), "no");
        bytes("cluster-slot-migration-handoff-max-lag-bytes", "1mb");
        amount("cluster-slot-migration-write-pause-timeout", 10_000);
        amount("cluster-slot-migration-sync-buffer-drain-timeout", 60_000).with(HIDDEN);
        integer("cluster-slot-migration-max-archived-tasks", 1, Integer.MAX_VALUE, 32)
                .with(HIDDEN);

        amount("cluster-blacklist-ttl", 60);
        add("cluster-config-save-behavior", SettingFormat.oneOf("sync", "best-effort"), "sync");
        count("cluster-databases", 1).with(IMMUTABLE);
        integer("cluster-manual-failover-timeout", 1, Integer.MAX_VALUE, 5000);
        integer("cluster-message-gossip-perc", 1, 100, 10).with(HIDDEN);
        amount("cluster-slot-migration-log-max-len", 1000);
        add("slot-migration-max-failover-repl-bytes", SpecialFormats.memoryOrUnlimited(), "0");
    }

    private void memory() {
        off("activedefrag");
        integer("active-defrag-cycle-min", 1, 99, 1);
        integer("active-defrag-cycle-max", 1, 99, 25);
        add("active-defrag-ignore-bytes", SettingFormat.memory(1, Long.MAX_VALUE), "100mb");
        integer("active-defrag-max-scan-fields", 1, Long.MAX_VALUE, 1000);
        integer("active-defrag-threshold-lower", 0, 1000, 10);
        integer("active-defrag-threshold-upper", 0, 1000, 100);
        integer("active-defrag-cycle-us", 0, 100_000, 500);
        off("key-memory-histograms");
        off("lazyfree-lazy-eviction");
        off("lazyfree-lazy-expire");
        off("lazyfree-lazy-server-del");
        off("lazyfree-lazy-user-del");
        off("lazyfree-lazy-user-flush");
        on("jemalloc-bg-thread");
        on("disable-thp").with(IMMUTABLE);
    }

    private void process() {
        on("set-proc-title").with(IMMUTABLE);
        text("proc-title-template", "{title} {listen-addr} {server-mode}");
        text("server_cpulist", "").alias("server-cpulist").with(IMMUTABLE);
        text("bio_cpulist", "").alias("bio-cpulist").with(IMMUTABLE);
        text("aof_rewrite_cpulist", "").alias("aof-rewrite-cpulist").with(IMMUTABLE);
        text("bgsave_cpulist", "").alias("bgsave-cpulist").with(IMMUTABLE);
        add("oom-score-adj-values", SpecialFormats.oomScores(), "0 200 800");
        on("crash-log-enabled");
        on("crash-memcheck-enabled");
        off("use-exit-on-panic").with(HIDDEN);
        off("enable-debug-assert").with(HIDDEN, IMMUTABLE);
        text("debug-context", "").with(HIDDEN);
        count("watchdog-period", 0).with(HIDDEN);
    }

    private void foreground() {
        off("daemonize").with(IMMUTABLE);
    }

    private void leniency() {
        amount("aof-load-corrupt-tail-max-size", 0);
        add("rdb-version-check", SettingFormat.oneOf("strict", "relaxed"), "strict");
    }

    private void absentTypes() {
        integer("array-slice-size", 256, 65_536, 4096);
        integer("array-sparse-kmax", 0, 256, 10);
        integer("array-sparse-kmin", 0, 256, 5);
        off("vset-force-single-threaded-execution");
    }

    private void networking() {
        integer("max-new-connections-per-cycle", 1, 1000, 10);
        integer("max-new-tls-connections-per-cycle", 1, 1000, 1);
        integer("lookahead", 1, Integer.MAX_VALUE, 16);
        integer("prefetch-batch-max-size", 0, 128, 16);
        count("events-per-io-thread", 2).with(HIDDEN);
        off("io-threads-always-active").with(HIDDEN);
        count("min-io-threads-avoid-copy-reply", 7).with(HIDDEN);
        count("min-string-size-avoid-copy-reply", 16_384).with(HIDDEN);
        count("min-string-size-avoid-copy-reply-threaded", 65_536).with(HIDDEN);
        off("mptcp").with(IMMUTABLE);
        off("repl-mptcp").with(IMMUTABLE);
        add("rdma-bind", SettingFormat.words(), "");
        integer("rdma-completion-vector", -1, 1024, -1).with(IMMUTABLE);
        bytes("rdma-rx-size", "1mb").with(IMMUTABLE);
    }

    private void collation() {
        add("locale-collate", SpecialFormats.locale(), "");
    }

    private void valkeyForms() {
        off("extended-redis-compatibility");
        add("log-format", SettingFormat.oneOf("legacy", "logfmt", "json"), "legacy");
        add("log-timestamp-format", SettingFormat.oneOf("legacy", "iso8601", "milliseconds"), "legacy");
    }

    private void largeCommands() {
        add("commandlog-request-larger-than", SpecialFormats.memoryOrUnlimited(), "1mb");
        add("commandlog-reply-larger-than", SpecialFormats.memoryOrUnlimited(), "1mb");
        amount("commandlog-large-request-max-len", 128);
        amount("commandlog-large-reply-max-len", 128);
    }

    private void tuning() {
        on("activerehashing");
        on("dynamic-hz");
        integer("active-expire-effort", 1, 10, 1);
        on("lazyexpire-nested-arbitrary-keys").with(HIDDEN);
        text("hash-seed", "").with(IMMUTABLE);
        count("list-compress-depth", 0);
        text("list-max-ziplist-entries", "").with(HIDDEN, IMMUTABLE);
        text("list-max-ziplist-value", "").with(HIDDEN, IMMUTABLE);
    }

    private void scripting() {
        off("lua-enable-deprecated-api").alias("lua-enable-insecure-api").with(HIDDEN, IMMUTABLE);
        on("lua-replicate-commands").with(HIDDEN, IMMUTABLE);
    }

    private void tlsSessions() {
        count("tls-session-cache-size", 20_480);
        count("tls-session-cache-timeout", 300);
    }

    private void messages() {
        off("always-show-logo").with(IMMUTABLE);
        text("syslog-ident", "redis").with(IMMUTABLE);
        text("syslog-facility", "local0").with(IMMUTABLE);
        add("ignore-warnings", SettingFormat.words(), "");
    }

    private Setting<?> on(String name) {
        return add(name, SettingFormat.yesOrNo(), "yes");
    }

    private Setting<?> off(String name) {
        return add(name, SettingFormat.yesOrNo(), "no");
    }

    private Setting<?> text(String name, String defaultText) {
        return add(name, SettingFormat.text(), defaultText);
    }

    private Setting<?> count(String name, int defaultValue) {
        return integer(name, 0, Integer.MAX_VALUE, defaultValue);
    }

    private Setting<?> amount(String name, long defaultValue) {
        return integer(name, 0, Long.MAX_VALUE, defaultValue);
    }

    private Setting<?> bytes(String name, String defaultText) {
        return add(name, SettingFormat.memory(0, Long.MAX_VALUE), defaultText);
    }

    private Setting<?> integer(String name, long min, long max, long defaultValue) {
        return add(name, SettingFormat.longInteger(min, max), Long.toString(defaultValue));
    }

    private Setting<?> add(String name, SettingFormat<?> format, String defaultText) {
        return Settings.add(name, format, defaultText).supported(Setting.Support.IGNORED, reason);
    }
}
