package io.aevum.server.internal.commands.strings;

import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.RO;
import static io.aevum.server.internal.catalog.KeyFlag.RW;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;
import static io.aevum.server.internal.catalog.KeyFlag.VARIABLE_FLAGS;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.KeyFinder;
import io.aevum.server.internal.catalog.KeySpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.keyspace.RawEncoding;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Strings as arrays of integers of any width. */
final class BitFieldCommands {

    private enum Action {
        GET,
        SET,
        INCRBY
    }

    private enum Overflow {
        WRAP,
        SAT,
        FAIL
    }

    private record Operation(Action action, BitField field, long operand, Overflow overflow) {
        boolean writes() {
            return action != Action.GET;
        }

        boolean fails(long old) {
            return overflow == Overflow.FAIL && !field.holds(base(old), operand);
        }

        /** What the field holds afterwards. */
        long result(long old) {
            if (overflow == Overflow.WRAP || field.holds(base(old), operand)) {
                return field.wrap(base(old) + operand);
            } else if (overflow == Overflow.FAIL) {
                return old;
            } else if (action == Action.SET) {
                return field.saturate(operand);
            }
            return operand < 0 ? field.min() : field.max();
        }

        private long base(long old) {
            return action == Action.SET ? 0 : old;
        }
    }

    private BitFieldCommands() {}

    static void register(CommandRegistry.Family family) {
        String get = "GET encoding offset:int";
        String writes = "SET encoding offset:int value:int | INCRBY encoding offset:int increment:int";
        family.add("bitfield", -2, BitFieldCommands::bitfield)
                .flags(WRITE, DENYOOM)
                .keys(KeySpec.at(1, RW, ACCESS, UPDATE, VARIABLE_FLAGS)
                        .withNotes("It writes the key only with SET or INCRBY."))
                .keysFoundBy(BitFieldCommands::findKey)
                .doc(
                        "3.2.0",
                        "key [<" + get + " | " + writes + " | OVERFLOW <WRAP | SAT | FAIL>> ...]",
                        "Reads, writes and adds to integers inside a string.");
        family.add("bitfield_ro", -2, BitFieldCommands::bitfieldReadOnly)
                .flags(READONLY, FAST)
                .key(RO, ACCESS)
                .doc("6.0.0", "key [<" + get + "> ...]", "Reads integers inside a string.");
    }

    private static void bitfield(Client client, Request request) {
        Slice key = request.next();
        List<Operation> operations = parse(request, client.db());
        int neededLength = neededLength(operations);
        Database db = client.db();
        Slice string = orEmpty(neededLength == 0 ? db.lookUpStringForRead(key) : db.lookUpStringForWrite(key));
        boolean grows = neededLength > string.length();
        boolean writes = neededLength > 0 && anyTakesEffect(operations, string, grows);
        if (writes || grows) {
            // A string is lengthened even if every write then fails.
            Event event = writes ? Event.SETBIT : Event.UNHEARD;
            db.strings()
                    .edit(
                            key,
                            firstWritten(operations),
                            neededLength,
                            stored -> run(operations, stored, client.reply()),
                            event);
        } else {
            run(operations, string, client.reply());
            if (neededLength > 0) {
                RawEncoding.impose(db, key);
            }
        }
    }

    private static void bitfieldReadOnly(Client client, Request request) {
        Slice key = request.next();
        List<Operation> operations = parse(request, client.db());
        if (neededLength(operations) > 0) {
            throw new CommandException("ERR BITFIELD_RO only supports the GET subcommand");
        }
        run(operations, orEmpty(client.db().lookUpStringForRead(key)), client.reply());
    }

    /** No operation need run to tell: up to the first that takes effect, each sees the string as it is now. */
    private static boolean anyTakesEffect(List<Operation> operations, Slice string, boolean grows) {
        for (Operation operation : operations) {
            long old = operation.field.read(string);
            if (operation.writes() && !operation.fails(old) && (grows || operation.result(old) != old)) {
                return true;
            }
        }
        return false;
    }

