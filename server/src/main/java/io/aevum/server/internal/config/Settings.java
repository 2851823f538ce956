package io.aevum.server.internal.config;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The table of settings, each declared once under its Redis name. */
public final class Settings {
    /** The longest array that every JVM can make, which bounds a string. */
    public static final int MAX_ARRAY_LENGTH = Integer.MAX_VALUE - 16;

    private static final int MEGABYTE = 1024 * 1024;
    private static final String NO_PERSISTENCE = "Aevum does not keep data on disk yet";

    /** Filled while the constants below are initialised, and never changed after. */
    private static final List<Setting<?>> ALL = new ArrayList<>();

    public static final Setting<String> BACKEND =
            add("backend", Format.oneOf("auto", "epoll", "kqueue", "select"), "auto");
    public static final Setting<List<String>> BIND = add("bind", Format.words(), "127.0.0.1 -::1");
    public static final Setting<Integer> PORT = add("port", Format.integer(0, 65_535), "6379");
    public static final Setting<Integer> TCP_BACKLOG = add("tcp-backlog", Format.integer(0, Integer.MAX_VALUE), "511");
    public static final Setting<Integer> TIMEOUT = add("timeout", Format.integer(0, Integer.MAX_VALUE), "0");
    public static final Setting<Integer> MAXCLIENTS = add("maxclients", Format.integer(1, Integer.MAX_VALUE), "10000");
    public static final Setting<Long> PROTO_MAX_BULK_LEN =
            add("proto-max-bulk-len", Format.memory(MEGABYTE, Long.MAX_VALUE), "512mb");
    public static final Setting<Long> CLIENT_QUERY_BUFFER_LIMIT =
            add("client-query-buffer-limit", Format.memory(MEGABYTE, Long.MAX_VALUE), "1gb");

    public static final Setting<Integer> HZ = add("hz", Format.clamped(1, 500), "10");
    public static final Setting<Integer> DATABASES = add("databases", Format.integer(1, Integer.MAX_VALUE), "16");

    public static final Setting<Path> DIR = add("dir", Format.folder(), ".");
    public static final Setting<String> SAVE = add("save", Format.only("", NO_PERSISTENCE), "");
    public static final Setting<String> APPENDONLY = add("appendonly", Format.only("no", NO_PERSISTENCE), "no");

    private Settings() {}

    public static List<Setting<?>> all() {
        return Collections.unmodifiableList(ALL);
    }

    /** The setting of that name in any letter case, if there is one. */
    public static @Nullable Setting<?> find(String name) {
        return ALL.stream()
                .filter(setting -> setting.name().equalsIgnoreCase(name))
                .findAny()
                .orElse(null);
    }

    private static <T> Setting<T> add(String name, Format<T> format, String defaultText) {
        Setting<T> setting = new Setting<>(ALL.size(), name, format, defaultText);
        ALL.add(setting);
        return setting;
    }
}
