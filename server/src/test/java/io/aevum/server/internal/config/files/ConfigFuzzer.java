package io.aevum.server.internal.config.files;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.ConfigException;
import io.aevum.server.internal.config.Directive;
import io.aevum.server.internal.config.Setting;
import io.aevum.server.internal.config.Settings;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;

/** A target for {@code bin/fuzz}: any bytes are refused in good order, or give a config that survives a rewrite. */
public final class ConfigFuzzer {
    private ConfigFuzzer() {}

    public static void fuzzerTestOneInput(byte[] data) throws IOException {
        ConfigText text;
        Config config;
        try {
            text = read(data);
            config = load(text);
        } catch (IOException | ConfigException refused) {
            return;
        }
        for (List<String> oldLines : List.of(text.lines(), List.<String>of())) {
            Config reloaded = load(read(text.encode(ConfigRewrite.edit(config, oldLines))));
            for (Setting<?> setting : Settings.all()) {
                if (!reloaded.get(setting).equals(config.get(setting))) {
                    throw new AssertionError(setting.name() + " became " + reloaded.text(setting));
                }
            }
            if (config.get(Settings.ACLFILE).isEmpty()
                    && !reloaded.declaredUsers().equals(config.declaredUsers())) {
                throw new AssertionError("the users became " + reloaded.declaredUsers());
            }
        }
    }

    private static ConfigText read(byte[] data) throws IOException {
        return ConfigText.read(new ByteArrayInputStream(data));
    }

    /** Goes around the loader, so that {@code include} is an unknown name and no file is opened. */
    private static Config load(ConfigText text) {
        Config config = new Config();
        for (String line : text.lines()) {
            Directive directive = Directive.parse(line);
            if (directive != null) {
                config.apply(directive.name(), directive.words());
            }
        }
        return config;
    }
}
