package io.aevum.server.internal.commands.strings;

import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.RW;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.LongDouble;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.dispatch.CommandHandler;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Request;

/** Strings as numbers: INCR and its kin. */
public final class CounterCommands {
    private final byte[] digits = new byte[Decimals.MAX_LENGTH];
    private final Slice digitsView = new Slice();

    public void register(CommandRegistry registry) {
        CommandRegistry.Family family = registry.family("string", AclCategory.STRING);
        add(family, "incr", 2, (client, request) -> increment(client, request, 1))
                .doc("1.0.0", "key", "Adds one to an integer.");
        add(family, "decr", 2, (client, request) -> increment(client, request, -1))
                .doc("1.0.0", "key", "Takes one from an integer.");
        add(family, "incrby", 3, (client, request) -> increment(client, request, request.getLong(2)))
                .doc("1.0.0", "key increment:int", "Adds to an integer.");
        add(family, "decrby", 3, this::decrby).doc("1.0.0", "key decrement:int", "Takes from an integer.");
        add(family, "incrbyfloat", 3, CounterCommands::incrbyfloat)
                .doc("2.6.0", "key increment:float", "Adds to a floating-point number.");
        IncrexCommand.register(family);
    }

    /** The sum of a counter and an increment. */
    public static long sum(long value, long increment) {
        try {
            return Math.addExact(value, increment);
        } catch (ArithmeticException overflow) {
            throw new CommandException("ERR increment or decrement would overflow");
        }
    }

    /** The sum of a floating-point counter and an increment, as it is stored. */
    public static Slice sum(LongDouble value, LongDouble increment) {
        LongDouble sum = value.plus(increment);
        if (!sum.isFinite()) {
            throw new CommandException("ERR increment would produce NaN or Infinity");
        }
        return Slice.of(sum.toString());
    }

    private static Command add(CommandRegistry.Family family, String name, int arity, CommandHandler handler) {
        return family.add(name, arity, handler).flags(WRITE, DENYOOM, FAST).key(RW, ACCESS, UPDATE);
    }

    private void decrby(Client client, Request request) {
        long decrement = request.getLong(2);
        if (decrement == Long.MIN_VALUE) {
            throw new CommandException("ERR decrement would overflow");
        }
        increment(client, request, -decrement);
    }

    private void increment(Client client, Request request, long increment) {
        Slice key = request.get(1);
        Slice current = client.db().lookUpStringForWrite(key);
        long result = sum(current == null ? 0 : Numbers.toLong(current), increment);
        digitsView.point(digits, 0, Decimals.write(result, digits, 0));
        client.db().strings().put(key, digitsView, Database.KEEP_EXPIRY, Event.INCRBY);
        client.reply().integer(result);
    }

    private static void incrbyfloat(Client client, Request request) {
        Slice key = request.get(1);
        Slice current = client.db().lookUpStringForWrite(key);
        LongDouble value = current == null ? LongDouble.ZERO : Numbers.toLongDouble(current);
        Slice result = sum(value, Numbers.toLongDouble(request.get(2)));
        client.db().strings().put(key, result, Database.KEEP_EXPIRY, Event.INCRBYFLOAT);
        client.replayAs("SET", key, result, "KEEPTTL");
        client.reply().bulk(result);
    }
}
