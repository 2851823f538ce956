package io.aevum.server.internal.commands.strings;

import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.OW;
import static io.aevum.server.internal.catalog.KeyFlag.RO;
import static io.aevum.server.internal.catalog.KeyFlag.RW;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;

import io.aevum.server.internal.bytes.Bits;
import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.KeySpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.IndexRange;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.keyspace.RawEncoding;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Request;
import java.util.ArrayList;
import java.util.List;

/** Strings as arrays of bits. */
public final class BitmapCommands {
    private BitmapCommands() {}

    public static void register(CommandRegistry registry) {
        CommandRegistry.Family family = registry.family("bitmap", AclCategory.BITMAP);
        family.add("setbit", 4, BitmapCommands::setbit)
                .flags(WRITE, DENYOOM)
                .key(RW, ACCESS, UPDATE)
                .doc("2.2.0", "key offset:int value:int", "Sets or clears a bit, and returns what it was.");
        family.add("getbit", 3, BitmapCommands::getbit)
                .flags(READONLY, FAST)
                .key(RO, ACCESS)
                .doc("2.2.0", "key offset:int", "Returns a bit of a string.");
        family.add("bitcount", -2, BitmapCommands::bitcount)
                .flags(READONLY)
                .key(RO, ACCESS)
                .doc("2.6.0", "key [start:int end:int [BYTE | BIT]]", "Counts the ones in a string.");
        family.add("bitpos", -3, BitmapCommands::bitpos)
                .flags(READONLY)
                .key(RO, ACCESS)
                .doc("2.8.7", "key bit:int [start:int [end:int [BYTE | BIT]]]", "Finds a string's first 1 or 0.");
        family.add("bitop", -4, BitmapCommands::bitop)
                .flags(WRITE, DENYOOM)
                .keys(KeySpec.at(2, OW, UPDATE), KeySpec.from(3, RO, ACCESS))
                .doc(
                        "2.6.0",
                        "<AND | OR | XOR | NOT | DIFF | DIFF1 | ANDOR | ONE> destkey:key key ...",
                        "Stores strings combined bit by bit.");
        BitFieldCommands.register(family);
    }

    /** The position of a bit, from an offset in units of so many bits. It must be inside the longest string allowed. */
    static long toPosition(Slice offset, int unit, Database db) {
        long units = Decimals.parse(offset);
        long bits = (long) db.maxStringLength() * Byte.SIZE;
        if (units < 0 || units >= bits || units * unit >= bits) {
            throw badOffset();
        }
        return units * unit;
    }

    static CommandException badOffset() {
        return new CommandException("ERR bit offset is not an integer or out of range");
    }

    private static void setbit(Client client, Request request) {
        Slice key = request.get(1);
        long position = toPosition(request.get(2), 1, client.db());
        boolean bit = Numbers.toLong(request.get(3), 0, 1, "ERR bit is not an integer or out of range") == 1;
        int index = (int) (position / Byte.SIZE);
        Slice string = client.db().lookUpStringForWrite(key);
        boolean old = string != null && Bits.get(string, position);
        if (string == null || index >= string.length() || old != bit) {
            client.db().strings().edit(key, index, index + 1, stored -> Bits.set(stored, position, bit), Event.SETBIT);
        } else {
            RawEncoding.impose(client.db(), key);
        }
        client.reply().integer(old);
    }

    private static void getbit(Client client, Request request) {
        long position = toPosition(request.get(2), 1, client.db());
        Slice string = client.db().lookUpStringForRead(request.get(1));
        client.reply().integer(string != null && Bits.get(string, position));
    }

    private static void bitcount(Client client, Request request) {
        if (client.reply().isStyle8()) { // Redis 7.0 reads the range only if there is a string.
            checkRangeOfCount(request.from(2));
        }
        Slice string = client.db().lookUpStringForRead(request.get(1));
        client.reply().integer(string == null ? 0 : count(string, request.from(2)));
    }

