package io.aevum.server.internal.config;

import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.bytes.Words;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One server's values for the {@link Settings}. Reading one is an array access, cheap enough for the hot path. */
public final class Config {
    private static final Pattern NAME = Pattern.compile("[\\w-]{0,64}");

    private final Object[] values;

    final List<Watcher> watchers = new ArrayList<>();
    private final List<List<String>> declaredUsers = new ArrayList<>();
    public Supplier<List<List<String>>> currentUsers = () -> declaredUsers;
    private final List<Renaming> renamedCommands = new ArrayList<>();

    private final Set<Setting<?>> given = new LinkedHashSet<>();

    // What CONFIG REWRITE must know of the start.
    public final Set<Setting<?>> includedSettings = new HashSet<>();
    public final Set<String> includedUsers = new HashSet<>();
    public List<List<String>> usersAtStart = List.of();

    public @Nullable Path file;

    record Watcher(List<Setting<?>> settings, Runnable apply) {}

    /** A {@code rename-command} directive. The new name is a secret, and is empty to take the command away. */
    public record Renaming(String from, String to) {}

    /** Makes a config with every setting at its default. */
    public Config() {
        this(new Object[Settings.all().size()]);
        Settings.all().forEach(setting -> values[setting.index()] = setting.defaultValue());
    }

    private Config(Object[] values) {
        this.values = values;
    }

    @SuppressWarnings("unchecked") // Only set() stores values, each under a setting of its type.
    public <T> T get(Setting<T> setting) {
        return (T) values[setting.index()];
    }

    public <T> void set(Setting<T> setting, T value) {
        values[setting.index()] = value;
    }

    /**
     * Has CONFIG SET call {@code apply} once after it has stored new values for any of the settings. If that throws
     * {@link ConfigException}, the old values are put back and it is called again.
     */
    public void onChange(List<Setting<?>> settings, Runnable apply) {
        watchers.add(new Watcher(settings, apply));
    }

    /** The words after {@code user} of each such directive: a name, then ACL rules. */
    public List<List<String>> declaredUsers() {
        return List.copyOf(declaredUsers);
    }

    /** In the order given. */
    public List<Renaming> renamedCommands() {
        return List.copyOf(renamedCommands);
    }

    /** Sets where CONFIG REWRITE gets the users to declare from, in the form of {@link #declaredUsers}. */
    public void rewriteUsersFrom(Supplier<List<List<String>>> users) {
        currentUsers = users;
    }

    /** The config file that the server was started with, if any. */
    public @Nullable Path file() {
        return file;
    }

    /** The file that a setting names, which if relative is under {@code dir}; or null if the setting is empty. */
    public @Nullable Path path(Setting<String> setting) {
        return get(setting).isEmpty() ? null : get(Settings.DIR).resolve(Text.decode(get(setting)));
    }

    /** The value as CONFIG GET shows it. */
    public <T> String text(Setting<T> setting) {
        return setting.format().printer().apply(get(setting));
    }

    /**
     * Sets a setting by name from the words of a flag or a directive.
     *
     * @throws ConfigException naming the setting and what is wrong
     */
    public void apply(String name, List<String> words) {
        if (name.equalsIgnoreCase(Directive.USER)) {
            if (words.isEmpty()) {
                throw new ConfigException("user takes a name and then rules");
            }
            // The embedding API gives a value as one word.
            declaredUsers.add(words.size() == 1 ? List.of(words.get(0).strip().split(" +")) : words);
            return;
        }
        if (name.equalsIgnoreCase(Directive.RENAME_COMMAND)) {
            List<String> names = words.size() == 1 ? Words.split(words.get(0)) : words;
            if (names == null || names.size() != 2) {
                throw new ConfigException("rename-command takes a command and its new name, which may be \"\"");
            }
            renamedCommands.add(new Renaming(names.get(0), names.get(1)));
            return;
        }
        Setting<?> setting = Settings.find(name);
        if (setting == null) {
            throw unknown(name, words);
        }
        if (words.size() != 1 && !setting.format().takesManyWords()) {
            boolean hasComment = words.stream().skip(1).anyMatch(word -> word.startsWith("#"));
            throw new ConfigException(setting.name() + " takes one value, but got " + words.size()
                    + (hasComment ? "; a comment needs a line of its own" : ""));
        }
        String text = String.join(" ", words);
        // Save points add up, line by line, until an empty value clears them.
        boolean adds = setting.equals(Settings.SAVE) && given.contains(setting) && !text.isBlank();
        try {
            parse(setting, adds ? text(setting) + " " + text : text);
        } catch (ConfigException e) {
            String shown = setting.isSecret() ? "" : " \"" + Text.oneLine(Text.decode(text)) + "\"";
            throw new ConfigException("bad value" + shown + " for " + setting.name() + ": " + e.getMessage());
        }
        given.add(setting);
    }

    /** Whether a file, a flag or an embedder named the setting, if only to give its default. */
    public boolean isGiven(Setting<?> setting) {
        return given.contains(setting);
    }

    /** Call it once the server is put together. Logs the given settings that have no effect. */
    public void started(System.Logger log) {
        usersAtStart = List.copyOf(currentUsers.get());
        IgnoredSettingNotices.logIgnored(given, log);
    }

    /** The server's mode, as INFO and HELLO name it. */
    public String mode() {
        return get(Settings.CLUSTER_ENABLED) ? "cluster" : "standalone";
    }

    /** A config that has the present values and nothing else, for {@link ConfigUpdate#revert}. */
    public Config copyOfValues() {
        return new Config(values.clone());
    }

    /** The longest string that may be sent or built: {@code proto-max-bulk-len}, as far as a JVM's arrays reach. */
    public int maxStringLength() {
        return (int) Math.min(get(Settings.PROTO_MAX_BULK_LEN), Settings.MAX_ARRAY_LENGTH);
    }

    /** Shows a word only as far as it looks like a name: the rest of {@code requirepass=x} is a secret. */
    public static String describeName(String word) {
        Matcher name = NAME.matcher(word);
        if (!name.lookingAt() || name.end() == word.length()) {
            return Words.quote(word);
        }
        return Words.quote(name.group()) + " followed by " + Words.quote(word.substring(name.end(), name.end() + 1));
    }

    private static ConfigException unknown(String name, List<String> words) {
        String refusal = RefusedSettings.DIRECTIVES.get(name.toLowerCase(Locale.ROOT));
        if (refusal != null) {
            return new ConfigException(name + " is refused: " + refusal);
        }
        // A word on its own may be a password that slipped off the line before.
        return new ConfigException(
                words.isEmpty() && NAME.matcher(name).matches()
                        ? "expected the name of a setting and a value, but got one unknown word"
                        : "there is no setting named " + describeName(name));
    }

    <T> void parse(Setting<T> setting, String text) {
        set(setting, setting.format().amender().apply(get(setting), text));
    }
}
