package io.aevum.server.internal.catalog;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.protocol.Request;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The description of one command or subcommand in the {@link CommandTable}. The methods that return a command are
 * chained to declare it.
 */
public final class Command implements KeyFinder {
    /** The {@link #soleKeyIndex} of a command with no key, with several, or with one that moves. */
    public static final int NO_SOLE_KEY = 0;

    /**
     * What COMMAND DOCS and HELP say of a command.
     *
     * @param since the Redis version that brought it
     * @param syntax its arguments, in the notation of {@code CommandSyntax}
     */
    public record Manual(String since, String syntax, String summary) {}

    /** Tells which words of a request are passwords or the like. */
    @FunctionalInterface
    public interface Secrets {
        boolean isSecret(Request request, int index);
    }

    private final int id;
    private final String name;
    private final String group;
    private final int nameLength;
    private final int arity;

    private final EnumSet<CommandFlag> flags = EnumSet.noneOf(CommandFlag.class);

    /** The flags again, for the dozen checks that each request passes. */
    private long flagBits;

    private final EnumSet<AclCategory> categories = EnumSet.noneOf(AclCategory.class);
    private final List<KeySpec> keySpecs = new ArrayList<>();
    private final CommandStatistics statistics = new CommandStatistics();
    private List<String> tips = List.of();
    private Manual manual = new Manual("", "", "");
    private int soleKeyIndex = NO_SOLE_KEY;
    private @Nullable MemberSpec memberSpec;
    private @Nullable KeyFinder ownKeyFinder;
    private @Nullable CommandIndex subcommands;
    private @Nullable Secrets secrets;
    private Function<Request, Set<CommandFlag>> declaredFlags = request -> Set.of();

    Command(int id, String name, String group, int arity) {
        this.id = id;
        this.name = name;
        this.group = group;
        this.nameLength = name.contains("|") ? 2 : 1;
        this.arity = arity;
    }

    public Command flags(CommandFlag... added) {
        for (CommandFlag flag : added) {
            flags.add(flag);
            flagBits |= bitOf(flag);
        }
        return this;
    }

    /** Adds categories to its family's, and to those that follow from its flags. */
    public Command in(AclCategory... added) {
        categories.addAll(List.of(added));
        return this;
    }

    /** Declares the usual single key, right after the name. */
    public Command key(KeyFlag... keyFlags) {
        return keys(KeySpec.at(nameLength(), keyFlags));
    }

    public Command keys(KeySpec... specs) {
        keySpecs.addAll(List.of(specs));
        KeySpec first = keySpecs.get(0);
        soleKeyIndex = keySpecs.size() == 1 && first.isFixed() && first.last() == 0 ? first.index() : NO_SOLE_KEY;
        return keySpecs.stream().allMatch(KeySpec::isFixed) ? this : flags(CommandFlag.MOVABLEKEYS);
    }

    /** Gives the command its own code for finding its keys, for when key specs cannot describe them exactly. */
    public Command keysFoundBy(KeyFinder finder) {
        ownKeyFinder = finder;
        return this;
    }

    /** Declares where it names members of the collection at its key. */
    public Command members(MemberSpec spec) {
        memberSpec = spec;
        return this;
    }

    /** Declares the words that no log, MONITOR or SLOWLOG may show. */
    public Command hides(Secrets declared) {
        secrets = declared;
        return this;
    }

    /** Declares the hints that COMMAND gives to cluster clients and proxies. */
    public Command tips(String... declared) {
        tips = List.of(declared);
        return this;
    }

    /** Ends the declaration with its {@link Manual}. */
    public void doc(String since, String syntax, String summary) {
        manual = new Manual(since, syntax, summary);
    }

    /** Its position in the order of declaration, counted from 0 without gaps. */
    public int id() {
        return id;
    }

    /** In lower case; a subcommand's is like {@code client|id}. */
    public String name() {
        return name;
    }

    /** The word that selects it: {@code id} for {@code client|id}. */
    public String word() {
        return name.substring(name.indexOf('|') + 1);
    }

    /** The number of words that its name takes in a request. */
    public int nameLength() {
        return nameLength;
    }

    public String group() {
        return group;
    }

    /** The number of words, the name included. A negative arity is a minimum. */
    public int arity() {
        return arity;
    }

