package io.aevum.server.internal.access;

import io.aevum.server.internal.bytes.Glob;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.KeyFlag;
import io.aevum.server.internal.protocol.Request;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;

/** The keys that a selector may read and write. */
final class KeyRules {
    private static final int READ = 1;
    private static final int WRITE = 2;
    private static final int BOTH = READ | WRITE;

    private final Map<Slice, Integer> patterns = new LinkedHashMap<>();
    private boolean all;

    void copyFrom(KeyRules other) {
        reset(other.all);
        patterns.putAll(other.patterns);
    }

    void reset(boolean allowAll) {
        all = allowAll;
        patterns.clear();
    }

    /** Applies {@code ~pattern}, or one with {@code %R}, {@code %W} or {@code %RW} in front. */
    void add(String rule) {
        if (all) {
            throw new RuleException("Adding a pattern after the * pattern (or the 'allkeys' flag) is not valid and"
                    + " does not have any effect. Try 'resetkeys' to start with an empty list of patterns");
        }
        int rights = rule.startsWith("~") ? BOTH : 0;
        int tilde = rule.indexOf('~');
        for (int i = 1; i < (tilde < 0 ? rule.length() : tilde); i++) {
            rights |= switch (rule.charAt(i)) {
                case 'R', 'r' -> READ;
                case 'W', 'w' -> WRITE;
                default -> throw RuleException.syntax();
            };
        }
        if (rights == 0 || !UserRules.isOneWord(rule)) {
            throw RuleException.syntax();
        }
        patterns.merge(Slice.of(tilde < 0 ? "" : rule.substring(tilde + 1)), rights, (old, added) -> old | added);
    }

    boolean allowsAll() {
        return all;
    }

    boolean allowsReadingAll() {
        return all || (patterns.getOrDefault(Slice.of("*"), 0) & READ) != 0;
    }

    /** The index of the first key of a request that no pattern admits, or 0 if there is none. */
    int firstDenied(Command command, Request request) {
        if (all) {
            return 0;
        }
        // A request too malformed to find all the keys of is one that its handler refuses.
        int[] denied = {0};
        command.findKeys(request, (index, flags) -> {
            if (denied[0] == 0 && !allows(request.get(index), rightsFor(flags))) {
                denied[0] = index;
            }
        });
        return denied[0];
    }

    String describe() {
        StringJoiner text = new StringJoiner(" ").setEmptyValue(all ? "~*" : "");
        patterns.forEach((pattern, rights) -> {
            // Read back, a plain ~* would forbid the patterns after it.
            String both = patterns.size() > 1 && pattern.is("*") ? "%RW~" : "~";
            text.add((rights == BOTH ? both : rights == READ ? "%R~" : "%W~") + pattern);
        });
        return text.toString();
    }

    private boolean allows(Slice key, int needed) {
        for (Map.Entry<Slice, Integer> pattern : patterns.entrySet()) {
            if ((pattern.getValue() & needed) == needed && Glob.matches(pattern.getKey(), key)) {
                return true;
            }
        }
        return false;
    }

    private static int rightsFor(Set<KeyFlag> flags) {
        boolean writes =
                flags.contains(KeyFlag.INSERT) || flags.contains(KeyFlag.UPDATE) || flags.contains(KeyFlag.DELETE);
        return (flags.contains(KeyFlag.ACCESS) ? READ : 0) | (writes ? WRITE : 0);
    }
}
