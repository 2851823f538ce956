package io.aevum.server.internal.commands.admin;

import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.KeyFlag.RO;

import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.commands.support.Subcommands;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Entry;
import io.aevum.server.internal.keyspace.Eviction;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.memory.Allocator;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** MEMORY: what a key takes, what the server takes, and giving back what it need not keep. */
public final class MemoryCommands {
    /** Below this much, the JVM's own needs outweigh the data, and ratios say nothing. */
    private static final long LEAST_BYTES_TO_JUDGE = 5 << 20;

    private static final long LEAST_WASTE_TO_MENTION = 32 << 20;
    private static final double HIGH_RATIO = 1.5;

    private final Keyspace keyspace;
    private final MemoryUsage usage;

    public MemoryCommands(Keyspace keyspace, MemoryUsage usage) {
        this.keyspace = keyspace;
        this.usage = usage;
    }

    public void register(CommandRegistry registry) {
        CommandRegistry.Family family =
                Subcommands.declare(registry, "server", "memory", "4.0.0", "Inspects the use of memory.");
        family.add("memory|usage", -3, MemoryCommands::usageOfKey)
                .flags(READONLY)
                .key(RO)
                .doc("4.0.0", "key [SAMPLES count:int]", "Returns the bytes that a key and its value take.");
        family.add("memory|stats", 2, (client, request) -> stats(client.reply()))
                .tips(CommandTips.VARIES, CommandTips.TO_ALL_SHARDS, CommandTips.SPECIAL_RESPONSE)
                .doc("4.0.0", "", "Returns figures on where the memory goes.");
        family.add("memory|doctor", 2, (client, request) -> client.reply().verbatim(diagnosis()))
                .tips(CommandTips.VARIES, CommandTips.TO_ALL_SHARDS, CommandTips.SPECIAL_RESPONSE)
                .doc("4.0.0", "", "Describes any problem with memory, and what to do about it.");
        family.add("memory|malloc-stats", 2, (client, request) -> client.reply().verbatim(allocatorTable()))
                .tips(CommandTips.VARIES, CommandTips.TO_ALL_SHARDS, CommandTips.SPECIAL_RESPONSE)
                .doc("4.0.0", "", "Lists the allocator's size classes.");
        family.add("memory|purge", 2, this::purge)
                .tips(CommandTips.TO_ALL_SHARDS, CommandTips.ALL_SUCCEED)
                .doc("4.0.0", "", "Frees deleted data, compacts the pages, and gives the empty ones back to the JVM.");
    }

    /** The count is kept as the value changes, so there is nothing to sample. */
    private static void usageOfKey(Client client, Request request) {
        request.from(3);
        while (request.hasNext()) {
            if (!request.accept("SAMPLES", 1) || request.nextLong() < 0) {
                throw CommandException.syntax();
            }
        }
        Entry entry = client.db().peek(request.get(2));
        if (entry == null) {
            client.reply().nil();
        } else {
            client.reply().integer(entry.footprint());
        }
    }

    private void purge(Client client, Request request) {
        keyspace.housekeeping().purge();
        client.reply().ok();
    }

    private void stats(Reply reply) {
        Map<String, Number> figures = usage.statistics();
        List<Database> filled =
                keyspace.databases().stream().filter(db -> db.size() > 0).toList();
        reply.map((long) figures.size() + filled.size());
        figures.forEach((name, figure) -> {
            if (figure instanceof Double fraction) {
                reply.field(name).decimal(fraction);
            } else {
                reply.field(name).integer(figure.longValue());
            }
        });
        for (Database db : filled) {
            reply.field("db." + db.index()).map(2);
            reply.field("overhead.hashtable.main").integer(db.tableBytes());
            reply.field("overhead.hashtable.expires").integer(db.expiryTableBytes());
        }
    }

    private String diagnosis() {
        long used = usage.used();
        if (Math.max(used, usage.peak()) < LEAST_BYTES_TO_JUDGE) {
            return "This server holds too little data to judge its use of memory.\n";
        }
        Allocator allocator = keyspace.store().allocator();
        List<String> findings = new ArrayList<>();
        if (keyspace.footprint() > Eviction.HEAP_LIMIT / 10 * 9) {
            findings.add(
                    "The data takes " + megabytes(keyspace.footprint()) + " of the " + megabytes(Eviction.HEAP_LIMIT)
                            + " that this heap allows. Raise -Xmx, or set maxmemory and an eviction policy.");
        }
        if (isFarAbove(usage.peak(), used)) {
            findings.add("The server once used " + megabytes(usage.peak()) + ", and now uses " + megabytes(used)
                    + ". The process may stay large until the JVM's collector next shrinks the heap.");
        }
        if (isFarAbove(usage.heldByAllocator(), allocator.allocatedBytes())) {
            findings.add("The allocator holds " + megabytes(usage.heldByAllocator()) + " for "
                    + megabytes(allocator.allocatedBytes()) + " of blocks. It gives the rest back by itself within"
                    + " seconds, and MEMORY PURGE does so at once.");
        }
        if (usage.ofClients() > Math.max(used / 2, LEAST_WASTE_TO_MENTION)) {
            findings.add("Clients' buffers take " + megabytes(usage.ofClients()) + ". CLIENT LIST shows whose they are,"
                    + " and maxmemory-clients limits them.");
        }
        return findings.isEmpty() ? "No problem with memory was found.\n" : String.join("\n\n", findings) + "\n";
    }

    private String allocatorTable() {
        Allocator allocator = keyspace.store().allocator();
        StringBuilder text = new StringBuilder(String.format(
                Locale.ROOT,
                "page size: %d\nblocks: %d\nallocated: %d\nactive: %d\nspare: %d\n\n%10s %8s %14s %12s %6s\n",
                allocator.layout().pageBytes(),
                allocator.blockCount(),
                allocator.allocatedBytes(),
                allocator.activeBytes(),
                allocator.spares().bytes(),
                "block size",
                "pages",
                "page bytes",
                "blocks",
                "full"));
        for (Allocator.ClassUsage each : allocator.classUsage()) {
            text.append(String.format(
                    Locale.ROOT,
                    "%10d %8d %14d %12d %5d%%\n",
                    each.blockSize(),
                    each.pages(),
                    each.pageBytes(),
                    each.usedBlocks(),
                    100 * each.usedBlocks() * each.blockSize() / each.pageBytes()));
        }
        return text.toString();
    }

    private static boolean isFarAbove(long bytes, long reference) {
        return bytes > reference * HIGH_RATIO && bytes - reference > LEAST_WASTE_TO_MENTION;
    }

    private static String megabytes(long bytes) {
        return (bytes >> 20) + " MB";
    }
}
