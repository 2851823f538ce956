package io.aevum.server.internal.commands.lists;

import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.DELETE;
import static io.aevum.server.internal.catalog.KeyFlag.INSERT;
import static io.aevum.server.internal.catalog.KeyFlag.RO;
import static io.aevum.server.internal.catalog.KeyFlag.RW;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.IndexRange;
import io.aevum.server.internal.coordination.BlockedClients;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.AtomicChange;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.list.ListValue;
import io.aevum.server.internal.structures.list.ListValue.End;
import java.util.stream.LongStream;

/** Lists, apart from the commands that pop, which are {@link ListPopCommands}. */
public final class ListCommands {
    private static final long NOT_FOUND = -1;

    private ListCommands() {}

    public static void register(CommandRegistry registry, BlockedClients blockedClients) {
        CommandRegistry.Family family = registry.family("list", AclCategory.LIST);
        family.add("lpush", -3, (client, request) -> push(client, request, End.LEFT, true))
                .flags(WRITE, DENYOOM, FAST)
                .key(RW, INSERT)
                .doc("1.0.0", "key element ...", "Adds elements on the left, one after another.");
        family.add("rpush", -3, (client, request) -> push(client, request, End.RIGHT, true))
                .flags(WRITE, DENYOOM, FAST)
                .key(RW, INSERT)
                .doc("1.0.0", "key element ...", "Adds elements on the right.");
        family.add("lpushx", -3, (client, request) -> push(client, request, End.LEFT, false))
                .flags(WRITE, DENYOOM, FAST)
                .key(RW, INSERT)
                .doc("2.2.0", "key element ...", "Adds elements on the left of a list that exists.");
        family.add("rpushx", -3, (client, request) -> push(client, request, End.RIGHT, false))
                .flags(WRITE, DENYOOM, FAST)
                .key(RW, INSERT)
                .doc("2.2.0", "key element ...", "Adds elements on the right of a list that exists.");
        family.add("linsert", 5, ListCommands::linsert)
                .flags(WRITE, DENYOOM)
                .key(RW, INSERT)
                .doc("2.2.0", "key <BEFORE | AFTER> pivot element", "Adds an element beside another.");
        family.add("lset", 4, ListCommands::lset)
                .flags(WRITE, DENYOOM)
                .key(RW, UPDATE)
                .doc("1.0.0", "key index:int element", "Replaces the element at an index.");
        family.add("lrem", 4, ListCommands::lrem)
                .flags(WRITE)
                .key(RW, DELETE)
                .doc("1.0.0", "key count:int element", "Removes occurrences of an element.");
        family.add("ltrim", 4, ListCommands::ltrim)
                .flags(WRITE)
                .key(RW, DELETE)
                .doc("1.0.0", "key start:int stop:int", "Keeps only a range of the elements.");
        family.add("llen", 2, ListCommands::llen)
                .flags(READONLY, FAST)
                .key(RO)
                .doc("1.0.0", "key", "Counts the elements.");
        family.add("lindex", 3, ListCommands::lindex)
                .flags(READONLY)
                .key(RO, ACCESS)
                .doc("1.0.0", "key index:int", "Returns the element at an index.");
        family.add("lrange", 4, ListCommands::lrange)
                .flags(READONLY)
                .key(RO, ACCESS)
                .doc("1.0.0", "key start:int stop:int", "Returns a range of the elements.");
        family.add("lpos", -3, ListCommands::lpos)
                .flags(READONLY)
                .key(RO, ACCESS)
                .doc(
                        "6.0.6",
                        "key element [RANK rank:int] [COUNT num-matches:int] [MAXLEN len:int]",
                        "Finds the indexes at which an element occurs.");
        new ListPopCommands(blockedClients).register(family);
    }

    /** Replies with an array of elements that follow each other, walking away from one end. */
    static void replyRun(Reply reply, ListValue list, End from, long skipped, long count) {
        reply.array(count);
        if (count > 0) {
            ListValue.Cursor cursor = list.cursor(from, skipped);
            for (long i = 0; i < count; i++) {
                reply.bulk(cursor.next());
            }
        }
    }

    static Event pushEvent(End end) {
        return end == End.LEFT ? Event.LPUSH : Event.RPUSH;
    }

    private static void push(Client client, Request request, End end, boolean mayCreate) {
        Slice key = request.next();
        ListValue list = client.db().lookUpForWriteOrEmpty(key, ListValue.CODEC);
        if (mayCreate || list.size() > 0) {
            try (AtomicChange change = client.db().beginAtomicChangeIf(request.remaining() > 1)) {
                while (request.hasNext()) {
                    list.push(end, request.next());
                }
                change.complete();
            }
            client.db().commit(key, list, pushEvent(end));
        }
        client.reply().integer(list.size());
    }

    private static void linsert(Client client, Request request) {
        boolean after = request.from(2).nextChoice("AFTER", "BEFORE");
        ListValue list = client.db().lookUpForWrite(request.get(1), ListValue.CODEC);
        if (list == null) {
            client.reply().integer(0);
            return;
        }
        ListValue.Cursor cursor = list.cursor(End.LEFT, 0);
        for (long index = 0; index < list.size(); index++) {
            if (cursor.next().equals(request.get(3))) {
                list.insert(after ? index + 1 : index, request.get(4));
                client.db().commit(request.get(1), list, Event.LINSERT);
                client.reply().integer(list.size());
                return;
            }
        }
        client.reply().integer(NOT_FOUND);
    }

