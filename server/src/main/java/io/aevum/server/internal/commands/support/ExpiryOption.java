package io.aevum.server.internal.commands.support;

import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import org.jspecify.annotations.Nullable;

/**
 * The choice that SET and GETEX share: one of the {@link ExpiryForm}s with its amount, or a word that excludes them all.
 * Each command reuses one instance, so that reading it allocates nothing.
 */
public final class ExpiryOption {
    /** The four forms, as a command's syntax shows them. */
    public static final String SYNTAX =
            "EX seconds:int | PX milliseconds:int | EXAT unix-time-seconds:time | PXAT unix-time-milliseconds:time";

    private static final ExpiryForm[] FORMS = ExpiryForm.values();

    private final String commandName;
    private final String alternative;
    private @Nullable ExpiryForm form;
    private int amountIndex;
    private boolean alternativeChosen;

    public ExpiryOption(String commandName, String alternative) {
        this.commandName = commandName;
        this.alternative = alternative;
    }

    public ExpiryOption reset() {
        form = null;
        alternativeChosen = false;
        return this;
    }

    /** Reads the option at the request's cursor. It may repeat the one before, but not contradict it. */
    public void read(Request request) {
        if (!accept(request)) {
            throw CommandException.syntax();
        }
    }

    /** Like {@link #read}, but any other word is left for the caller, who is told so by false. */
    public boolean accept(Request request) {
        if (form == null && request.accept(alternative)) {
            alternativeChosen = true;
            return true;
        }
        for (ExpiryForm candidate : FORMS) {
            if (!alternativeChosen && (form == null || form == candidate) && request.accept(candidate.name(), 1)) {
                form = candidate;
                amountIndex = request.position();
                request.next();
                return true;
            }
        }
        return false;
    }

    public boolean hasTime() {
        return form != null;
    }

    public boolean isAlternativeChosen() {
        return alternativeChosen;
    }

    /** The time given, in Unix milliseconds, or {@link Database#NO_EXPIRY}. */
    public long time(Request request, long now) {
        return form == null ? Database.NO_EXPIRY : form.toPositiveTime(request.getLong(amountIndex), now, commandName);
    }
}
