package io.aevum.server.internal.config;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * One setting's names, format and default. Its current value is in a {@link Config}. The methods that return a setting
 * are chained to declare it in {@link Settings}.
 */
public final class Setting<T> {
    enum Trait {
        /** Can be set only at the start. */
        IMMUTABLE,
        /** CONFIG SET needs {@code enable-protected-configs}. */
        PROTECTED,
        /** Its value shows in no message or log. */
        SECRET,
        /** CONFIG GET shows it only to those who spell out its name. */
        HIDDEN,
        /** It names a file. CONFIG SET reads the file again even if the name has not changed. */
        RELOADED
    }

    /** What Aevum does with a value. */
    public enum Support {
        EFFECTIVE,
        /** Stored and logged, and nothing more. */
        IGNORED,
        /** Any value that would turn the feature on is an error. */
        REFUSED
    }

    private final int index;
    private final List<String> names = new ArrayList<>();
    private final SettingFormat<T> format;
    private final String defaultText;
    private final Set<Trait> traits = EnumSet.noneOf(Trait.class);
    private Support support = Support.EFFECTIVE;
    private String reason = "";

    Setting(int index, String name, SettingFormat<T> format, String defaultText) {
        this.index = index;
        this.names.add(name);
        this.format = format;
        this.defaultText = defaultText;
    }

    public String name() {
        return names.get(0);
    }

    /** Its name, and then any older ones and Valkey's. */
    public List<String> names() {
        return List.copyOf(names);
    }

    public boolean isSecret() {
        return is(Trait.SECRET);
    }

    public boolean isHidden() {
        return is(Trait.HIDDEN);
    }

    Setting<T> alias(String otherName) {
        names.add(otherName);
        return this;
    }

    Setting<T> with(Trait... added) {
        traits.addAll(List.of(added));
        return this;
    }

    Setting<T> supported(Support level, String why) {
        support = level;
        reason = why;
        return this;
    }

    boolean isNamed(String word) {
        return names.stream().anyMatch(word::equalsIgnoreCase);
    }

    boolean is(Trait trait) {
        return traits.contains(trait);
    }

    public Support support() {
        return support;
    }

    /** Why it is ignored or refused. */
    String reason() {
        return reason;
    }

    int index() {
        return index;
    }

    public SettingFormat<T> format() {
        return format;
    }

    String defaultText() {
        return defaultText;
    }

    public T defaultValue() {
        return format.parser().apply(defaultText());
    }
}
