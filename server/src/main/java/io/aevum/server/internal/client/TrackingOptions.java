package io.aevum.server.internal.client;

import io.aevum.server.internal.bytes.Slice;
import java.util.Collections;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/** What one client has asked for with CLIENT TRACKING: which changes of keys it hears of, and through which client. */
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

    private final SortedSet<Slice> prefixes = new TreeSet<>();
    private Set<Option> options = Set.of();
    private long redirect;
    private boolean redirectBroken;
    private boolean cachingOverridden;

    /** Replaces the options and the redirect. The prefixes stay. */
    public void update(Set<Option> newOptions, long newRedirect) {
        options = newOptions;
        redirect = newRedirect;
        redirectBroken = false;
    }

    public boolean has(Option option) {
        return options.contains(option);
    }

    /** The id of the client that takes the invalidations, or {@link #NO_REDIRECT}. */
    public long redirect() {
        return redirect;
    }

    /** Whether an invalidation has been lost because the client that takes them has gone. */
    public boolean isRedirectBroken() {
        return redirectBroken;
    }

    public void markRedirectBroken() {
        redirectBroken = true;
    }

    public SortedSet<Slice> prefixes() {
        return Collections.unmodifiableSortedSet(prefixes);
    }

    /** Keeps a prefix, which must have bytes of its own. Returns whether it is new. */
    public boolean addPrefix(Slice prefix) {
        return prefixes.add(prefix);
    }

    /** Whether CLIENT CACHING has reversed OPTIN or OPTOUT for the next command or transaction. */
    public boolean isCachingOverridden() {
        return cachingOverridden;
    }

    public void setCachingOverridden(boolean overridden) {
        cachingOverridden = overridden;
    }

    /** Whether the server must remember the keys that the client reads with its running command. */
    public boolean tracksReads() {
        boolean cached = has(Option.OPTIN) ? cachingOverridden : !(has(Option.OPTOUT) && cachingOverridden);
        return cached && !has(Option.BCAST);
    }
}
