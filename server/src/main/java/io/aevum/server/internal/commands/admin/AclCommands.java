package io.aevum.server.internal.commands.admin;

import static io.aevum.server.internal.catalog.CommandFlag.ADMIN;
import static io.aevum.server.internal.catalog.CommandFlag.LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.NOSCRIPT;
import static io.aevum.server.internal.catalog.CommandFlag.STALE;

import io.aevum.server.internal.access.AclFile;
import io.aevum.server.internal.access.AclLog;
import io.aevum.server.internal.access.AclUser;
import io.aevum.server.internal.access.CategoryNames;
import io.aevum.server.internal.access.Denial;
import io.aevum.server.internal.access.RuleException;
import io.aevum.server.internal.access.Selector;
import io.aevum.server.internal.access.UserRules;
import io.aevum.server.internal.access.Users;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandTable;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.ClientRegistry;
import io.aevum.server.internal.client.ClientType;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.commands.support.Subcommands;
import io.aevum.server.internal.config.ConfigException;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** ACL: users, their rules, and the log of what they were refused. */
public final class AclCommands {
    private static final int DEFAULT_LOG_ENTRIES = 10;
    private static final int DEFAULT_PASSWORD_BITS = 256;
    private static final int MAX_PASSWORD_BITS = 4096;

    private final CommandTable table;
    private final Users users;
    private final AclLog aclLog;
    private final @Nullable AclFile file;
    private final ClientRegistry clients;
    private final System.Logger log;

    public AclCommands(
            CommandTable table,
            Users users,
            AclLog aclLog,
            @Nullable AclFile file,
            ClientRegistry clients,
            System.Logger log) {
        this.table = table;
        this.users = users;
        this.aclLog = aclLog;
        this.file = file;
        this.clients = clients;
        this.log = log;
    }

    public void register(CommandRegistry registry) {
        CommandRegistry.Family family =
                Subcommands.declare(registry, "server", "acl", "6.0.0", "Works with users and rules.");
        family.add("acl|cat", -2, this::categories)
                .flags(NOSCRIPT, LOADING, STALE)
                .doc("6.0.0", "[categoryname]", "Lists the categories, or the commands in one.");
        family.add("acl|deluser", -3, this::deleteUsers)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .tips(CommandTips.TO_ALL_NODES, CommandTips.ALL_SUCCEED)
                .doc("6.0.0", "username ...", "Deletes users, and disconnects their clients.");
        family.add("acl|dryrun", -4, this::dryRun)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .hides((request, index) -> index > 3) // The command that is tried may have secrets of its own.
                .doc("7.0.0", "username command [arg ...]", "Tells whether a user may run a command.");
        family.add("acl|genpass", -2, AclCommands::generatePassword)
                .flags(NOSCRIPT, LOADING, STALE)
                .doc("6.0.0", "[bits:int]", "Returns a random password, of 256 bits unless told otherwise.");
        family.add("acl|getuser", 3, this::getUser)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .doc("6.0.0", "username", "Returns a user's rules, field by field.");
        family.add(
                        "acl|list",
                        2,
                        (client, request) ->
                                replyWith(client, users.all().stream().map(AclUser::describe)))
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .doc("6.0.0", "", "Returns every user as a line of an ACL file.");
        family.add("acl|load", 2, this::load)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .doc("6.0.0", "", "Replaces the users with those of the ACL file.");
        family.add("acl|log", -2, this::log)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .doc("6.0.0", "[count:int | RESET]", "Returns or forgets the recent refusals and failed logins.");
        family.add("acl|save", 2, this::save)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .tips(CommandTips.TO_ALL_NODES, CommandTips.ALL_SUCCEED)
                .doc("6.0.0", "", "Writes the users to the ACL file.");
        family.add("acl|setuser", -3, this::setUser)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .tips(CommandTips.TO_ALL_NODES, CommandTips.ALL_SUCCEED)
                .hides((request, index) -> index > 1)
                .doc("6.0.0", "username [rule ...]", "Makes or changes a user, by all of the rules or none.");
        family.add(
                        "acl|users",
                        2,
                        (client, request) ->
                                replyWith(client, users.all().stream().map(AclUser::name)))
                .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                .doc("6.0.0", "", "Returns the names of the users.");
        family.add(
                        "acl|whoami",
                        2,
                        (client, request) -> client.reply().bulk(client.user().name()))
                .flags(NOSCRIPT, LOADING, STALE)
                .doc("6.0.0", "", "Returns the name of the connection's user.");
    }

