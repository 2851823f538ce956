package io.aevum.server.internal.commands.strings;

import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.RW;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;
import static io.aevum.server.internal.keyspace.Database.KEEP_EXPIRY;
import static io.aevum.server.internal.keyspace.Database.NO_EXPIRY;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.LongDouble;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.ExpiryOption;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Entry;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Request;
import org.jspecify.annotations.Nullable;

/**
 * One INCREX: an increment with bounds and an expiry time. A sum outside the bounds changes nothing, or with SATURATE
 * stops at the bound. The reply is the counter's value and what was added to it.
 */
final class IncrexCommand {
    private static final String CROSSED_BOUNDS = "ERR LBOUND can't be greater than UBOUND";

    private final Client client;
    private final Request request;
    private final Slice key;
    private final ExpiryOption expiry = new ExpiryOption("increx", "PERSIST");
    private boolean hasIncrement;
    private long integerIncrement = 1;
    private @Nullable LongDouble floatIncrement;
    private @Nullable Slice lowerBound;
    private @Nullable Slice upperBound;
    private boolean saturates;
    private boolean keepsExistingExpiry;

    private IncrexCommand(Client client, Request request) {
        this.client = client;
        this.request = request;
        this.key = request.next();
    }

    static void register(CommandRegistry.Family family) {
        family.add("increx", -2, (client, request) -> new IncrexCommand(client, request).run())
                .flags(WRITE, DENYOOM, FAST)
                .key(RW, ACCESS, UPDATE)
                .doc(
                        "8.8.0",
                        "key [BYFLOAT float:float | BYINT integer:int] [SATURATE] [LBOUND lowerbound] [UBOUND upperbound] ["
                                + ExpiryOption.SYNTAX + " | PERSIST] [ENX]",
                        "Adds to a number within bounds, and changes when it expires.");
    }

    private void run() {
        while (request.hasNext()) {
            readOption();
        }
        if (floatIncrement == null) {
            addInteger();
        } else {
            addFloat(floatIncrement);
        }
    }

    /** No option may be given twice. */
    private void readOption() {
        if (!hasIncrement && request.accept("BYINT", 1)) {
            hasIncrement = true;
            integerIncrement = toInteger(request.next(), "Increment", 0);
        } else if (!hasIncrement && request.accept("BYFLOAT", 1)) {
            hasIncrement = true;
            floatIncrement =
                    finite(toFloat(request.next(), "Increment", LongDouble.ZERO), "BYFLOAT increment cannot be");
        } else if (lowerBound == null && request.accept("LBOUND", 1)) {
            lowerBound = request.next();
        } else if (upperBound == null && request.accept("UBOUND", 1)) {
            upperBound = request.next();
        } else if (!saturates && request.accept("SATURATE")) {
            saturates = true;
        } else if (!keepsExistingExpiry && !expiry.isAlternativeChosen() && request.accept("ENX")) {
            keepsExistingExpiry = true;
        } else if (expiry.hasTime()
                || expiry.isAlternativeChosen()
                || !expiry.accept(request)
                || (keepsExistingExpiry && expiry.isAlternativeChosen())) {
            throw CommandException.syntax();
        }
    }

    private void addInteger() {
        long lower = toInteger(lowerBound, "LBOUND", Long.MIN_VALUE);
        long upper = toInteger(upperBound, "UBOUND", Long.MAX_VALUE);
        if (lower > upper) {
            throw new CommandException(CROSSED_BOUNDS);
        }
        long expireAt = expiryTime();
        Slice stored = client.db().lookUpStringForWrite(key);
        long before = stored == null ? 0 : Numbers.toLong(stored);
        long sum = before + integerIncrement;
        boolean overflows = (sum < before) != (integerIncrement < 0);
        long bounded = overflows ? (integerIncrement < 0 ? lower : upper) : Math.max(lower, Math.min(sum, upper));
        long after = before;
        if (saturates || (!overflows && bounded == sum)) {
            after = bounded;
            if ((after - before < 0) != (after < before)) {
                throw new CommandException("ERR applied increment would overflow");
            }
            store(Slice.of(after), expireAt, Event.INCRBY);
        }
        client.reply().array(2);
        client.reply().integer(after);
        client.reply().integer(after - before);
    }

    private void addFloat(LongDouble increment) {
        LongDouble lower = toFloat(lowerBound, "LBOUND", LongDouble.MAX.negate());
        LongDouble upper = toFloat(upperBound, "UBOUND", LongDouble.MAX);
        if (lower.exceeds(upper)) {
            throw new CommandException(CROSSED_BOUNDS);
        }
        long expireAt = expiryTime();
        Slice stored = client.db().lookUpStringForWrite(key);
        LongDouble before = stored == null ? LongDouble.ZERO : finite(Numbers.toLongDouble(stored), "value cannot be");
        LongDouble sum = before.plus(increment);
        LongDouble bounded = sum.exceeds(upper) ? upper : lower.exceeds(sum) ? lower : sum;
        boolean applies = saturates || (sum.isFinite() && bounded.equals(sum));
        LongDouble after = applies ? bounded : before;
        LongDouble added = finite(after.plus(before.negate()), "applied increment would be");
        String text = after.toString();
        if (applies) {
            store(Slice.of(text), expireAt, Event.INCRBYFLOAT);
        }
        client.reply().array(2);
        client.reply().decimal(text);
        client.reply().decimal(added.toString());
    }

    private long expiryTime() {
        if (keepsExistingExpiry && !expiry.hasTime()) {
            throw new CommandException("ERR ENX flag requires an expiration");
        }
        return expiry.time(request, client.db().now());
    }

    private void store(Slice value, long wantedExpireAt, Event event) {
        Database db = client.db();
        Entry existing = keepsExistingExpiry ? db.lookUpForWrite(key) : null;
        boolean keepsExpiry = wantedExpireAt == NO_EXPIRY || (existing != null && existing.expireAt() != NO_EXPIRY);
        if (!keepsExpiry && db.isPast(wantedExpireAt)) {
            if (db.delete(key)) {
                client.replayAs("DEL", key);
            }
            return;
        }
        long expireAt = keepsExpiry ? KEEP_EXPIRY : wantedExpireAt;
        db.strings().put(key, value, expireAt, event);
        SetCommand.replayAsSet(client, key, value, expireAt);
        if (expiry.isAlternativeChosen() && db.persist(key)) {
            client.replayAs("PERSIST", key);
        }
    }

    private static long toInteger(@Nullable Slice text, String name, long ifAbsent) {
        if (text != null && !Decimals.isInteger(text)) {
            throw new CommandException("ERR " + name + " is not an integer or out of range");
        }
        return text == null ? ifAbsent : Decimals.parse(text);
    }

    private static LongDouble toFloat(@Nullable Slice text, String name, LongDouble ifAbsent) {
        LongDouble value = text == null ? ifAbsent : LongDouble.parse(text);
        if (value == null) {
            throw new CommandException("ERR " + name + " is not a valid float");
        }
        return value;
    }

    private static LongDouble finite(LongDouble value, String errorStart) {
        if (!value.isFinite()) {
            throw new CommandException("ERR " + errorStart + " Infinity");
        }
        return value;
    }
}
