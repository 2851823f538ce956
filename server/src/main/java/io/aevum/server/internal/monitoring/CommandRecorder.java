package io.aevum.server.internal.monitoring;

import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.dispatch.CommandObserver;
import io.aevum.server.internal.protocol.Request;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tells the histograms, the slow log, the latency monitor, HOTKEYS and MONITOR of each command. It is on the hot path. */
public final class CommandRecorder implements CommandObserver {
    private final Config config;
    private final SlowLog slowLog;
    private final LatencyEvents events;
    private final Monitors monitors;
    private boolean tracking;
    /** The lower of the two thresholds, so that an ordinary command costs one comparison for both. */
    private long lowestThresholdNanos;

    private @Nullable HotKeySession hotKeys;

    public CommandRecorder(Config config, SlowLog slowLog, LatencyEvents events, Monitors monitors) {
        this.config = config;
        this.slowLog = slowLog;
        this.events = events;
        this.monitors = monitors;
        readSettings();
        config.onChange(
                List.of(
                        Settings.LATENCY_TRACKING,
                        Settings.SLOWLOG_LOG_SLOWER_THAN,
                        Settings.LATENCY_MONITOR_THRESHOLD),
                this::readSettings);
    }

    /** The session of HOTKEYS, running or stopped, if there is one. */
    public @Nullable HotKeySession hotKeys() {
        return hotKeys;
    }

    public void setHotKeys(@Nullable HotKeySession session) {
        hotKeys = session;
    }

    @Override
    public void afterCommand(Client client, Command command, Request request, long nanos) {
        if (tracking) {
            command.statistics().histogram().record(nanos);
        }
        if (nanos >= lowestThresholdNanos) {
            slowLog.offer(client, command, request, nanos);
            events.offer(command.is(CommandFlag.FAST) ? "fast-command" : "command", nanos);
        }
        if (hotKeys != null) {
            hotKeys.record(client, command, request, nanos);
        }
        if (!monitors.isEmpty() && !command.is(CommandFlag.SKIP_MONITOR)) {
            monitors.show(client, command, request);
        }
    }

    @Override
    public void beforeScript(Client client, Command command, Request request) {
        if (!monitors.isEmpty()) {
            monitors.show(client, command, request);
        }
    }

    private void readSettings() {
        tracking = config.get(Settings.LATENCY_TRACKING);
        lowestThresholdNanos = Math.min(slowLog.thresholdNanos(), events.thresholdNanos());
    }
}
