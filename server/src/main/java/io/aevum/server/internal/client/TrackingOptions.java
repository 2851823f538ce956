package io.aevum.server.internal.client;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.coordination.Tracking;
import io.aevum.server.internal.protocol.Request;
import java.util.Collections;
import java.util.EnumSet;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/** How one client wants to hear that keys in its cache have changed. */
public final class TrackingOptions {
    /** The options of CLIENT TRACKING. */
    public enum Option {
        BCAST,
        OPTIN,
        OPTOUT,
        NOLOOP
    }

    /** The redirect of a client that takes its invalidations itself. */
    public static final long NO_REDIRECT = 0;

    public final Client client;
    public final SortedSet<Slice> prefixes = new TreeSet<>();
    public Set<Option> options = EnumSet.noneOf(Option.class);
    public long redirect;
    public boolean redirectBroken;
    private boolean cachingOverridden;

    private final Tracking tracking;

    public TrackingOptions(Client client, Tracking tracking) {
        this.client = client;
        this.tracking = tracking;
    }

    public boolean has(Option option) {
        return options.contains(option);
    }

    public long redirect() {
        return redirect;
    }

    public boolean isRedirectBroken() {
        return redirectBroken;
    }

    public SortedSet<Slice> prefixes() {
        return Collections.unmodifiableSortedSet(prefixes);
    }

    /** Whether CLIENT CACHING has reversed OPTIN or OPTOUT for the next command or transaction. */
    public boolean isCachingOverridden() {
        return cachingOverridden;
    }

    public void setCachingOverridden(boolean overridden) {
        cachingOverridden = overridden;
    }

    public void afterCall(Command command, Request request) {
        boolean wanted = has(Option.OPTIN) ? cachingOverridden : !(has(Option.OPTOUT) && cachingOverridden);
        if (wanted && command.is(CommandFlag.READONLY) && !has(Option.BCAST)) {
            command.findKeys(request, (index, flags) -> tracking.remember(request.get(index), client));
        }
    }
}
