package io.aevum.server.internal.monitoring;

import com.sun.management.GarbageCollectionNotificationInfo;
import com.sun.management.GcInfo;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import javax.management.ListenerNotFoundException;
import javax.management.NotificationEmitter;
import javax.management.NotificationListener;
import javax.management.openmbean.CompositeData;
import org.jspecify.annotations.Nullable;

/**
 * The collector's pauses, which belong to the whole JVM. JMX takes tens of milliseconds to load, so nothing touches it
 * before {@link #watch}. A runtime without the {@code jdk.management} module has no figures.
 */
public final class GcPauses implements AutoCloseable {
    /** Its name in the latency monitor. */
    static final String EVENT = "gc-pause";

    private final LatencyEvents events;
    /** The lengths of pauses in milliseconds, on their way from the JVM's notification thread to the loop. */
    private final Queue<Long> reported = new ConcurrentLinkedQueue<>();

    private @Nullable Subscription subscription;
    private long countAtReset;
    private long millisAtReset;
    private long longestMillis;

    public GcPauses(LatencyEvents events) {
        this.events = events;
    }

    /** Starts listening if it has not yet, and returns whether there are figures. */
    public boolean watch() {
        if (subscription == null && ProcessUsage.hasManagement()) {
            subscription = new Subscription(reported);
            longestMillis = subscription.longestOfLatest();
        }
        return subscription != null;
    }

    /** Takes in the pauses reported since the last call. */
    public void collect() {
        for (Long millis = reported.poll(); millis != null; millis = reported.poll()) {
            longestMillis = Math.max(longestMillis, millis);
            events.offer(EVENT, TimeUnit.MILLISECONDS.toNanos(millis));
        }
    }

    public long count() {
        return subscription == null ? 0 : subscription.count() - countAtReset;
    }

    public long totalMillis() {
        return subscription == null ? 0 : subscription.millis() - millisAtReset;
    }

    /** The longest of the pauses since {@link #watch}, and of each collector's last pause before that. */
    public long longestMillis() {
        collect();
        return longestMillis;
    }

    public void reset() {
        if (watch()) {
            collect();
            countAtReset += count();
            millisAtReset += totalMillis();
            longestMillis = 0;
        }
    }

    @Override
    public void close() {
        if (subscription != null) {
            subscription.cancel();
            subscription = null;
        }
    }

    /** All use of JMX, in a class that is loaded only when it is wanted. */
    private static final class Subscription {
        /** ZGC and Shenandoah report their concurrent cycles, which stop nothing, apart from their pauses. */
        private final List<GarbageCollectorMXBean> collectors = ManagementFactory.getGarbageCollectorMXBeans().stream()
                .filter(collector -> !collector.getName().endsWith("Cycles"))
                .toList();

        private final NotificationListener listener;

        Subscription(Queue<Long> reported) {
            listener = (notification, handback) -> {
                if (notification.getType().equals(GarbageCollectionNotificationInfo.GARBAGE_COLLECTION_NOTIFICATION)) {
                    CompositeData data = (CompositeData) notification.getUserData();
                    reported.add(GarbageCollectionNotificationInfo.from(data)
                            .getGcInfo()
                            .getDuration());
                }
            };
            for (GarbageCollectorMXBean collector : collectors) {
                if (collector instanceof NotificationEmitter emitter) {
                    emitter.addNotificationListener(listener, null, null);
                }
            }
        }

        long count() {
            return collectors.stream()
                    .mapToLong(GarbageCollectorMXBean::getCollectionCount)
                    .sum();
        }

        long millis() {
            return collectors.stream()
                    .mapToLong(GarbageCollectorMXBean::getCollectionTime)
                    .sum();
        }

        long longestOfLatest() {
            long longest = 0;
            for (GarbageCollectorMXBean collector : collectors) {
                GcInfo latest = collector instanceof com.sun.management.GarbageCollectorMXBean detailed
                        ? detailed.getLastGcInfo()
                        : null;
                longest = Math.max(longest, latest == null ? 0 : latest.getDuration());
            }
            return longest;
        }

        void cancel() {
            for (GarbageCollectorMXBean collector : collectors) {
                if (collector instanceof NotificationEmitter emitter) {
                    try {
                        emitter.removeNotificationListener(listener);
                    } catch (ListenerNotFoundException e) {
                        throw new IllegalStateException("The listener was removed twice", e);
                    }
                }
            }
        }
    }
}
