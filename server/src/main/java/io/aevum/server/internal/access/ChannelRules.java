package io.aevum.server.internal.access;

import io.aevum.server.internal.bytes.Glob;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.protocol.Request;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.stream.Collectors;

/** The channels that a selector may publish and subscribe to. */
final class ChannelRules {
    private final Set<Slice> patterns = new LinkedHashSet<>();
    private boolean all;

    void copyFrom(ChannelRules other) {
        reset(other.all);
        patterns.addAll(other.patterns);
    }

    void reset(boolean allowAll) {
        all = allowAll;
        patterns.clear();
    }

    void add(String pattern) {
        if (all) {
            throw new RuleException("Adding a pattern after the * pattern (or the 'allchannels' flag) is not valid and"
                    + " does not have any effect. Try 'resetchannels' to start with an empty list of channels");
        }
        if (!UserRules.isOneWord(pattern)) {
            throw RuleException.syntax();
        }
        patterns.add(Slice.of(pattern));
    }

    boolean allowsAll() {
        return all;
    }

    boolean allows(Slice channel, boolean isPattern) {
        if (all || isPattern) {
            return all || patterns.contains(channel);
        }
        for (Slice pattern : patterns) {
            if (Glob.matches(pattern, channel)) {
                return true;
            }
        }
        return false;
    }

    /** The index of the first channel of a request that no pattern admits, or 0 if there is none. */
    int firstDenied(Command command, Request request) {
        int last =
                switch (command.name()) {
                    case "publish", "spublish" -> 1;
                    case "subscribe", "ssubscribe", "psubscribe" -> request.count() - 1;
                    default -> 0;
                };
        for (int i = 1; i <= last; i++) {
            if (!allows(request.get(i), command.name().equals("psubscribe"))) {
                return i;
            }
        }
        return 0;
    }

    String describe() {
        return all ? "&*" : patterns.stream().map(pattern -> "&" + pattern).collect(Collectors.joining(" "));
    }
}
