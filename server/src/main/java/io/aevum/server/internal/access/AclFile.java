package io.aevum.server.internal.access;

import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.config.ConfigException;
import io.aevum.server.internal.config.FileErrors;
import io.aevum.server.internal.config.files.AtomicFile;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The file that {@code aclfile} names: a line for each user, as ACL LIST shows them. */
public final class AclFile {
    private final Path path;
    private final Users users;

    public AclFile(Path path, Users users) {
        this.path = path;
        this.users = users;
    }

    /**
     * Replaces all users with those of the file.
     *
     * @throws ConfigException naming every faulty line, but no password, and having changed nothing
     */
    public void load() {
        Map<String, UserRules> declared = new HashMap<>();
        StringBuilder errors = new StringBuilder();
        List<String> lines = read().lines().toList();
        for (int i = 0; i < lines.size(); i++) {
            String line = lines.get(i).strip();
            if (!line.isEmpty() && !line.startsWith("#")) {
                errors.append(declare(List.of(line.split(" ", -1)), i + 1, declared));
            }
        }
        if (!errors.isEmpty()) {
            throw new ConfigException(errors
                    + "WARNING: ACL errors detected, no change to the previously active ACL rules was performed");
        }
        users.replaceAll(declared);
    }

    /** Replaces the file in one step, so that a crash leaves either the old users or the new. */
    public void save() throws IOException {
        String text = users.all().stream().map(user -> user.describe() + "\n").collect(Collectors.joining());
        AtomicFile.replace(path, text.getBytes(StandardCharsets.ISO_8859_1));
    }

    private String read() {
        String text;
        try {
            text = Files.readString(path, StandardCharsets.ISO_8859_1);
        } catch (IOException e) {
            throw unreadable(FileErrors.cause(e));
        }
        if (text.startsWith("\u00ff\u00fe") || text.startsWith("\u00fe\u00ff")) {
            throw unreadable("it is in UTF-16; save it as UTF-8");
        }
        return Text.withoutByteOrderMark(text);
    }

    /** Adds the user of one line, and returns what is wrong with it, or an empty string. */
    private String declare(List<String> words, int line, Map<String, UserRules> declared) {
        String where = path + ":" + line;
        if (words.size() < 2 || !words.get(0).equalsIgnoreCase("user")) {
            return where + " should start with user keyword followed by the username. ";
        }
        String name = words.get(1);
        if (!UserRules.isOneWord(name)) {
            return where + ": the username contains invalid characters. ";
        }
        if (declared.containsKey(name)) {
            return where + ": Duplicate user '" + Text.decode(name) + "' found. ";
        }
        try {
            declared.put(name, users.parse(words.subList(2, words.size())));
            return "";
        } catch (RuleException e) {
            return where + ": " + Text.decode(e.withoutSecrets()) + ". ";
        }
    }

    private ConfigException unreadable(String cause) {
        return new ConfigException("Error loading ACLs, opening file '" + path + "': " + cause);
    }
}