    private static void run(List<Operation> operations, Slice string, Reply reply) {
        reply.array(operations.size());
        for (Operation operation : operations) {
            long old = operation.field.read(string);
            long result = operation.result(old);
            if (result != old) {
                operation.field.write(string, result);
            }
            if (operation.fails(old)) {
                reply.nil();
            } else {
                reply.integer(operation.action == Action.SET ? old : result);
            }
        }
    }

    /** The length that holds every field that is written, so 0 if none is. */
    private static int neededLength(List<Operation> operations) {
        long length = 0;
        for (Operation operation : operations) {
            if (operation.writes()) {
                length = Math.max(length, operation.field.stringLength());
            }
        }
        if (length > Settings.MAX_ARRAY_LENGTH) {
            throw BitmapCommands.badOffset();
        }
        return (int) length;
    }

    private static int firstWritten(List<Operation> operations) {
        long first = Integer.MAX_VALUE;
        for (Operation operation : operations) {
            if (operation.writes()) {
                first = Math.min(first, operation.field.position() / Byte.SIZE);
            }
        }
        return (int) first;
    }

    private static List<Operation> parse(Request request, Database db) {
        List<Operation> operations = new ArrayList<>();
        Overflow overflow = Overflow.WRAP;
        while (request.hasNext()) {
            if (request.accept("GET", 2)) {
                operations.add(new Operation(Action.GET, nextField(request, db), 0, overflow));
            } else if (request.accept("SET", 3)) {
                operations.add(new Operation(Action.SET, nextField(request, db), request.nextLong(), overflow));
            } else if (request.accept("INCRBY", 3)) {
                operations.add(new Operation(Action.INCRBY, nextField(request, db), request.nextLong(), overflow));
            } else if (request.accept("OVERFLOW", 1)) {
                overflow = toOverflow(request.next());
            } else {
                throw CommandException.syntax();
            }
        }
        return operations;
    }

    private static BitField nextField(Request request, Database db) {
        Slice type = request.next();
        boolean signed = startsWith(type, 'i');
        long width = signed || startsWith(type, 'u') ? Decimals.parse(afterFirst(type)) : 0;
        if (width < 1 || width > (signed ? Long.SIZE : Long.SIZE - 1)) {
            throw new CommandException("ERR Invalid bitfield type. Use something like i16 u8."
                    + " Note that u64 is not supported but i64 is.");
        }
        Slice offset = request.next();
        long position = startsWith(offset, '#')
                ? BitmapCommands.toPosition(afterFirst(offset), (int) width, db)
                : BitmapCommands.toPosition(offset, 1, db);
        return new BitField(position, (int) width, signed);
    }

    private static Overflow toOverflow(Slice word) {
        for (Overflow overflow : Overflow.values()) {
            if (word.is(overflow.name())) {
                return overflow;
            }
        }
        throw new CommandException("ERR Invalid OVERFLOW type specified");
    }

    /** Anything but well-formed reads counts as a write. */
    private static boolean findKey(Request request, KeyFinder.Visitor visitor) {
        int next = 2;
        while (next < request.count()) {
            Slice word = request.get(next);
            if (!word.is("GET") && !word.is("OVERFLOW")) {
                break;
            }
            next += word.is("GET") ? 3 : 2;
        }
        visitor.visit(1, next == request.count() ? EnumSet.of(RO, ACCESS) : EnumSet.of(RW, ACCESS, UPDATE));
        return true;
    }

    private static boolean startsWith(Slice word, char first) {
        return !word.isEmpty() && word.byteAt(0) == first;
    }

    private static Slice afterFirst(Slice word) {
        return word.range(1, word.length() - 1);
    }

    private static Slice orEmpty(@Nullable Slice string) {
        return string == null ? new Slice() : string;
    }
}
