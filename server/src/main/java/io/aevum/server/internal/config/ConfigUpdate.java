package io.aevum.server.internal.config;

import io.aevum.server.internal.config.Setting.Trait;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** One CONFIG SET: changes several settings of a running server, all or none. Its errors are in Redis's words. */
public final class ConfigUpdate {
    private final Config config;
    private final boolean mayChangeProtected;
    private final Map<String, Change> changes = new LinkedHashMap<>();
    private final List<Setting<?>> changed = new ArrayList<>();
    private final Deque<Runnable> undo = new ArrayDeque<>();

    private record Change(Setting<?> setting, String text) {}

    public ConfigUpdate(Config config, boolean mayChangeProtected) {
        this.config = config;
        this.mayChangeProtected = mayChangeProtected;
    }

    /** Changes every setting back to its value in an earlier copy, all or none. */
    public static void revert(Config config, Config earlier, System.Logger log) {
        ConfigUpdate update = new ConfigUpdate(config, true);
        Settings.all().forEach(setting -> update.revert(setting, earlier));
        update.commit(log);
    }

    /** Adds a change, or throws {@link ConfigException} if that setting may not be changed. */
    public void add(String name, String text) {
        Setting<?> setting = Settings.find(name);
        if (setting == null) {
            throw new ConfigException("Unknown option or number of arguments for CONFIG SET - '" + name + "'");
        }
        if (setting.is(Trait.IMMUTABLE)) {
            throw failure(name, "can't set immutable config");
        }
        if (setting.is(Trait.PROTECTED) && !mayChangeProtected) {
            throw failure(name, "can't set protected config");
        }
        if (changes.putIfAbsent(name.toLowerCase(Locale.ROOT), new Change(setting, text)) != null) {
            throw failure(name, "duplicate parameter");
        }
    }

    /** Stores the values and tells their watchers, or puts everything back and throws {@link ConfigException}. */
    public void commit(System.Logger log) {
        List<Config.Watcher> told = new ArrayList<>();
        try {
            changes.forEach((name, change) -> store(name, change.setting(), change.text()));
            for (Setting<?> setting : changed) {
                tellWatchers(setting, told);
            }
        } catch (RuntimeException e) {
            undo.forEach(Runnable::run);
            told.forEach(watcher -> restore(watcher, log));
            throw e;
        }
        IgnoredSettingNotices.logIgnored(changed, log);
    }

    private <T> void store(String name, Setting<T> setting, String text) {
        T old = config.get(setting);
        try {
            config.parse(setting, text);
        } catch (ConfigException e) {
            throw failure(name, String.valueOf(e.getMessage()));
        }
        undo.push(() -> config.set(setting, old));
        if (setting.is(Trait.RELOADED) || !old.equals(config.get(setting))) {
            changed.add(setting);
        }
    }

    private <T> void revert(Setting<T> setting, Config earlier) {
        T present = config.get(setting);
        if (!present.equals(earlier.get(setting))) {
            config.set(setting, earlier.get(setting));
            undo.push(() -> config.set(setting, present));
            changed.add(setting);
        }
    }

    private void tellWatchers(Setting<?> setting, List<Config.Watcher> told) {
        for (Config.Watcher watcher : config.watchers) {
            if (watcher.settings().contains(setting) && !told.contains(watcher)) {
                told.add(watcher);
                try {
                    watcher.apply().run();
                } catch (ConfigException e) {
                    throw failure(setting.name(), String.valueOf(e.getMessage()));
                }
            }
        }
    }

    private static void restore(Config.Watcher watcher, System.Logger log) {
        try {
            watcher.apply().run();
        } catch (ConfigException e) {
            log.log(System.Logger.Level.WARNING, "A failed CONFIG SET could not be undone in full: " + e.getMessage());
        }
    }

    private static ConfigException failure(String name, String cause) {
        return new ConfigException("CONFIG SET failed (possibly related to argument '" + name + "') - " + cause);
    }
}
