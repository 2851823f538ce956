package io.aevum.server.internal.monitoring;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.monitoring.ProcessUsage.CpuTime;
import io.aevum.server.internal.protocol.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** One run of HOTKEYS: shares each command's time and traffic evenly among its keys. Only the main thread may use it. */
public final class HotKeySession {
    /** A header's marker and line end. */
    private static final long HEADER_BYTES = 3;

    private static final int LINE_END_BYTES = 2;

    /** What HOTKEYS START was given. */
    public record Options(boolean cpu, boolean net, int count, long durationMillis, long sampleRatio) {}

    private final Options options;
    private final ServerClock clock;
    private final long startMillis;
    private final CpuTime cpuAtStart = threadCpu();
    private final HeavyKeys byNanos = new HeavyKeys();
    private final HeavyKeys byBytes = new HeavyKeys();
    private final List<Slice> keys = new ArrayList<>();
    private long commandNanos;
    private long commandBytes;
    private long keyedBytes;
    private long stopMillis;
    private @Nullable CpuTime cpuAtStop;

    public HotKeySession(Options options, ServerClock clock) {
        this.options = options;
        this.clock = clock;
        this.startMillis = clock.millis();
    }

    public Options options() {
        return options;
    }

    /** Whether it is still counting. It stops here if its time is up. */
    public boolean isActive() {
        if (cpuAtStop == null && clock.millis() - startMillis >= options.durationMillis) {
            stop();
        }
        return cpuAtStop == null;
    }

    public void stop() {
        stopMillis = clock.millis();
        cpuAtStop = threadCpu();
    }

    public long startMillis() {
        return startMillis;
    }

    public long durationMillis() {
        return Math.min((isActive() ? clock.millis() : stopMillis) - startMillis, options.durationMillis);
    }

    /** What the main thread has used meanwhile, on commands and all else. */
    public CpuTime cpuTime() {
        CpuTime end = cpuAtStop == null ? threadCpu() : cpuAtStop;
        return new CpuTime(end.user() - cpuAtStart.user(), end.system() - cpuAtStart.system());
    }

    /** Of all commands, sampled or not. */
    public long commandNanos() {
        return commandNanos;
    }

    /** Of all requests and replies, sampled or not. */
    public long commandBytes() {
        return commandBytes;
    }

    /** Of the sampled commands that had keys. */
    public long keyedBytes() {
        return keyedBytes;
    }

    public List<HeavyKeys.Total> hottestByNanos() {
        return byNanos.heaviest(options.count);
    }

    public List<HeavyKeys.Total> hottestByBytes() {
        return byBytes.heaviest(options.count);
    }

    /** A script counts as one command on the keys that it declares. A transaction counts as its commands. */
    void record(Client client, Command command, Request request, long nanos) {
        if (client.peer().isScript() || command.is(CommandFlag.RUNS_QUEUE) || !isActive()) {
            return;
        }
        long bytes = lengthInResp(request) + client.connection().measureReplies();
        commandNanos += nanos;
        commandBytes += bytes;
        if (ThreadLocalRandom.current().nextLong(options.sampleRatio) == 0) {
            command.findKeys(request, (index, flags) -> keys.add(request.get(index)));
            for (Slice key : keys) {
                if (options.cpu) {
                    byNanos.add(key, nanos / keys.size());
                }
                if (options.net) {
                    byBytes.add(key, bytes / keys.size());
                    keyedBytes += bytes / keys.size();
                }
            }
            keys.clear();
        }
    }

    private static long lengthInResp(Request request) {
        long bytes = HEADER_BYTES + Decimals.length(request.count());
        for (int i = 0; i < request.count(); i++) {
            long length = request.get(i).length();
            bytes += HEADER_BYTES + Decimals.length(length) + length + LINE_END_BYTES;
        }
        return bytes;
    }

    private static CpuTime threadCpu() {
        return Objects.requireNonNullElse(ProcessUsage.ofCurrentThread(), new CpuTime(0, 0));
    }
}
