package io.aevum.server.internal.wiring;

import java.util.ResourceBundle;
import org.jspecify.annotations.Nullable;

/** An embedded server's log: the host's, with notices turned down to DEBUG so that by default it says nothing. */
public final class EmbeddedLog implements System.Logger {
    private final System.Logger host = System.getLogger("io.aevum.server");

    @Override
    public String getName() {
        return host.getName();
    }

    @Override
    public boolean isLoggable(Level level) {
        return host.isLoggable(lowered(level));
    }

    @Override
    public void log(Level level, @Nullable ResourceBundle bundle, String message, @Nullable Throwable thrown) {
        host.log(lowered(level), bundle, message, thrown);
    }

    @Override
    public void log(Level level, @Nullable ResourceBundle bundle, String format, Object @Nullable ... values) {
        host.log(lowered(level), bundle, format, values);
    }

    private static Level lowered(Level level) {
        return level == Level.INFO ? Level.DEBUG : level;
    }
}