    private void categories(Client client, Request request) {
        expectAtMostOne(request);
        if (!request.hasNext()) {
            replyWith(client, Arrays.stream(AclCategory.values()).map(CategoryNames::label));
            return;
        }
        Slice name = request.next();
        AclCategory category = CategoryNames.named(name.toString());
        if (category == null) {
            throw new CommandException("ERR Unknown category '" + name.excerpt(128) + "'");
        }
        replyWith(
                client,
                table.allWithSubcommands().stream()
                        .filter(command -> command.categories().contains(category))
                        .map(Command::name));
    }

    private void setUser(Client client, Request request) {
        String name = request.next().toString();
        if (!UserRules.isOneWord(name)) {
            throw new CommandException("ERR Usernames can't contain spaces or null characters");
        }
        try {
            users.set(name, remainingWords(request));
        } catch (RuleException e) {
            String rule = Slice.of(e.rule()).upToZero();
            throw new CommandException(
                    e.kind() == RuleException.Kind.UNCLOSED_SELECTOR
                            ? "ERR Unmatched parenthesis in acl selector starting at '" + rule + "'."
                            : "ERR Error in ACL SETUSER modifier '" + rule + "': " + e.reason());
        }
        client.reply().ok();
    }

    private void getUser(Client client, Request request) {
        Reply reply = client.reply();
        AclUser user = users.find(request.next().toString());
        if (user == null) {
            reply.nil();
            return;
        }
        UserRules rules = user.rules();
        reply.map(3 + fieldCount(rules.root()));
        reply.field("flags").set(rules.flags().size());
        rules.flags().forEach(reply::bulk);
        reply.field("passwords");
        replyWith(client, rules.passwordHashes().stream());
        describe(reply, rules.root());
        reply.field("selectors").array(rules.selectors().size());
        for (Selector selector : rules.selectors()) {
            reply.map(fieldCount(selector));
            describe(reply, selector);
        }
    }

    private static void describe(Reply reply, Selector selector) {
        reply.field("commands").bulk(selector.describeCommands());
        reply.field("keys").bulk(selector.describeKeys());
        reply.field("channels").bulk(selector.describeChannels());
        if (!selector.describeDatabases().isEmpty()) {
            reply.field("databases").bulk(selector.describeDatabases());
        }
    }

    private static int fieldCount(Selector selector) {
        return selector.describeDatabases().isEmpty() ? 3 : 4;
    }

    private void deleteUsers(Client client, Request request) {
        List<String> names = remainingWords(request);
        if (names.contains(Users.DEFAULT)) {
            throw new CommandException("ERR The 'default' user cannot be removed");
        }
        long deleted = 0;
        for (String name : names) {
            deleted += users.delete(name) ? 1 : 0;
        }
        client.reply().integer(deleted);
        disconnectFormerUsers(client);
    }

