package io.aevum.server.internal.access;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandTable;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.ReplyStyle;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.protocol.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A user's passwords, flags and selectors. A change makes a new object, so a list of rules takes effect whole or not at
 * all.
 */
public final class UserRules {
    /** Where a command that is queued behind SELECT runs. EXEC checks it again, once that is known. */
    static final int UNKNOWN_DATABASE = -1;

    private final CommandTable table;
    private final Config config;
    private final Passwords passwords = new Passwords();

    /** The first is the root, which the rules outside parentheses make. */
    private final List<Selector> selectors = new ArrayList<>();

    private boolean enabled;
    private @Nullable String payloadFlag;

    /** The rules of a new user, who may do nothing. */
    UserRules(CommandTable table, Config config) {
        this.table = table;
        this.config = config;
        selectors.add(new Selector(config));
    }

    /** Whether text can stand in a line of the ACL file and be read back as one word. */
    public static boolean isOneWord(String text) {
        return text.chars().noneMatch(character -> character == 0 || Text.isSpace(character));
    }

    public boolean needsPassword() {
        return !passwords.anyWillDo();
    }

    public List<String> flags() {
        boolean showsDefault = payloadFlag == null && config.get(Settings.REPLY_STYLE) == ReplyStyle.REDIS_8;
        return Stream.of(
                        enabled ? "on" : "off",
                        needsPassword() ? null : "nopass",
                        showsDefault ? "sanitize-payload" : payloadFlag)
                .filter(Objects::nonNull)
                .toList();
    }

    public List<String> passwordHashes() {
        return passwords.hashes();
    }

    public Selector root() {
        return selectors.get(0);
    }

    /** The selectors other than the root. */
    public List<Selector> selectors() {
        return List.copyOf(selectors.subList(1, selectors.size()));
    }

    /** Why a request is not allowed, or null if it is. */
    public @Nullable Denial check(Command command, Request request, int database) {
        Denial closest = null;
        for (int i = 0; i < selectors.size(); i++) {
            Denial denial = selectors.get(i).check(command, request, database);
            if (denial == null) {
                return null;
            }
            if (closest == null || denial.isCloserThan(closest)) {
                closest = denial;
            }
        }
        return closest;
    }

    /** Rules, with one space between words, that give a new user the same settings. */
    String describe() {
        List<String> parts = new ArrayList<>(flags());
        passwordHashes().forEach(hash -> parts.add("#" + hash));
        parts.add(root().describe());
        selectors().forEach(selector -> parts.add("(" + selector.describe() + ")"));
        return String.join(" ", parts);
    }

    boolean isOpen() {
        return enabled && passwords.anyWillDo();
    }

    boolean admits(String passwordHash) {
        return passwords.accept(passwordHash) && enabled;
    }

    boolean anySelector(Predicate<Selector> test) {
        return selectors.stream().anyMatch(test);
    }

    /**
     * These rules followed by more.
     *
     * @throws RuleException for the first that cannot be applied
     */
    UserRules with(List<String> words) {
        UserRules next = new UserRules(table, config);
        next.enabled = enabled;
        next.payloadFlag = payloadFlag;
        next.passwords.copyFrom(passwords);
        next.selectors.clear();
        selectors.forEach(selector -> next.selectors.add(selector.copy()));
        for (String rule : joinSelectors(words)) {
            try {
                next.apply(rule);
            } catch (RuleException e) {
                throw e.in(rule);
            }
        }
        return next;
    }

    /** A selector may come as one word or as several. */
    private static List<String> joinSelectors(List<String> words) {
        List<String> rules = new ArrayList<>();
        for (int first = 0; first < words.size(); ) {
            int last = first;
            while (words.get(first).startsWith("(") && !words.get(last).endsWith(")")) {
                if (++last == words.size()) {
                    throw new RuleException(
                            RuleException.Kind.UNCLOSED_SELECTOR,
                            "Unmatched parenthesis in selector definition",
                            words.get(first));
                }
            }
            rules.add(String.join(" ", words.subList(first, last + 1)));
            first = last + 1;
        }
        return rules;
    }

    private void apply(String rule) {
        String keyword = rule.toLowerCase(Locale.ROOT);
        switch (keyword) {
            case "" -> {}
            case "on" -> enabled = true;
            case "off" -> enabled = false;
            case "nopass" -> passwords.reset(true);
            case "resetpass" -> passwords.reset(false);
            case "sanitize-payload", "skip-sanitize-payload" -> payloadFlag = keyword;
            case "clearselectors" -> selectors.subList(1, selectors.size()).clear();
            case "reset" -> reset();
            default -> applyPrefixed(rule);
        }
    }

    private void applyPrefixed(String rule) {
        String rest = rule.substring(1);
        switch (rule.charAt(0)) {
            case '>' -> passwords.add(Passwords.hash(Slice.of(rest)));
            case '<' -> passwords.remove(Passwords.hash(Slice.of(rest)));
            case '#' -> passwords.add(Passwords.checkedHash(rest));
            case '!' -> passwords.remove(Passwords.checkedHash(rest));
            case '(' -> selectors.add(parseSelector(rest.substring(0, rest.length() - 1)));
            default -> root().apply(rule, table);
        }
    }

    private Selector parseSelector(String text) {
        Selector selector = new Selector(config);
        for (String rule : text.split(" ", -1)) {
            if (rule.endsWith(")")) {
                // Saved and read back, it would end the selector and hand the rules after it to the root.
                throw RuleException.syntax();
            } else if (!rule.isEmpty()) {
                selector.apply(rule, table);
            }
        }
        return selector;
    }

    private void reset() {
        enabled = false;
        payloadFlag = "sanitize-payload";
        passwords.reset(false);
        selectors.clear();
        selectors.add(new Selector(config));
    }
}
