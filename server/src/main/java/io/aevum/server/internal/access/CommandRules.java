package io.aevum.server.internal.access;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandTable;
import io.aevum.server.internal.catalog.ForeignCommands;
import io.aevum.server.internal.config.ReplyStyle;
import io.aevum.server.internal.protocol.Request;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The commands that a selector allows: all or none, then exceptions, of which the last that applies decides.
 *
 * <p>The rules are kept as rules, not as the set of commands that they come to. A saved {@code -@dangerous} must still
 * mean that to a release with more commands, and a saved list of commands must never widen into a category.
 */
final class CommandRules {
    private record Rule(
            boolean allows,
            Predicate<Command> covers,
            @Nullable String firstArgument) {}

    /** The exceptions, oldest first, keyed by their text without the plus or minus sign. */
    private final Map<String, Rule> exceptions = new LinkedHashMap<>();

    /** A cache of whether each command is allowed, apart from rules on its first argument. */
    private final IdentityHashMap<Command, Boolean> verdicts = new IdentityHashMap<>();

    private boolean allowsByDefault;

    void copyFrom(CommandRules other) {
        reset(other.allowsByDefault);
        exceptions.putAll(other.exceptions);
    }

    void reset(boolean allow) {
        allowsByDefault = allow;
        exceptions.clear();
        verdicts.clear();
    }

    /** Applies {@code +target} or {@code -target}. */
    void apply(boolean allow, String target, CommandTable table) {
        Command command = table.declaredAs(target);
        if (target.equalsIgnoreCase("@all")) {
            reset(allow);
        } else if (command == null && isForeign(target)) {
            add(target.toLowerCase(Locale.ROOT), new Rule(allow, each -> false, null));
        } else if (target.startsWith("@")) {
            AclCategory category = CategoryNames.named(target.substring(1));
            if (category == null) {
                throw unknown();
            }
            add(
                    "@" + CategoryNames.label(category),
                    new Rule(allow, each -> each.categories().contains(category), null));
        } else if (command != null) {
            String name = command.name();
            String family = name + "|";
            exceptions.keySet().removeIf(earlier -> earlier.startsWith(family));
            add(
                    name,
                    new Rule(
                            allow,
                            each -> each.name().equals(name) || each.name().startsWith(family),
                            null));
        } else if (allow && target.contains("|")) {
            allowFirstArgument(target, table);
        } else {
            throw unknown();
        }
    }

    boolean allowsAll() {
        return allowsByDefault && exceptions.values().stream().allMatch(Rule::allows);
    }

    boolean allows(Command command) {
        Boolean verdict = verdicts.get(command);
        if (verdict == null) {
            verdict = decide(command, null);
            verdicts.put(command, verdict);
        }
        return verdict;
    }

    boolean allows(Command command, Request request) {
        return allows(command) || (request.count() > 1 && decide(command, request.get(1)));
    }

    /** Until one rule departs from the default, those that agree with it say nothing, and only Redis 8 shows them. */
    String describe(ReplyStyle style) {
        StringBuilder text = new StringBuilder(allowsByDefault ? "+@all" : "-@all");
        exceptions.entrySet().stream()
                .dropWhile(
                        rule -> style == ReplyStyle.REDIS_7 && rule.getValue().allows() == allowsByDefault)
                .forEach(rule ->
                        text.append(rule.getValue().allows() ? " +" : " -").append(rule.getKey()));
        return text.toString();
    }

    private static boolean isForeign(String target) {
        return target.startsWith("@")
                ? ForeignCommands.isCategory(target.substring(1))
                : ForeignCommands.isCommand(target);
    }

    private boolean decide(Command command, @Nullable Slice firstArgument) {
        boolean allowed = allowsByDefault;
        for (Rule rule : exceptions.values()) {
            String wanted = rule.firstArgument();
            if ((wanted == null || (firstArgument != null && firstArgument.is(wanted)))
                    && rule.covers().test(command)) {
                allowed = rule.allows();
            }
        }
        return allowed;
    }

    private void allowFirstArgument(String target, CommandTable table) {
        int bar = target.lastIndexOf('|');
        Command command = table.declaredAs(target.substring(0, bar));
        String argument = target.substring(bar + 1);
        if (command == null) {
            throw unknown();
        } else if (command.nameLength() > 1) {
            throw new RuleException("Allowing first-arg of a subcommand is not supported");
        } else if (argument.isEmpty() || !UserRules.isOneWord(argument)) {
            throw RuleException.syntax();
        } else if (!command.subcommands().isEmpty()) {
            throw unknown();
        }
        add(command.name() + "|" + argument, new Rule(true, command::equals, argument));
    }

    private void add(String target, Rule rule) {
        exceptions.remove(target);
        exceptions.put(target, rule);
        verdicts.clear();
    }

    private static RuleException unknown() {
        return new RuleException(RuleException.Kind.UNKNOWN_COMMAND, "Unknown command or category name in ACL", "");
    }
}
