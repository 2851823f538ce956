package io.aevum.server.internal.access;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.protocol.Request;
import java.util.Collections;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The databases that a selector allows, by Valkey's rules {@code alldbs}, {@code resetdbs} and {@code db=0,1}. */
final class DatabaseRules {
    static final DatabaseRules ALL = new DatabaseRules(null);
    static final DatabaseRules NONE = new DatabaseRules(new TreeSet<>());

    private static final Set<AclCategory> ON_DATA = Set.of(AclCategory.KEYSPACE, AclCategory.READ, AclCategory.WRITE);

    /** Null stands for all. */
    private final @Nullable SortedSet<Long> allowed;

    private DatabaseRules(@Nullable SortedSet<Long> allowed) {
        this.allowed = allowed;
    }

    /** Reads what follows {@code db=}. */
    static DatabaseRules parse(String list) {
        SortedSet<Long> indexes = new TreeSet<>();
        for (String word : list.split(",", -1)) {
            if (!Decimals.isInteger(Slice.of(word))) {
                throw RuleException.syntax();
            }
            long index = Long.parseLong(word);
            if (index < 0 || index > Integer.MAX_VALUE) {
                throw new RuleException("The provided database ID is out of range");
            }
            indexes.add(index);
        }
        return new DatabaseRules(indexes);
    }

    boolean allowsAll() {
        return allowed == null;
    }

    boolean allows(long index) {
        return allowed == null || allowed.contains(index);
    }

    /** Empty for all, so that Redis can read the rules of a user who is not limited. */
    String describe() {
        if (allowed == null) {
            return "";
        }
        return allowed.isEmpty()
                ? "resetdbs"
                : allowed.stream().map(String::valueOf).collect(Collectors.joining(",", "db=", ""));
    }

    /** Takes the database that the request would run in, which may be {@link UserRules#UNKNOWN_DATABASE}. */
    @Nullable
    Denial check(Command command, Request request, int selected) {
        if (allowed == null) {
            return null;
        }
        for (int i = 1; i < request.count(); i++) {
            if (namesDatabase(command, request, i)
                    && Decimals.isInteger(request.get(i))
                    && !allows(Decimals.parse(request.get(i)))) {
                return new Denial(Denial.Reason.DATABASE, i);
            }
        }
        boolean denied = command.name().equals("flushall")
                || (selected != UserRules.UNKNOWN_DATABASE && !allows(selected) && usesSelected(command));
        return denied ? new Denial(Denial.Reason.DATABASE, 0) : null;
    }

    private static boolean namesDatabase(Command command, Request request, int index) {
        return switch (command.name()) {
            case "select", "swapdb" -> true;
            case "move" -> index == 2;
            case "copy" -> index > 3 && request.get(index - 1).is("DB");
            default -> false;
        };
    }

    private static boolean usesSelected(Command command) {
        return !command.name().equals("swapdb")
                && (!Collections.disjoint(command.categories(), ON_DATA)
                        || (!command.keySpecs().isEmpty()
                                && !command.categories().contains(AclCategory.PUBSUB)));
    }
}
