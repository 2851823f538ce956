package io.aevum.server.internal.config;

/** One row of {@link Settings}: a name, and the type and default of its value. The value is in a {@link Config}. */
public final class Setting<T> {
    private final int index;
    private final String name;
    private final Format<T> format;
    private final String defaultText;

    Setting(int index, String name, Format<T> format, String defaultText) {
        this.index = index;
        this.name = name;
        this.format = format;
        this.defaultText = defaultText;
    }

    public String name() {
        return name;
    }

    int index() {
        return index;
    }

    Format<T> format() {
        return format;
    }

    String defaultText() {
        return defaultText;
    }
}