    private static void lset(Client client, Request request) {
        ListValue list = client.db().lookUpForWrite(request.get(1), ListValue.CODEC);
        if (list == null) {
            throw CommandException.noSuchKey();
        }
        long index = resolve(request.getLong(2), list);
        if (index == NOT_FOUND) {
            throw new CommandException("ERR index out of range");
        }
        list.set(index, request.get(3));
        client.db().commit(request.get(1), list, Event.LSET);
        client.reply().ok();
    }

    private static void lrem(Client client, Request request) {
        long count = signedCount(client, request.get(2));
        ListValue list = client.db().lookUpForWriteOrEmpty(request.get(1), ListValue.CODEC);
        long limit = count == 0 || count == Long.MIN_VALUE ? Long.MAX_VALUE : Math.abs(count);
        long removed = list.remove(request.get(3), limit, count < 0 ? End.RIGHT : End.LEFT);
        if (removed > 0) {
            client.db().commit(request.get(1), list, Event.LREM);
        }
        client.reply().integer(removed);
    }

    private static void ltrim(Client client, Request request) {
        long first = request.getLong(2);
        long last = request.getLong(3);
        ListValue list = client.db().lookUpForWrite(request.get(1), ListValue.CODEC);
        if (list != null) {
            IndexRange kept = IndexRange.of(first, last, list.size());
            list.drop(End.LEFT, kept.start());
            list.drop(End.RIGHT, list.size() - kept.count());
            // Redis announces a trim that removes nothing, too.
            client.db().commit(request.get(1), list, Event.LTRIM);
        }
        client.reply().ok();
    }

    private static void llen(Client client, Request request) {
        client.reply()
                .integer(client.db()
                        .lookUpForReadOrEmpty(request.get(1), ListValue.CODEC)
                        .size());
    }

    private static void lindex(Client client, Request request) {
        ListValue list = client.db().lookUpForRead(request.get(1), ListValue.CODEC);
        if (list == null) {
            client.reply().nil();
            return;
        }
        long index = resolve(request.getLong(2), list);
        client.reply().bulk(index == NOT_FOUND ? null : list.get(index));
    }

    private static void lrange(Client client, Request request) {
        long first = request.getLong(2);
        long last = request.getLong(3);
        ListValue list = client.db().lookUpForReadOrEmpty(request.get(1), ListValue.CODEC);
        IndexRange range = IndexRange.of(first, last, list.size());
        replyRun(client.reply(), list, End.LEFT, range.start(), range.count());
    }

    private static void lpos(Client client, Request request) {
        long rank = 1;
        long count = 1;
        long maxLength = 0;
        boolean counted = false;
        for (request.from(3); request.hasNext(); ) {
            if (request.accept("RANK", 1)) {
                rank = nextRank(client, request);
            } else if (request.accept("COUNT", 1)) {
                count = Numbers.toLong(request.next(), 0, Long.MAX_VALUE, "ERR COUNT can't be negative");
                counted = true;
            } else if (request.accept("MAXLEN", 1)) {
                maxLength = Numbers.toLong(request.next(), 0, Long.MAX_VALUE, "ERR MAXLEN can't be negative");
            } else {
                throw CommandException.syntax();
            }
        }
        if (rank == Long.MIN_VALUE) { // Redis cannot negate it, and then skips no match and heeds no COUNT.
            rank = -1;
            count = counted ? 0 : 1;
        }
        ListValue list = client.db().lookUpForReadOrEmpty(request.get(1), ListValue.CODEC);
        long[] indexes = search(list, request.get(2), rank, count, maxLength);
        if (counted) {
            client.reply().array(indexes.length);
        } else if (indexes.length == 0) {
            client.reply().nil();
        }
        for (long index : indexes) {
            client.reply().integer(index);
        }
    }

    /** Redis 8 refuses the one number that cannot be negated. A log or a primary of the older style may still send it. */
    private static long signedCount(Client client, Slice text) {
        long count = Numbers.toLong(text);
        if (count == Long.MIN_VALUE && client.reply().isStyle8() && !client.db().isReplaying()) {
            throw new CommandException(
                    "ERR value is out of range, value must between " + -Long.MAX_VALUE + " and " + Long.MAX_VALUE);
        }
        return count;
    }

    private static long nextRank(Client client, Request request) {
        long rank = signedCount(client, request.next());
        if (rank == 0) {
            throw new CommandException("ERR RANK can't be zero: use 1 to start from the first match, 2 from the second"
                    + " ... or use negative to start from the end of the list");
        }
        return rank;
    }

    /** A count or a length of 0 sets no limit. */
    private static long[] search(ListValue list, Slice element, long rank, long count, long maxLength) {
        if (list.size() == 0) {
            return new long[0];
        }
        LongStream.Builder indexes = LongStream.builder();
        ListValue.Cursor cursor = list.cursor(rank < 0 ? End.RIGHT : End.LEFT, 0);
        long length = maxLength == 0 ? list.size() : Math.min(maxLength, list.size());
        long wanted = count == 0 ? length : count;
        long matches = 0;
        for (long i = 0; i < length && wanted > 0; i++) {
            if (cursor.next().equals(element) && ++matches >= Math.abs(rank)) {
                indexes.add(rank < 0 ? list.size() - 1 - i : i);
                wanted--;
            }
        }
        return indexes.build().toArray();
    }

    /** The index from the left for one that counts from the right when negative, or {@link #NOT_FOUND}. */
    private static long resolve(long index, ListValue list) {
        long resolved = index < 0 ? index + list.size() : index;
        return resolved >= 0 && resolved < list.size() ? resolved : NOT_FOUND;
    }
}
