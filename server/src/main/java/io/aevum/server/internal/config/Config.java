package io.aevum.server.internal.config;

import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.bytes.Words;
import java.util.List;

/** One server's values for the {@link Settings}. Reading one is an array access, cheap enough for the hot path. */
public final class Config {
    private final Object[] values = new Object[Settings.all().size()];

    /** Makes a config with every setting at its default. */
    public Config() {
        Settings.all().forEach(setting -> parse(setting, setting.defaultText()));
    }

    @SuppressWarnings("unchecked") // Only set() stores values, each under a setting of its type.
    public <T> T get(Setting<T> setting) {
        return (T) values[setting.index()];
    }

    public <T> void set(Setting<T> setting, T value) {
        values[setting.index()] = value;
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
        Setting<?> setting = Settings.find(name);
        if (setting == null) {
            throw new ConfigException("there is no setting named " + Words.quote(name));
        }
        String text = String.join(" ", words);
        if (words.isEmpty() || (words.size() > 1 && !setting.format().takesManyWords())) {
            throw new ConfigException(setting.name() + " takes one value, but got " + words.size());
        }
        try {
            parse(setting, text);
        } catch (ConfigException e) {
            throw new ConfigException("bad value \"" + Text.oneLine(Text.decode(text)) + "\" for " + setting.name()
                    + ": " + e.getMessage());
        }
    }

    /** The longest string that may be sent or built: {@code proto-max-bulk-len}, as far as a JVM's arrays reach. */
    public int maxStringLength() {
        return (int) Math.min(get(Settings.PROTO_MAX_BULK_LEN), Settings.MAX_ARRAY_LENGTH);
    }

    private <T> void parse(Setting<T> setting, String text) {
        set(setting, setting.format().parser().apply(text));
    }
}
