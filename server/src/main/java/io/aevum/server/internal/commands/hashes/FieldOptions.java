package io.aevum.server.internal.commands.hashes;

import static io.aevum.server.internal.structures.DeadlineQueue.NEVER;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.commands.support.ExpiryForm;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.hash.Hash;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The arguments of the commands that take {@code FIELDS numfields field ...}, before or after their other options. */
final class FieldOptions {
    private static final int MAX_WORD_SHOWN = 1024;
    private static final ExpiryForm[] FORMS = ExpiryForm.values();
    private static final Condition[] CONDITIONS = Condition.values();

    /** When the HEXPIRE family changes a field's time. A field without one counts as expiring last. */
    private enum Condition {
        NX,
        XX,
        GT,
        LT;

        boolean allows(long current, long wanted) {
            return switch (this) {
                case NX -> current == NEVER;
                case XX -> current != NEVER;
                case GT -> wanted > current;
                case LT -> wanted < current;
            };
        }
    }

    /** Which fields must exist for HSETEX to set any. */
    enum Presence {
        ANY,
        NONE,
        ALL
    }

    private final Request request;
    private final Database db;
    private final String commandName;
    private final Set<Condition> conditions = EnumSet.noneOf(Condition.class);
    private List<Slice> words = List.of();
    private long expireAt = NEVER;
    private boolean alternativeChosen;
    private Presence presence = Presence.ANY;

    private FieldOptions(Request request, Database db, String commandName) {
        this.request = request;
        this.db = db;
        this.commandName = commandName;
    }

    /** For the commands that take nothing but the key and the fields. */
    static List<Slice> onlyFields(Request request) {
        if (!request.get(2).is("FIELDS")) {
            throw new CommandException("ERR Mandatory argument FIELDS is missing or not at the right position");
        }
        long count =
                Numbers.toLong(request.get(3), 1, Long.MAX_VALUE, "ERR Number of fields must be a positive integer");
        if (count != request.count() - 4) {
            throw new CommandException("ERR The `numfields` parameter must match the number of arguments");
        }
        return request.words(4, request.count());
    }

    /** For the HEXPIRE family. */
    static FieldOptions ofExpire(Request request, Database db, String commandName, ExpiryForm form) {
        FieldOptions options = new FieldOptions(request.from(2), db, commandName);
        options.readTime(form);
        while (request.hasNext()) {
            if (!options.acceptFields()) {
                options.readCondition();
            } else if (request.remaining() < 2) {
                throw new CommandException("ERR FIELDS requires at least numfields and one field argument");
            } else {
                options.readFields(1, "ERR Parameter `numFields` should be greater than 0");
            }
        }
        options.requireFields();
        // Valkey takes several conditions, and passes them on to its log and its replicas.
        if (options.conditions.size() > 1 && !db.isReplaying()) {
            throw new CommandException("ERR Multiple condition flags specified");
        }
        return options;
    }

    static FieldOptions ofGet(Request request, Database db) {
        FieldOptions options = new FieldOptions(request.from(2), db, "hgetex");
        while (request.hasNext()) {
            options.readFieldsOrExpiry(1, "PERSIST");
        }
        options.requireFields();
        return options;
    }

    static FieldOptions ofSet(Request request, Database db) {
        FieldOptions options = new FieldOptions(request.from(2), db, "hsetex");
        while (request.hasNext()) {
            if (request.accept("FNX")) {
                options.setPresence(Presence.NONE);
            } else if (request.accept("FXX")) {
                options.setPresence(Presence.ALL);
            } else {
                options.readFieldsOrExpiry(2, "KEEPTTL");
            }
        }
        options.requireFields();
        return options;
    }

    /** The words after {@code numfields}: the names, and for HSETEX a value after each. */
    List<Slice> words() {
        return words;
    }

    /** The time given, in Unix milliseconds, or {@code NEVER}. */
    long expireAt() {
        return expireAt;
    }

    /** Whether PERSIST or KEEPTTL was given in place of a time. */
    boolean isAlternativeChosen() {
        return alternativeChosen;
    }

    Presence presence() {
        return presence;
    }

    /** Whether a field with this time may be given the new one. */
    boolean allowsChangeOf(long current) {
        for (Condition condition : conditions) {
            if (!condition.allows(current, expireAt)) {
                return false;
            }
        }
        return true;
    }

    private void readFieldsOrExpiry(int wordsPerField, String alternative) {
        if (acceptFields()) {
            if (!request.hasNext()) {
                throw CommandException.wrongArity(commandName);
            }
            readFields(wordsPerField, "ERR invalid number of fields");
            return;
        }
        Slice word = request.next();
        ExpiryForm form = formNamed(word);
        if (form == null && !word.is(alternative)) {
            throw unknown(word);
        }
        if (alternativeChosen || expireAt != NEVER) {
            throw new CommandException(
                    "ERR Only one of EX, PX, EXAT, PXAT or " + alternative + " arguments can be specified");
        }
        if (form == null) {
            alternativeChosen = true;
        } else if (request.hasNext()) {
            readTime(form);
        } else {
            throw new CommandException("ERR missing expire time");
        }
    }

    private boolean acceptFields() {
        boolean found = request.accept("FIELDS");
        if (found && !words.isEmpty()) {
            throw new CommandException("ERR FIELDS keyword specified multiple times");
        }
        return found;
    }

    private void readFields(int wordsPerField, String badCountError) {
        long count = Decimals.parse(request.next());
        if (count < 1 || count > Integer.MAX_VALUE) {
            throw new CommandException(badCountError);
        }
        if (count * wordsPerField > request.remaining()) {
            throw new CommandException("ERR wrong number of arguments");
        }
        int end = request.position() + (int) count * wordsPerField;
        words = request.words(request.position(), end);
        request.from(end);
    }

    private void requireFields() {
        if (words.isEmpty()) {
            throw new CommandException("ERR missing FIELDS argument");
        }
    }

    /** Valkey allows later times than Redis does. From a log or a primary they become the latest that Redis allows. */
    private void readTime(ExpiryForm form) {
        long amount = request.nextLong();
        if (amount < 0) {
            throw new CommandException("ERR invalid expire time, must be >= 0");
        }
        long time = form.toTime(amount, db.now(), commandName);
        if (time > Hash.LATEST_EXPIRY && !db.isReplaying()) {
            throw new CommandException("ERR invalid expire time in '" + commandName + "' command");
        }
        expireAt = Hash.storableTime(time);
    }

    private void readCondition() {
        for (Condition condition : CONDITIONS) {
            if (request.accept(condition.name())) {
                conditions.add(condition);
                return;
            }
        }
        throw unknown(request.next());
    }

    private void setPresence(Presence wanted) {
        if (presence != Presence.ANY) {
            throw new CommandException("ERR Only one of FXX or FNX arguments can be specified");
        }
        presence = wanted;
    }

    private static @Nullable ExpiryForm formNamed(Slice word) {
        for (ExpiryForm form : FORMS) {
            if (word.is(form.name())) {
                return form;
            }
        }
        return null;
    }

    private static CommandException unknown(Slice word) {
        return new CommandException("ERR unknown argument: " + word.excerpt(MAX_WORD_SHOWN));
    }
}
