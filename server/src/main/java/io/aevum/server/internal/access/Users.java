package io.aevum.server.internal.access;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.bytes.Words;
import io.aevum.server.internal.catalog.CommandTable;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.User;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.ConfigException;
import io.aevum.server.internal.config.ReplyStyle;
import io.aevum.server.internal.config.Settings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A server's users, by name. The default user is always there, and always the same object. */
public final class Users {
    public static final String DEFAULT = "default";

    private final Config config;
    private final CommandTable table;
    private final AclLog log;
    private final AclUser defaultUser;
    private final Map<String, AclUser> byName = new TreeMap<>();
    private final List<Runnable> listeners = new ArrayList<>();
    private String appliedRequirepass;

    public Users(Config config, CommandTable table, AclLog log) {
        this.config = config;
        this.table = table;
        this.log = log;
        this.appliedRequirepass = config.get(Settings.REQUIREPASS);
        this.defaultUser = new AclUser(DEFAULT, undeclaredDefault(), log);
        byName.put(DEFAULT, defaultUser);
    }

    public AclUser defaultUser() {
        return defaultUser;
    }

    public @Nullable AclUser find(String name) {
        return byName.get(name);
    }

    /** In the order of their names. */
    public List<AclUser> all() {
        return List.copyOf(byName.values());
    }

    /** Whether a user has not been deleted or replaced by a load. */
    public boolean isCurrent(User user) {
        return user.equals(byName.get(user.name()));
    }

    /** Has a listener called after a user has been set, or all have been loaded. */
    public void onRulesChanged(Runnable listener) {
        listeners.add(listener);
    }

    /**
     * Adds rules to a user, who is made if need be.
     *
     * @throws RuleException having changed nothing
     */
    public void set(String name, List<String> words) {
        AclUser user = byName.get(name);
        put(name, user == null ? parse(words) : user.rules().with(words));
        listeners.forEach(Runnable::run);
    }

    /** Deletes a user other than the default one, and returns whether there was one. */
    public boolean delete(String name) {
        AclUser user = name.equals(DEFAULT) ? null : byName.remove(name);
        if (user != null) {
            user.setRules(parse(List.of("resetchannels")));
        }
        return user != null;
    }

    /** Makes a client act as a user if the password is right, and otherwise logs the failure of its command. */
    public boolean authenticate(Client client, Slice command, Slice name, Slice password) {
        // Hashing comes first, so that it takes its time whether or not the user exists.
        String hash = Passwords.hash(password);
        AclUser user = byName.get(name.toString());
        if (user != null && user.rules().admits(hash)) {
            client.authenticateAs(user);
            return true;
        }
        log.add(
                new AclLog.Event(Denial.Reason.AUTH, AclLog.TOP_LEVEL, command.toString(), AclLog.excerpt(name)),
                client);
        return false;
    }

    /** Makes {@code requirepass}, if it has changed, the default user's only password. */
    public void applyRequirepass() {
        if (!appliedRequirepass.equals(config.get(Settings.REQUIREPASS))) {
            appliedRequirepass = config.get(Settings.REQUIREPASS);
            defaultUser.setRules(defaultUser.rules().with(List.of("resetpass", requirepassRule())));
        }
    }

    /** Whether {@code requirepass} is set, but the default user has been declared with other passwords or none. */
    public boolean overridesRequirepass() {
        String password = config.get(Settings.REQUIREPASS);
        return !password.isEmpty()
                && !defaultUser.rules().passwordHashes().contains(Passwords.hash(Slice.of(password)));
    }

    /**
     * Makes the users of the config's {@code user} directives.
     *
     * @throws ConfigException naming the user and the cause, but no password
     */
    public void loadDirectives() {
        Map<String, UserRules> declared = new HashMap<>();
        for (List<String> words : config.declaredUsers()) {
            if (words.isEmpty() || !UserRules.isOneWord(words.get(0))) {
                throw new ConfigException("a user directive needs a name, without spaces or null characters");
            }
            String name = words.get(0);
            String where = "Error in user declaration " + Words.quote(name) + ": ";
            try {
                UserRules blank = parse(name.equals(DEFAULT) ? List.of("reset") : List.of());
                if (declared.put(name, blank.with(words.subList(1, words.size()))) != null) {
                    throw new ConfigException(where + "Duplicate user found");
                }
            } catch (RuleException e) {
                throw new ConfigException(where + Text.decode(e.withoutSecrets()));
            }
        }
        replaceAll(declared);
    }

    /**
     * The words of the {@code user} directives that make the present users. The default user is left out where {@code
     * requirepass} says it all, since a directive would override a later edit of that setting.
     */
    public List<List<String>> directives() {
        String implied = undeclaredDefault().describe();
        return byName.values().stream()
                .filter(user ->
                        !user.equals(defaultUser) || !user.rules().describe().equals(implied))
                .map(user -> List.of((user.name() + " " + user.rules().describe()).split(" ", -1)))
                .toList();
    }

    /** The present users, for {@link #revertTo}. */
    public Map<String, UserRules> rulesByName() {
        return byName.values().stream().collect(Collectors.toMap(AclUser::name, AclUser::rules));
    }

    /** Unlike a load, it keeps each user who is still there, and so that user's clients. */
    public void revertTo(Map<String, UserRules> earlier) {
        List.copyOf(byName.keySet()).stream()
                .filter(name -> !earlier.containsKey(name))
                .forEach(this::delete);
        earlier.forEach(this::put);
        listeners.forEach(Runnable::run);
    }

    UserRules parse(List<String> words) {
        return new UserRules(table, config).with(words);
    }

    void replaceAll(Map<String, UserRules> declared) {
        // A user that is deleted and made anew loses its connections, which Redis 8 spares.
        boolean sparesSurvivors = config.get(Settings.REPLY_STYLE) == ReplyStyle.REDIS_8;
        List.copyOf(byName.keySet()).stream()
                .filter(name -> !sparesSurvivors || !declared.containsKey(name))
                .forEach(this::delete);
        defaultUser.setRules(undeclaredDefault());
        declared.forEach(this::put);
        listeners.forEach(Runnable::run);
    }

    private void put(String name, UserRules rules) {
        byName.computeIfAbsent(name, absent -> new AclUser(name, rules, log)).setRules(rules);
    }

    private UserRules undeclaredDefault() {
        return parse(List.of("on", "allkeys", "allchannels", "allcommands", requirepassRule()));
    }

    private String requirepassRule() {
        String password = config.get(Settings.REQUIREPASS);
        return password.isEmpty() ? "nopass" : ">" + password;
    }
}
