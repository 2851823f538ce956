package io.aevum.server.internal.config.files;

import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.ConfigException;
import io.aevum.server.internal.config.Directive;
import io.aevum.server.internal.config.FileErrors;
import io.aevum.server.internal.config.Setting;
import io.aevum.server.internal.config.Settings;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Builds a config from files and flags, in the order given. Each error starts with the place at fault. */
final class ConfigLoader {
    private static final int MAX_DEPTH = 16;
    private static final int MAX_FILES = 1000;

    private final Config config = new Config();
    private final Deque<Path> openFiles = new ArrayDeque<>();

    /**
     * Errors for features that Aevum lacks, and for a missing {@code dir}. They are thrown only at the end, so that a
     * later flag can overrule what a file asks for.
     */
    private final Map<Setting<?>, ConfigException> refusals = new LinkedHashMap<>();

    private int filesRead;

    void readMainFile(Path file) {
        config.file = file.toAbsolutePath();
        readFile(file, "");
    }

    void readStandardInput(InputStream input) {
        try {
            readLines(ConfigText.read(input), "standard input");
        } catch (IOException e) {
            throw new ConfigException("cannot read standard input: " + FileErrors.cause(e));
        }
    }

    void applyFlag(Directive flag) {
        apply(flag, "");
    }

    Config finish() {
        if (!refusals.isEmpty()) {
            throw refusals.values().iterator().next();
        }
        return config;
    }

    private void readFile(Path file, String place) {
        ConfigText text;
        try {
            for (Path open : openFiles) {
                if (Files.isSameFile(open, file)) {
                    throw new ConfigException(place + file + " includes itself");
                }
            }
            if (openFiles.size() > MAX_DEPTH || ++filesRead > MAX_FILES) {
                throw new ConfigException(
                        place + "includes are limited to " + MAX_DEPTH + " levels and " + MAX_FILES + " files");
            }
            try (InputStream input = Files.newInputStream(file)) {
                text = ConfigText.read(input);
            }
        } catch (IOException e) {
            throw new ConfigException(place + "cannot read " + file + ": " + FileErrors.cause(e));
        }
        openFiles.push(file);
        readLines(text, file.toString());
        openFiles.pop();
    }

    private void readLines(ConfigText text, String source) {
        int number = 0;
        for (String line : text.lines()) {
            String place = source + ", line " + ++number + ": ";
            Directive directive;
            try {
                directive = Directive.parse(line);
            } catch (ConfigException e) {
                throw new ConfigException(place + e.getMessage());
            }
            if (directive != null) {
                apply(directive, place);
            }
        }
    }

    private void apply(Directive directive, String place) {
        if (directive.is(Directive.INCLUDE)) {
            filesToInclude(directive.words(), place).forEach(file -> readFile(file, place));
            return;
        }
        Setting<?> setting = Settings.find(directive.name());
        try {
            config.apply(directive.name(), directive.words());
            refusals.remove(setting);
        } catch (ConfigException e) {
            ConfigException located = new ConfigException(place + e.getMessage());
            if (setting == null || (setting.support() != Setting.Support.REFUSED && setting != Settings.DIR)) {
                throw located;
            }
            refusals.putIfAbsent(setting, located);
        }
        if (openFiles.size() > 1 && setting != null) {
            config.includedSettings.add(setting);
        } else if (openFiles.size() > 1 && directive.is(Directive.USER)) {
            config.includedUsers.add(directive.words().get(0));
        }
    }

    private List<Path> filesToInclude(List<String> words, String place) {
        if (words.size() != 1) {
            throw new ConfigException(place + "include takes one value, but got " + words.size());
        }
        try {
            return FilePattern.expand(config.get(Settings.DIR), Text.decode(words.get(0)));
        } catch (IOException e) {
            throw new ConfigException(place + "cannot list the files to include: " + FileErrors.cause(e));
        } catch (InvalidPathException e) {
            throw new ConfigException(place + "include takes a path: " + e.getReason());
        }
    }
}
