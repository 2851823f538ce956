package io.aevum.server.differential;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.aevum.server.testing.OracleRelease;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The forms of commands, by family, as {@code commands.grammar} gives them.
 *
 * <p>{@code name = ...} defines a rule and {@code $name} uses it. {@code a | b} is a choice, {@code <a b>} a group and
 * {@code [a]} optional. {@code a ...} repeats a few times and <code>a{9}</code> nine times. {@code a ~ b} joins two
 * words, and {@code # a} puts the number of its words before {@code a}. Any other word is literal; in single quotes
 * {@code \xff} is a byte, and {@code 'a'*9} repeats.
 *
 * <p>A line that starts with the name of an oracle and a colon, such as {@code redis-8.8:}, counts only for that oracle.
 * A rule on such a line replaces an earlier one of its name.
 */
final class Grammar {
    private static final Pattern LEXEME = Pattern.compile("'[^']*'(\\*\\d+)?|[\\[\\]<>|]|\\{\\d+}|[^\\[\\]<>|{\\s]+");
    private static final Pattern RULE = Pattern.compile("([a-z]+) = (.*)");
    private static final Pattern LIMITED = Pattern.compile("([a-z]+-[\\d.]+): (.*)");
    private static final Pattern BYTE = Pattern.compile("\\\\x(..)");
    private static final int MOST_REPEATS = 4;

    private final Map<String, Form> rules = new HashMap<>();
    private final Map<String, List<Form>> families = new LinkedHashMap<>();
    private final Deque<String> lexemes = new ArrayDeque<>();

    /** Adds words, of one byte to a char, to a command. */
    interface Form {
        void expand(SplittableRandom random, List<String> words);
    }

    Grammar(OracleRelease oracle) {
        List<Form> family = new ArrayList<>();
        for (String written : text().lines().toList()) {
            Matcher limited = LIMITED.matcher(written);
            if (limited.matches() && OracleRelease.named(limited.group(1)) != oracle) {
                continue;
            }
            String line = limited.matches() ? limited.group(2) : written;
            Matcher rule = RULE.matcher(line);
            if (line.startsWith("== ")) {
                family = new ArrayList<>();
                families.put(line.substring(3), family);
            } else if (rule.matches()) {
                rules.put(rule.group(1), parse(rule.group(2)));
            } else if (!line.isBlank() && !line.startsWith("#")) {
                family.add(parse(line));
            }
        }
    }

    Map<String, List<Form>> families() {
        return families;
    }

    Form rule(String name) {
        return Objects.requireNonNull(rules.get(name), name);
    }

    private Form parse(String line) {
        LEXEME.matcher(line).results().map(MatchResult::group).forEach(lexemes::add);
        lexemes.add(">");
        Form form = choice(">");
        if (!lexemes.isEmpty()) {
            throw new IllegalArgumentException("unbalanced brackets in " + line);
        }
        return form;
    }

    private Form choice(String closing) {
        List<Form> choices = new ArrayList<>();
        do {
            List<Form> sequence = new ArrayList<>();
            while (!List.of("|", closing).contains(lexemes.element())) {
                sequence.add(repeated(joined()));
            }
            choices.add((random, words) -> sequence.forEach(form -> form.expand(random, words)));
        } while (lexemes.remove().equals("|"));
        return (random, words) -> choices.get(random.nextInt(choices.size())).expand(random, words);
    }

    private Form repeated(Form form) {
        String next = lexemes.element();
        if (!next.equals("...") && !next.startsWith("{")) {
            return form;
        }
        int fixed = lexemes.remove().equals("...") ? 0 : Integer.parseInt(next.substring(1, next.length() - 1));
        return (random, words) -> {
            for (int left = fixed > 0 ? fixed : 1 + random.nextInt(MOST_REPEATS); left > 0; left--) {
                form.expand(random, words);
            }
        };
    }

    private Form joined() {
        Form head = item(lexemes.remove());
        if (!lexemes.element().equals("~")) {
            return head;
        }
        lexemes.remove();
        Form tail = joined();
        return (random, words) -> {
            head.expand(random, words);
            int seam = words.size();
            tail.expand(random, words);
            words.set(seam - 1, words.get(seam - 1) + words.remove(seam));
        };
    }

    private Form item(String lexeme) {
        if (lexeme.equals("<")) {
            return choice(">");
        }
        if (lexeme.equals("[")) {
            Form optional = choice("]");
            return (random, words) -> {
                if (random.nextInt(5) < 2) {
                    optional.expand(random, words);
                }
            };
        }
        if (lexeme.equals("#")) {
            Form counted = item(lexemes.remove());
            return (random, words) -> {
                int start = words.size();
                counted.expand(random, words);
                words.add(start, Integer.toString(words.size() - start));
            };
        }
        if (lexeme.startsWith("$")) {
            String name = lexeme.substring(1);
            return (random, words) -> rule(name).expand(random, words);
        }
        String literal = lexeme.startsWith("'") ? unquote(lexeme) : lexeme;
        return (random, words) -> words.add(literal);
    }

    private static String unquote(String lexeme) {
        int end = lexeme.lastIndexOf('\'');
        String text = BYTE.matcher(lexeme.substring(1, end))
                .replaceAll(hex -> Matcher.quoteReplacement(Character.toString(Integer.parseInt(hex.group(1), 16))));
        return text.repeat(lexeme.endsWith("'") ? 1 : Integer.parseInt(lexeme.substring(end + 2)));
    }

    private static String text() {
        try (InputStream file = Grammar.class.getResourceAsStream("/differential/commands.grammar")) {
            return new String(file.readAllBytes(), ISO_8859_1);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
