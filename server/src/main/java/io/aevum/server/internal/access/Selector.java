package io.aevum.server.internal.access;

import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.catalog.CommandTable;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.protocol.Request;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Commands, keys and channels that are allowed together. One selector must allow the whole of a request. */
public final class Selector {
    final CommandRules commands = new CommandRules();
    final KeyRules keys = new KeyRules();
    final ChannelRules channels = new ChannelRules();
    private final Config config;
    private DatabaseRules databases = DatabaseRules.ALL;

    Selector(Config config) {
        this.config = config;
        channels.reset(config.get(Settings.ACL_PUBSUB_DEFAULT).equals("allchannels"));
    }

    public String describeCommands() {
        return commands.describe(config.get(Settings.REPLY_STYLE));
    }

    public String describeKeys() {
        return keys.describe();
    }

    public String describeChannels() {
        return channels.describe();
    }

    /** Empty if it allows them all. */
    public String describeDatabases() {
        return databases.describe();
    }

    /** The rules that recreate this selector, whatever {@code acl-pubsub-default} is when they are read. */
    String describe() {
        return Stream.of(
                        keys.describe(),
                        channels.allowsAll() ? "" : "resetchannels",
                        channels.describe(),
                        databases.describe(),
                        describeCommands())
                .filter(part -> !part.isEmpty())
                .collect(Collectors.joining(" "));
    }

    Selector copy() {
        Selector copy = new Selector(config);
        copy.databases = databases;
        copy.commands.copyFrom(commands);
        copy.keys.copyFrom(keys);
        copy.channels.copyFrom(channels);
        return copy;
    }

    void apply(String rule, CommandTable table) {
        switch (rule.toLowerCase(Locale.ROOT)) {
            case "allkeys", "~*" -> keys.reset(true);
            case "resetkeys" -> keys.reset(false);
            case "allchannels", "&*" -> channels.reset(true);
            case "resetchannels" -> channels.reset(false);
            case "alldbs" -> databases = DatabaseRules.ALL;
            case "resetdbs" -> databases = DatabaseRules.NONE;
            case "allcommands" -> commands.reset(true);
            case "nocommands" -> commands.reset(false);
            default -> {
                switch (rule.charAt(0)) {
                    case '~', '%' -> keys.add(rule);
                    case '&' -> channels.add(rule.substring(1));
                    case '+', '-' -> commands.apply(rule.startsWith("+"), rule.substring(1), table);
                    default -> {
                        if (!rule.regionMatches(true, 0, "db=", 0, 3)) {
                            throw RuleException.syntax();
                        }
                        databases = DatabaseRules.parse(rule.substring(3));
                    }
                }
            }
        }
    }

    boolean allowsReadingAll(int database, Command command, Request request) {
        return keys.allowsReadingAll() && check(command, request, database) == null;
    }

    boolean allowsAll() {
        return commands.allowsAll() && keys.allowsAll() && channels.allowsAll() && databases.allowsAll();
    }

    @Nullable
    Denial check(Command command, Request request, int database) {
        Denial ofDatabase = databases.check(command, request, database);
        if (ofDatabase != null) {
            return ofDatabase;
        }
        if (!command.is(CommandFlag.NO_AUTH) && !commands.allows(command, request)) {
            return new Denial(Denial.Reason.COMMAND, 0);
        }
        int key = keys.firstDenied(command, request);
        if (key > 0) {
            return new Denial(Denial.Reason.KEY, key);
        }
        int channel = channels.firstDenied(command, request);
        return channel > 0 ? new Denial(Denial.Reason.CHANNEL, channel) : null;
    }
}