    public boolean acceptsCount(int words) {
        return arity >= 0 ? words == arity : words >= -arity;
    }

    public boolean is(CommandFlag flag) {
        return (flagBits & bitOf(flag)) != 0;
    }

    public boolean isSecret(Request request, int index) {
        return secrets != null && secrets.isSecret(request, index);
    }

    /** The flags that COMMAND lists. */
    public Set<CommandFlag> declaredFlags() {
        Set<CommandFlag> listed = EnumSet.copyOf(flags);
        listed.removeIf(flag -> !flag.isListed());
        return listed;
    }

    public Set<AclCategory> categories() {
        EnumSet<AclCategory> all = EnumSet.copyOf(categories);
        all.add(is(CommandFlag.FAST) ? AclCategory.FAST : AclCategory.SLOW);
        for (CommandFlag flag : flags) {
            switch (flag) {
                case WRITE -> all.add(AclCategory.WRITE);
                case READONLY -> {
                    if (!all.contains(AclCategory.SCRIPTING)) { // Being allowed to read does not allow running scripts.
                        all.add(AclCategory.READ);
                    }
                }
                case ADMIN -> all.addAll(List.of(AclCategory.ADMIN, AclCategory.DANGEROUS));
                case PUBSUB -> all.add(AclCategory.PUBSUB);
                case BLOCKING -> all.add(AclCategory.BLOCKING);
                default -> {}
            }
        }
        return all;
    }

    public List<KeySpec> keySpecs() {
        return List.copyOf(keySpecs);
    }

    /** Where its one key is in every request, or {@link #NO_SOLE_KEY}. */
    public int soleKeyIndex() {
        return soleKeyIndex;
    }

    public @Nullable MemberSpec memberSpec() {
        return memberSpec;
    }

    public List<String> declaredTips() {
        return tips;
    }

    public Manual manual() {
        return manual;
    }

    public CommandStatistics statistics() {
        return statistics;
    }

    /** In the order of their names. */
    public Collection<Command> subcommands() {
        return subcommands == null ? List.of() : subcommands.all();
    }

    @Override
    public boolean findKeys(Request request, Visitor visitor) {
        return ownKeyFinder != null ? ownKeyFinder.findKeys(request, visitor) : findKeysBySpecs(request, visitor);
    }

    /** Like {@link #findKeys}, but it is quicker, and may miss keys that only the command's own finder knows. */
    public boolean findKeysBySpecs(Request request, Visitor visitor) {
        for (int i = 0; i < keySpecs.size(); i++) {
            KeySpec spec = keySpecs.get(i);
            if (!spec.flags().contains(KeyFlag.NOT_KEY) && !spec.findKeys(request, visitor)) {
                return false;
            }
        }
        return true;
    }

    /**
     * For a command that runs a script: names what finds the flags that a request's script declares, as WRITE and DENYOOM or as READONLY. They take the place of MAY_REPLICATE. It finds none if the script declares none.
     */
    public Command withDeclaredFlags(Function<Request, Set<CommandFlag>> finder) {
        declaredFlags = finder;
        return this;
    }

    /** Whether the request runs a script that has promised not to write. */
    public boolean isDeclaredReadOnlyBy(Request request) {
        return declaredFlags.apply(request).contains(CommandFlag.READONLY);
    }

    /** Adds the flags that it has for a request. */
    public void addFlagsTo(Set<CommandFlag> target, Request request) {
        Set<CommandFlag> declared = declaredFlags.apply(request);
        boolean keepsMayReplicate = declared.isEmpty() || target.contains(CommandFlag.MAY_REPLICATE);
        target.addAll(flags);
        target.addAll(declared);
        if (!keepsMayReplicate) {
            target.remove(CommandFlag.MAY_REPLICATE);
        }
    }

    boolean hasSubcommands() {
        return subcommands != null;
    }

    @Nullable
    Command subcommand(Slice word) {
        return subcommands == null ? null : subcommands.find(word);
    }

    void addSubcommand(Command subcommand) {
        if (subcommands == null) {
            subcommands = new CommandIndex();
        }
        subcommands.add(subcommand);
    }

    @SuppressWarnings("EnumOrdinal") // The bits never leave this object.
    private static long bitOf(CommandFlag flag) {
        return 1L << flag.ordinal();
    }
}