    private void dryRun(Client client, Request request) {
        Slice name = request.next();
        AclUser user = users.find(name.toString());
        if (user == null) {
            throw new CommandException("ERR User '" + name.upToZero() + "' not found");
        }
        Request tried = request.copyFrom(request.position());
        Command command = table.find(tried);
        if (command == null) {
            throw new CommandException("ERR Command '" + tried.get(0).upToZero() + "' not found");
        }
        if (!command.acceptsCount(tried.count())) {
            throw CommandException.wrongArity(command.name());
        }
        Denial denial = user.rules().check(command, tried, client.db().index());
        if (denial == null) {
            client.reply().ok();
        } else {
            String verb = denial.reason() == Denial.Reason.COMMAND ? "run" : "access";
            client.reply()
                    .bulk((client.reply().isStyle8() ? "User " + user.name() : "This user") + " has no permissions to "
                            + verb + " the '" + denial.object(command, tried) + "' "
                            + denial.reason().label());
        }
    }

    private static void generatePassword(Client client, Request request) {
        expectAtMostOne(request);
        long bits = request.hasNext() ? request.nextLong() : DEFAULT_PASSWORD_BITS;
        if (bits <= 0 || bits > MAX_PASSWORD_BITS) {
            throw new CommandException("ERR ACL GENPASS argument must be the number of bits for the output password,"
                    + " a positive number up to " + MAX_PASSWORD_BITS);
        }
        int digits = (int) (bits + 3) / 4;
        byte[] random = new byte[(digits + 1) / 2];
        new SecureRandom().nextBytes(random);
        client.reply().bulk(HexFormat.of().formatHex(random).substring(0, digits));
    }

    private void log(Client client, Request request) {
        expectAtMostOne(request);
        Reply reply = client.reply();
        if (request.accept("RESET")) {
            aclLog.clear();
            reply.ok();
            return;
        }
        List<AclLog.Entry> entries = aclLog.newest(request.hasNext() ? request.nextLong() : DEFAULT_LOG_ENTRIES);
        reply.array(entries.size());
        for (AclLog.Entry entry : entries) {
            reply.map(10);
            reply.field("count").integer(entry.count());
            reply.field("reason").bulk(entry.event().reason().label());
            reply.field("context").bulk(entry.event().context());
            reply.field("object").bulk(entry.event().object());
            reply.field("username").bulk(entry.event().username());
            reply.field("age-seconds").decimal(aclLog.ageMillis(entry) / 1000.0);
            reply.field("client-info").bulk(entry.clientInfo());
            reply.field("entry-id").integer(entry.id());
            reply.field("timestamp-created").integer(entry.firstMillis());
            reply.field("timestamp-last-updated").integer(entry.millis());
        }
    }

    private void load(Client client, Request request) {
        try {
            configuredFile().load();
        } catch (ConfigException e) {
            throw new CommandException("ERR " + Text.encode(String.valueOf(e.getMessage())));
        }
        client.reply().ok();
        disconnectFormerUsers(client);
    }

    private void save(Client client, Request request) {
        try {
            configuredFile().save();
        } catch (IOException e) {
            log.log(Level.WARNING, "Could not save the ACL file: " + e);
            throw new CommandException("ERR There was an error trying to save the ACLs. Please check the server logs"
                    + " for more information");
        }
        client.reply().ok();
    }

    private AclFile configuredFile() {
        if (file == null) {
            throw new CommandException("ERR This Redis instance is not configured to use an ACL file. You may want to"
                    + " specify users via the ACL SETUSER command and then issue a CONFIG REWRITE (assuming you have a"
                    + " Redis configuration file set) in order to store users in the Redis configuration.");
        }
        return file;
    }

    private void disconnectFormerUsers(Client caller) {
        for (Client client : clients.all()) {
            if (client.type() != ClientType.MASTER && !users.isCurrent(client.user())) {
                clients.kill(client, caller);
            }
        }
    }

    private static void expectAtMostOne(Request request) {
        if (request.remaining() > 1) {
            throw Subcommands.misuse(request);
        }
    }

    private static List<String> remainingWords(Request request) {
        List<String> words = new ArrayList<>();
        while (request.hasNext()) {
            words.add(request.next().toString());
        }
        return words;
    }

    private static void replyWith(Client client, Stream<String> texts) {
        client.reply().array(texts.map(Slice::of).toList());
    }
}
