package io.aevum.server.internal.commands.keys;

import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.OW;
import static io.aevum.server.internal.catalog.KeyFlag.RO;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.KeyFinder;
import io.aevum.server.internal.catalog.KeySpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.cluster.HashSlots;
import io.aevum.server.internal.commands.support.IndexRange;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Entry;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.list.ListValue;
import io.aevum.server.internal.structures.list.ListValue.End;
import io.aevum.server.internal.structures.set.SetValue;
import io.aevum.server.internal.structures.sortedset.SortedSet;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** SORT and SORT_RO, over a list, a set or a sorted set. */
public final class SortCommand {
    private static final String SYNTAX = "key [BY by-pattern:pattern] [LIMIT offset:int count:int]"
            + " [GET get-pattern:pattern] ... [ASC | DESC] [ALPHA]";
    private static final KeySpec SOURCE = KeySpec.at(1, RO, ACCESS);
    private static final KeySpec PATTERNS =
            KeySpec.unknown(RO, ACCESS).withNotes("The keys that BY and GET read depend on the elements.");
    private static final KeySpec DESTINATION =
            KeySpec.unknown(OW, UPDATE).withNotes("STORE and its key may stand anywhere among the options.");

    private final boolean mayStore;
    private final boolean isCluster;
    private final Command command;

    private SortCommand(CommandRegistry registry, String name, boolean mayStore, boolean isCluster) {
        this.isCluster = isCluster;
        this.mayStore = mayStore;
        command = registry.family("generic", AclCategory.LIST)
                .add(name, -2, this::sort)
                .in(AclCategory.SET, AclCategory.SORTEDSET, AclCategory.DANGEROUS)
                .keys(SOURCE, PATTERNS);
    }

    public static void register(CommandRegistry registry, Config config) {
        boolean isCluster = config.get(Settings.CLUSTER_ENABLED);
        new SortCommand(registry, "sort", true, isCluster)
                .command
                .flags(WRITE, DENYOOM)
                .keys(DESTINATION)
                .keysFoundBy(SortCommand::findKeys)
                .doc(
                        "1.0.0",
                        SYNTAX + " [STORE destination:key]",
                        "Returns or stores a collection's elements in order.");
        new SortCommand(registry, "sort_ro", false, isCluster)
                .command
                .flags(READONLY)
                .keysFoundBy(SOURCE)
                .doc("7.0.0", SYNTAX, "Returns a collection's elements in order.");
    }

    /** Steps over the options as {@link SortOptions} does, so that ACL rules judge the very key that is written. */
    private static boolean findKeys(Request request, KeyFinder.Visitor visitor) {
        if (!SOURCE.findKeys(request, visitor)) {
            return false;
        }
        int destination = 0;
        for (int i = 2; i < request.count() - 1; i++) {
            Slice word = request.get(i);
            if (word.is("STORE")) {
                destination = ++i;
            } else if (word.is("LIMIT")) {
                i += 2;
            } else if (word.is("BY") || word.is("GET")) {
                i++;
            }
        }
        if (destination > 0) {
            visitor.visit(destination, DESTINATION.flags());
        }
        return true;
    }

    private void sort(Client client, Request request) {
        Database db = client.db();
        int slot = isCluster ? HashSlots.of(request.get(1)) : HashSlots.NONE;
        SortOptions options = new SortOptions(
                request.from(2),
                mayStore,
                client.user().mayReadAllKeys(client.db().index(), command, request),
                slot);
        options.isStyle8 = client.reply().isStyle8();
        Entry entry = db.lookUpForRead(request.get(1));
        List<Slice> elements = entry == null ? List.of() : select(entry, options, client);
        Slice destination = options.destination;
        if (destination == null) {
            client.reply().array((long) elements.size() * Math.max(options.gets.size(), 1));
            forEachResult(elements, options, db, client.reply()::bulk);
            return;
        }
        ListValue stored = db.empty(ListValue.CODEC);
        forEachResult(elements, options, db, value -> stored.push(End.RIGHT, value == null ? new Slice() : value));
        db.store(destination, stored, Event.SORTSTORE);
        client.reply().integer(stored.size());
    }

    /** The elements that LIMIT leaves, in order. */
    private static List<Slice> select(Entry entry, SortOptions options, Client client) {
        Database db = client.db();
        return switch (entry.type()) {
            case LIST -> select(entry.value(ListValue.CODEC), options, db);
            case SET ->
                select(entry.value(SetValue.CODEC), options, db, client.peer().isScript());
            case ZSET -> select(entry.value(SortedSet.CODEC), options, db);
            default -> throw CommandException.wrongType();
        };
    }

    private static List<Slice> select(ListValue list, SortOptions options, Database db) {
        List<Slice> elements = new ArrayList<>();
        if (!options.unsorted) {
            list.forEach(elements::add);
            return sorted(elements, options, db);
        }
        IndexRange window = options.window(list.size());
        if (window.count() > 0) {
            ListValue.Cursor cursor = list.cursor(options.descending ? End.RIGHT : End.LEFT, window.start());
            while (elements.size() < window.count()) {
                elements.add(cursor.next().copy());
            }
        }
        return elements;
    }

    private static List<Slice> select(SetValue set, SortOptions options, Database db, boolean inScript) {
        List<Slice> elements = new ArrayList<>(set.size());
        set.forEach(elements::add);
        // A table's order differs from one process to the next, and what is stored must come out the same in a replay.
        if (options.destination != null || inScript) {
            if (options.unsorted) {
                options.by = null;
                options.alphabetic = true;
            } else if (options.alphabetic
                    && options.by != null
                    && set.encoding().equals("hashtable")) {
                Collections.sort(elements);
            }
            return sorted(elements, options, db);
        }
        return options.unsorted ? limited(elements, options) : sorted(elements, options, db);
    }

    private static List<Slice> select(SortedSet set, SortOptions options, Database db) {
        List<Slice> elements = new ArrayList<>();
        if (!options.unsorted) {
            set.forEach(member -> elements.add(member.name()));
            return sorted(elements, options, db);
        }
        IndexRange window = options.window(set.size());
        if (window.count() > 0) {
            long start = options.descending ? set.size() - window.start() - window.count() : window.start();
            set.walk((int) start, (int) window.count(), options.descending, (name, score) -> elements.add(name.copy()));
        }
        return elements;
    }

    private static List<Slice> sorted(List<Slice> elements, SortOptions options, Database db) {
        SortOrder.sort(elements, options, db);
        return limited(elements, options);
    }

    private static List<Slice> limited(List<Slice> elements, SortOptions options) {
        IndexRange window = options.window(elements.size());
        return elements.subList((int) window.start(), (int) (window.start() + window.count()));
    }

    private static void forEachResult(
            List<Slice> elements, SortOptions options, Database db, Consumer<@Nullable Slice> visitor) {
        for (Slice element : elements) {
            if (options.gets.isEmpty()) {
                visitor.accept(element);
            }
            for (SortPattern pattern : options.gets) {
                visitor.accept(pattern.lookUp(db, element));
            }
        }
    }
}
