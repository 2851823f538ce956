package io.aevum.server.internal.access;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.Transaction;
import io.aevum.server.internal.client.User;
import io.aevum.server.internal.protocol.Request;
import org.jspecify.annotations.Nullable;

/** An ACL user. The object stays the same when its rules are replaced, so that clients can keep a reference to it. */
public final class AclUser implements User {
    private final String name;
    private final AclLog log;
    private UserRules rules;

    /** Whether the rules allow everything. It is cached, so that such a user costs each command only one field read. */
    private boolean unrestricted;

    AclUser(String name, UserRules rules, AclLog log) {
        this.name = name;
        this.log = log;
        this.rules = rules;
        this.unrestricted = rules.anySelector(Selector::allowsAll);
    }

    @Override
    public String name() {
        return name;
    }

    public UserRules rules() {
        return rules;
    }

    /** Its line in ACL LIST and in the ACL file. */
    public String describe() {
        return "user " + name + " " + rules.describe();
    }

    @Override
    public boolean needsNoPassword() {
        return rules.isOpen();
    }

    @Override
    public @Nullable String refusal(Client client, Command command, Request request) {
        if (unrestricted) {
            return null;
        }
        Transaction transaction = client.transaction();
        int database = transaction != null && transaction.selectsDatabase()
                ? UserRules.UNKNOWN_DATABASE
                : client.db().index();
        Denial denial = checkAndLog(
                client, database, command, request, transaction == null ? AclLog.TOP_LEVEL : AclLog.TRANSACTION);
        return denial == null
                ? null
                : denial.error(name, command, client.reply().isStyle8());
    }

    @Override
    public @Nullable String refusalInTransaction(Client client, Command command, Request request) {
        Denial denial =
                unrestricted ? null : checkAndLog(client, client.db().index(), command, request, AclLog.TRANSACTION);
        return denial == null ? null : denial.errorInTransaction();
    }

    @Override
    public @Nullable String refusalInScript(Client client, int database, Command command, Request request) {
        Denial denial = unrestricted ? null : checkAndLog(client, database, command, request, AclLog.SCRIPT);
        return denial == null
                ? null
                : denial.errorInScript(name, command, client.reply().isStyle8());
    }

    @Override
    public boolean allows(int database, Command command, Request request) {
        return unrestricted || rules.check(command, request, database) == null;
    }

    @Override
    public boolean maySubscribe(Slice channel, boolean isPattern) {
        return unrestricted || rules.anySelector(selector -> selector.channels.allows(channel, isPattern));
    }

    @Override
    public boolean mayReadAllKeys(int database, Command command, Request request) {
        return unrestricted || rules.anySelector(selector -> selector.allowsReadingAll(database, command, request));
    }

    void setRules(UserRules replacement) {
        rules = replacement;
        unrestricted = replacement.anySelector(Selector::allowsAll);
    }

    private @Nullable Denial checkAndLog(
            Client client, int database, Command command, Request request, String context) {
        Denial denial = rules.check(command, request, database);
        if (denial != null) {
            log.add(new AclLog.Event(denial.reason(), context, denial.object(command, request), name), client);
        }
        return denial;
    }
}
