package io.aevum.server.internal.wiring;

import io.aevum.server.internal.access.AclFile;
import io.aevum.server.internal.access.AclLog;
import io.aevum.server.internal.access.Denial;
import io.aevum.server.internal.access.UserRules;
import io.aevum.server.internal.access.Users;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.ClientRegistry;
import io.aevum.server.internal.client.User;
import io.aevum.server.internal.commands.admin.AclCommands;
import io.aevum.server.internal.commands.connection.HandshakeCommands;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.ConfigException;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.dispatch.ReplicationRole;
import io.aevum.server.internal.keyspace.ServerClock;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Connects access control to the rest of a server. */
final class AccessWiring {
    private final Config config;
    private final CommandRegistry commands;
    private final System.Logger log;
    private final AclLog aclLog;
    private final Users users;

    AccessWiring(Config config, CommandRegistry commands, ServerClock clock, System.Logger log) {
        this.config = config;
        this.commands = commands;
        this.log = log;
        this.aclLog = new AclLog(config, clock);
        this.users = new Users(config, commands.table(), aclLog);
    }

    User defaultUser() {
        return users.defaultUser();
    }

    boolean hasUser(String name) {
        return users.find(name) != null;
    }

    /** Has a listener called after ACL SETUSER and ACL LOAD, when a client may have lost a right that it is using. */
    void onRulesChanged(Runnable listener) {
        users.onRulesChanged(listener);
    }

    /** Call it last, once every other command is in the table, since rules name commands. */
    void install(ClientRegistry clients, ReplicationRole role, MonitoringWiring monitoring) {
        monitoring.addFields("Stats", fields -> {
            fields.add("acl_access_denied_auth", aclLog.total(Denial.Reason.AUTH));
            fields.add("acl_access_denied_cmd", aclLog.total(Denial.Reason.COMMAND));
            fields.add("acl_access_denied_key", aclLog.total(Denial.Reason.KEY));
            fields.add("acl_access_denied_channel", aclLog.total(Denial.Reason.CHANNEL));
            fields.add("acl_access_denied_db", aclLog.total(Denial.Reason.DATABASE));
        });
        Path path = config.path(Settings.ACLFILE);
        AclFile file = path == null ? null : new AclFile(path, users);
        new HandshakeCommands(config, users, role).register(commands);
        new AclCommands(commands.table(), users, aclLog, file, clients, log).register(commands);
        loadUsers(file);
        config.onChange(List.of(Settings.REQUIREPASS), users::applyRequirepass);
        config.rewriteUsersFrom(file == null ? users::directives : List::of);
    }

    Map<String, UserRules> presentUsers() {
        return users.rulesByName();
    }

    /** Returns to earlier users, disconnects the clients of any others, and empties the ACL log. */
    void reset(Map<String, UserRules> earlier, ClientRegistry clients) {
        users.revertTo(earlier);
        for (Client client : clients.all()) {
            if (!users.isCurrent(client.user())) {
                client.connection().close();
            }
        }
        aclLog.reset();
    }

    private void loadUsers(@Nullable AclFile file) {
        if (file == null) {
            users.loadDirectives();
        } else if (config.declaredUsers().isEmpty()) {
            file.load();
        } else {
            throw new ConfigException("users are declared both by user directives and by aclfile; choose one");
        }
        if (users.overridesRequirepass()) {
            log.log(Level.WARNING, "requirepass has no effect: the declaration of the default user overrides it");
        }
    }
}
