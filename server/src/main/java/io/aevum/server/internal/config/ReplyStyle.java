package io.aevum.server.internal.config;

/**
 * The value of {@code reply-style}: whose form an answer takes where Redis 7.0 and Redis 8 differ. It never changes the
 * data. docs/commands.md lists each use.
 */
public enum ReplyStyle {
    REDIS_7("7.0"),
    REDIS_8("8");

    private final String text;

    ReplyStyle(String text) {
        this.text = text;
    }

    @Override
    public String toString() {
        return text;
    }
}
