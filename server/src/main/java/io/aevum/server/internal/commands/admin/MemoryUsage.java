package io.aevum.server.internal.commands.admin;

import io.aevum.server.internal.client.ClientMemory;
import io.aevum.server.internal.commands.admin.InfoCommand.Fields;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.monitoring.ProcessUsage;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/**
 * Where a server's memory goes, for INFO and MEMORY. The figures nest: the blocks in use ("allocated") lie in pages
 * ("active"), which with the spare pages are what the allocator holds of the heap ("resident").
 */
public final class MemoryUsage {
    private final Keyspace keyspace;
    private final Allocator allocator;
    private final ClientMemory clients;
    private long peak;

    public MemoryUsage(Keyspace keyspace, ClientMemory clients) {
        this.keyspace = keyspace;
        this.allocator = keyspace.store().allocator();
        this.clients = clients;
    }

    /** Returns {@code used_memory}, and notes it if it is a new peak. */
    public long used() {
        long used = keyspace.footprint() + clients.total();
        peak = Math.max(peak, used);
        return used;
    }

    public long peak() {
        return peak;
    }

    public long ofClients() {
        return clients.total();
    }

    public long heldByAllocator() {
        return allocator.activeBytes() + allocator.spares().bytes();
    }

    /** The fields of INFO's Memory section that concern the data. */
    public void addTo(Fields fields) {
        long used = used();
        Long resident = ProcessUsage.residentBytes();
        fields.addBytes("used_memory", used);
        if (resident != null) {
            fields.addBytes("used_memory_rss", resident);
        }
        fields.addBytes("used_memory_peak", peak);
        fields.add("used_memory_peak_perc", percentage(used, peak));
        fields.add("used_memory_overhead", clients.total());
        fields.add("used_memory_dataset", keyspace.footprint());
        fields.add("used_memory_dataset_perc", percentage(keyspace.footprint(), used));
        fields.add("allocator_allocated", allocator.allocatedBytes());
        fields.add("allocator_active", allocator.activeBytes());
        fields.add("allocator_resident", heldByAllocator());
        addRatio(fields, "allocator_frag", allocator.activeBytes(), allocator.allocatedBytes());
        addRatio(fields, "allocator_rss", heldByAllocator(), allocator.activeBytes());
        if (resident != null) {
            addRatio(fields, "rss_overhead", resident, heldByAllocator());
            addRatio(fields, "mem_fragmentation", resident, used);
        }
        fields.add("mem_allocator", "aevum-pages");
        fields.add("active_defrag_running", keyspace.housekeeping().isCompacting() ? 1 : 0);
        fields.add("lazyfree_pending_objects", keyspace.store().reclaimer().pending());
        fields.add("lazyfreed_objects", keyspace.store().reclaimer().finished());
    }

    /** The figures of MEMORY STATS, under Redis's names. */
    public Map<String, Number> statistics() {
        long used = used();
        long keys = keyspace.databases().stream().mapToLong(Database::size).sum();
        long tables = keyspace.databases().stream()
                .mapToLong(db -> db.tableBytes() + db.expiryTableBytes())
                .sum();
        Map<String, Number> figures = new LinkedHashMap<>();
        figures.put("peak.allocated", peak);
        figures.put("total.allocated", used);
        figures.put("clients.normal", clients.total());
        figures.put("overhead.db.hashtable.lut", tables);
        figures.put("overhead.total", clients.total());
        figures.put("keys.count", keys);
        figures.put("keys.bytes-per-key", keys == 0 ? 0 : keyspace.footprint() / keys);
        figures.put("dataset.bytes", keyspace.footprint());
        figures.put("dataset.percentage", 100 * ratio(keyspace.footprint(), used));
        figures.put("peak.percentage", 100 * ratio(used, peak));
        figures.put("allocator.allocated", allocator.allocatedBytes());
        figures.put("allocator.active", allocator.activeBytes());
        figures.put("allocator.resident", heldByAllocator());
        putRatio(figures, "allocator-fragmentation", allocator.activeBytes(), allocator.allocatedBytes());
        putRatio(figures, "allocator-rss", heldByAllocator(), allocator.activeBytes());
        Long resident = ProcessUsage.residentBytes();
        if (resident != null) {
            putRatio(figures, "rss-overhead", resident, heldByAllocator());
            figures.put("fragmentation", ratio(resident, used));
            figures.put("fragmentation.bytes", resident - used);
        }
        return figures;
    }

    private static void addRatio(Fields fields, String name, long outer, long inner) {
        fields.add(name + "_ratio", ratio(outer, inner));
        fields.add(name + "_bytes", outer - inner);
    }

    private static void putRatio(Map<String, Number> figures, String name, long outer, long inner) {
        figures.put(name + ".ratio", ratio(outer, inner));
        figures.put(name + ".bytes", outer - inner);
    }

    private static String percentage(long part, long whole) {
        return String.format(Locale.ROOT, "%.2f%%", 100 * ratio(part, whole));
    }

    /** An empty server uses no bytes at all, and a ratio to nothing is given as 0. */
    private static double ratio(long part, long whole) {
        return whole == 0 ? 0 : (double) part / whole;
    }
}
