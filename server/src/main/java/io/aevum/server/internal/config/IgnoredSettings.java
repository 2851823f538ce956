package io.aevum.server.internal.config;

import static io.aevum.server.internal.config.Setting.Trait.HIDDEN;
import static io.aevum.server.internal.config.Setting.Trait.IMMUTABLE;

/**
 * The rows of {@link Settings} that mean nothing here, grouped by the reason. Their values are checked and kept, so
 * that a config file or a tool that was made for Redis works.
 */
final class IgnoredSettings {
    private static final int MAX_PORT = 65_535;

    private final String reason;

    private IgnoredSettings(String reason) {
        this.reason = reason;
    }

    static void declare() {
        new IgnoredSettings("Aevum checks all it loads, always writes its base as RDB, and paces itself").persistence();
        new IgnoredSettings("a replica always loads beside its old data, from a file that it then deletes").fullSync();
        new IgnoredSettings("the system's routes choose the address that Aevum connects from").routing();
        new IgnoredSettings(RefusedSettings.NO_CLUSTER).cluster();
        new IgnoredSettings("the JVM manages memory").memory();
        new IgnoredSettings("the JVM manages the process").process();
        new IgnoredSettings("Aevum stays in the foreground and notifies no supervisor").supervision();
        new IgnoredSettings("Aevum paces and packs its data in its own way").tuning();
        new IgnoredSettings("a script is always logged as its effects").scripting();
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
        add("repl-diskless-load", SettingFormat.oneOf("disabled", "on-empty-db", "swapdb"), "disabled");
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
        text("cluster-announce-hostname", "");
        text("cluster-announce-ip", "");
        integer("cluster-announce-port", 0, MAX_PORT, 0);
        integer("cluster-announce-bus-port", 0, MAX_PORT, 0);
        integer("cluster-announce-tls-port", 0, MAX_PORT, 0);
        text("cluster-config-file", "nodes.conf").with(IMMUTABLE);
        add("cluster-link-sendbuf-limit", SettingFormat.memory(0, Long.MAX_VALUE), "0");
        count("cluster-migration-barrier", 1);
        integer("cluster-node-timeout", 0, Long.MAX_VALUE, 15_000);
        integer("cluster-port", 0, MAX_PORT, 0).with(IMMUTABLE);
        add("cluster-preferred-endpoint-type", SettingFormat.oneOf("ip", "hostname", "unknown-endpoint"), "ip");
        off("cluster-replica-no-failover").alias("cluster-slave-no-failover");
        count("cluster-replica-validity-factor", 10).alias("cluster-slave-validity-factor");
        on("cluster-require-full-coverage");
    }

    private void memory() {
        off("activedefrag");
        integer("active-defrag-cycle-min", 1, 99, 1);
        integer("active-defrag-cycle-max", 1, 99, 25);
        add("active-defrag-ignore-bytes", SettingFormat.memory(1, Long.MAX_VALUE), "100mb");
        integer("active-defrag-max-scan-fields", 1, Long.MAX_VALUE, 1000);
        integer("active-defrag-threshold-lower", 0, 1000, 10);
        integer("active-defrag-threshold-upper", 0, 1000, 100);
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
        text("server_cpulist", "").with(IMMUTABLE);
        text("bio_cpulist", "").with(IMMUTABLE);
        text("aof_rewrite_cpulist", "").with(IMMUTABLE);
        text("bgsave_cpulist", "").with(IMMUTABLE);
        add("oom-score-adj-values", SpecialFormats.oomScores(), "0 200 800");
        on("crash-log-enabled");
        on("crash-memcheck-enabled");
        off("use-exit-on-panic").with(HIDDEN);
        count("watchdog-period", 0).with(HIDDEN);
    }

    private void supervision() {
        off("daemonize").with(IMMUTABLE);
        add("supervised", SettingFormat.oneOf("upstart", "systemd", "auto", "no"), "no")
                .with(IMMUTABLE);
    }

    private void tuning() {
        on("activerehashing");
        on("dynamic-hz");
        integer("active-expire-effort", 1, 10, 1);
        count("list-compress-depth", 0);
        text("list-max-ziplist-entries", "").with(HIDDEN, IMMUTABLE);
        text("list-max-ziplist-value", "").with(HIDDEN, IMMUTABLE);
    }

    private void scripting() {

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

    private Setting<?> integer(String name, long min, long max, long defaultValue) {
        return add(name, SettingFormat.longInteger(min, max), Long.toString(defaultValue));
    }

    private Setting<?> add(String name, SettingFormat<?> format, String defaultText) {
        return Settings.add(name, format, defaultText).supported(Setting.Support.IGNORED, reason);
    }
}
