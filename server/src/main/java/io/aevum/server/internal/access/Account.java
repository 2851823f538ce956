package io.aevum.server.internal.access;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.User;
import io.aevum.server.internal.protocol.Request;
import org.jspecify.annotations.Nullable;

/** A user. Clients hold on to it while its rules are replaced. */
public final class Account implements User {
    private final String name;
    private final AccessLog log;
    private Rules rules;

    /** Drawn from the rules, so that the usual user costs each command one field read. */
    private boolean unrestricted;

    Account(String name, Rules rules, AccessLog log) {
        this.name = name;
        this.log = log;
        this.rules = rules;
        this.unrestricted = rules.anySelector(Selector::allowsAll);
    }

    @Override
    public String name() {
        return name;
    }

    public Rules rules() {
        return rules;
    }

    /** Its line in ACL LIST and in the ACL file. */
    public String describe() {
        return "user " + name + " " + rules.describe();
    }

    @Override
    public boolean isOpen() {
        return rules.isOpen();
    }

    @Override
    public @Nullable String refusal(Client client, Command command, Request request) {
        if (unrestricted) {
            return null;
        }
        Denial denial = checkAndLog(
                client, command, request, client.transaction() == null ? AccessLog.TOP_LEVEL : AccessLog.TRANSACTION);
        return denial == null ? null : denial.error(command);
    }

    @Override
    public @Nullable String refusalInTransaction(Client client, Command command, Request request) {
        Denial denial = unrestricted ? null : checkAndLog(client, command, request, AccessLog.TRANSACTION);
        return denial == null ? null : denial.errorInTransaction();
    }

    @Override
    public @Nullable String refusalInScript(Client client, Command command, Request request) {
        Denial denial = unrestricted ? null : checkAndLog(client, command, request, AccessLog.SCRIPT);
        return denial == null ? null : denial.errorInScript();
    }

    @Override
    public boolean allows(Command command, Request request) {
        return unrestricted || rules.check(command, request) == null;
    }

    @Override
    public boolean maySubscribe(Slice channel, boolean isPattern) {
        return unrestricted || rules.anySelector(selector -> selector.channels.allows(channel, isPattern));
    }

    @Override
    public boolean mayReadAllKeys(Command command) {
        return unrestricted
                || rules.anySelector(selector -> selector.commands.allows(command) && selector.keys.allowsReadingAll());
    }

    void setRules(Rules replacement) {
        rules = replacement;
        unrestricted = replacement.anySelector(Selector::allowsAll);
    }

    private @Nullable Denial checkAndLog(Client client, Command command, Request request, String context) {
        Denial denial = rules.check(command, request);
        if (denial != null) {
            log.add(new AccessLog.Event(denial.reason(), context, denial.object(command, request), name), client);
        }
        return denial;
    }
}