    private static void checkRangeOfCount(Request range) {
        count(new Slice(), range);
        nextUnit(range);
    }

    private static long count(Slice string, Request range) {
        if (range.remaining() == 1 || range.remaining() > 3) {
            throw CommandException.syntax();
        }
        long first = range.hasNext() ? range.nextLong() : 0;
        long last = range.hasNext() ? range.nextLong() : -1;
        if (first < 0 && first > last) {
            return 0;
        }
        IndexRange bits = bitsBetween(first, last, nextUnit(range), string);
        return Bits.count(string, bits.start(), bits.start() + bits.count());
    }

    private static void bitpos(Client client, Request request) {
        long bit = request.getLong(2);
        if (bit != 0 && bit != 1) {
            throw new CommandException("ERR The bit argument must be 1 or 0.");
        }
        if (client.reply().isStyle8()) { // As for BITCOUNT: a search of nothing checks the range.
            find(new Slice(), true, request.from(3));
        }
        Slice string = client.db().lookUpStringForRead(request.get(1));
        if (string == null) {
            client.reply().integer(bit == 1 ? Bits.NOT_FOUND : 0);
        } else {
            client.reply().integer(find(string, bit == 1, request.from(3)));
        }
    }

    private static long find(Slice string, boolean bit, Request range) {
        if (range.remaining() > 3) {
            throw CommandException.syntax();
        }
        long first = range.hasNext() ? range.nextLong() : 0;
        // A bad unit is reported ahead of a bad end.
        Slice last = range.hasNext() ? range.next() : null;
        int unit = nextUnit(range);
        IndexRange bits = bitsBetween(first, last == null ? -1 : Numbers.toLong(last), unit, string);
        long end = bits.start() + bits.count();
        long found = Bits.find(string, bit, bits.start(), end);
        boolean runsIntoZeros = !bit && last == null && bits.count() > 0;
        return found == Bits.NOT_FOUND && runsIntoZeros ? end : found;
    }

    /** The number of bits that an index counts. */
    private static int nextUnit(Request range) {
        return range.hasNext() && range.nextChoice("BIT", "BYTE") ? 1 : Byte.SIZE;
    }

    /** An end before the string still means its first unit. */
    private static IndexRange bitsBetween(long first, long last, int unit, Slice string) {
        long length = (long) string.length() * Byte.SIZE / unit;
        IndexRange units = IndexRange.of(first, Math.max(last, -length), length);
        return new IndexRange(units.start() * unit, units.count() * unit);
    }

    private static void bitop(Client client, Request request) {
        Bits.Operator operator = request.nextOf(Bits.Operator.class);
        Slice destination = request.next();
        if (operator == Bits.Operator.NOT && request.remaining() > 1) {
            throw new CommandException("ERR BITOP NOT must be called with a single source key.");
        }
        if (operator.singlesOutFirst() && request.remaining() < 2) {
            throw new CommandException("ERR BITOP " + operator + " must be called with at least two source keys.");
        }
        Database db = client.db();
        List<Slice> operands = new ArrayList<>(request.remaining());
        while (request.hasNext()) {
            Slice string = db.lookUpStringForRead(request.next());
            // The next look-up points the database's own view elsewhere.
            operands.add(string == null ? new Slice() : string.range(0, string.length()));
        }
        byte[] result = Bits.combine(operator, operands);
        // Redis 7.0 and Valkey lack the newer operators, so their replicas get the result instead.
        boolean replaysResult = operator.singlesOutFirst() || operator == Bits.Operator.ONE;
        if (result.length == 0) {
            if (db.delete(destination) && replaysResult) {
                client.replayAs("DEL", destination);
            }
        } else {
            db.strings().put(destination, Slice.owning(result), Database.NO_EXPIRY, Event.SET);
            RawEncoding.impose(db, destination);
            if (replaysResult) {
                SetCommand.replayAsSet(client, destination, Slice.of(result), Database.NO_EXPIRY);
            }
        }
        client.reply().integer(result.length);
    }
}
