package io.aevum.server.internal.access;

import io.aevum.server.internal.bytes.Text;

/** A rule that cannot be applied. The message is Redis's reason, and leaves out the rule, which may be a password. */
public final class RuleException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** The kinds of failure that have error messages of their own. */
    public enum Kind {
        UNKNOWN_COMMAND,
        UNCLOSED_SELECTOR,
        OTHER
    }

    private final Kind kind;
    private final String rule;

    RuleException(Kind kind, String reason, String rule) {
        super(reason, null, false, false);
        this.kind = kind;
        this.rule = rule;
    }

    RuleException(String reason) {
        this(Kind.OTHER, reason, "");
    }

    static RuleException syntax() {
        return new RuleException("Syntax error");
    }

    public Kind kind() {
        return kind;
    }

    /** The rule as it was given. Only its sender may be shown it. */
    public String rule() {
        return rule;
    }

    public String reason() {
        return String.valueOf(getMessage());
    }

    /** The reason, with the rule if that is a command's name, and so fit for a log. */
    String withoutSecrets() {
        return kind == Kind.UNKNOWN_COMMAND && !rule.contains(">") && !rule.contains("<")
                ? "Error in applying operation '" + Text.oneLine(rule) + "': " + reason()
                : reason();
    }

    RuleException in(String failedRule) {
        return new RuleException(kind, reason(), failedRule);
    }
}
