package io.aevum.server.internal.commands.support;

import io.aevum.server.internal.protocol.Reply;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Turns the line of syntax in a command's declaration into the tree that COMMAND DOCS gives, and from which {@code
 * redis-cli} draws its hints.
 *
 * <p>A word in capitals or a symbol is literal. One in lower case is a value: a string, unless it is {@code key} or ends
 * in {@code :key}, {@code :int}, {@code :float}, {@code :time} or {@code :pattern}. {@code [a]} is optional, {@code <a
 * b>} a group, {@code a | b} a choice, and {@code a ...} may be repeated.
 */
public final class CommandSyntax {
    private static final Pattern LEXEME = Pattern.compile("[\\[\\]<>|]|[^\\[\\]<>|\\s]+");
    private static final Map<String, String> TYPES =
            Map.of("key", "key", "int", "integer", "float", "double", "time", "unix-time", "pattern", "pattern");
    private static final String LITERAL = "pure-token";

    private final Deque<String> lexemes = new ArrayDeque<>();
    private final int keySpecCount;
    private int keysSeen;

    private static final class Argument {
        final String name;
        final String type;
        final List<Argument> parts;
        final List<String> flags = new ArrayList<>();

        @Nullable
        String token;

        Argument(String name, String type, List<Argument> parts) {
            this.name = name;
            this.type = type;
            this.parts = parts;
        }
    }

    private CommandSyntax(String syntax, int keySpecCount) {
        LEXEME.matcher(syntax).results().map(MatchResult::group).forEach(lexemes::add);
        this.keySpecCount = keySpecCount;
    }

    /** The line as people should see it, without the types. */
    static String plain(String syntax) {
        return syntax.replaceAll(":[a-z]+", "");
    }

    /** Writes the array of a command's arguments. */
    public static void write(Reply reply, String syntax, int keySpecCount) {
        CommandSyntax parser = new CommandSyntax(syntax, keySpecCount);
        parser.write(reply, parser.sequence());
    }

    private List<Argument> sequence() {
        List<Argument> arguments = new ArrayList<>();
        while (!lexemes.isEmpty() && !List.of("]", ">", "|").contains(lexemes.peek())) {
            Argument argument = item(lexemes.remove());
            if (accept("...")) {
                argument.flags.add("multiple");
            }
            arguments.add(argument);
        }
        return arguments;
    }

    private Argument item(String lexeme) {
        if (lexeme.equals("[") || lexeme.equals("<")) {
            return bracketed(lexeme.equals("["));
        }
        if (!Character.isLowerCase(lexeme.charAt(0))) {
            Argument literal = new Argument(lexeme.toLowerCase(Locale.ROOT), LITERAL, List.of());
            literal.token = lexeme;
            return literal;
        }
        String type = lexeme.contains(":") || lexeme.equals("key") ? lexeme.substring(lexeme.indexOf(':') + 1) : "";
        if (!type.isEmpty() && !TYPES.containsKey(type)) {
            throw new IllegalArgumentException("no argument has the type of " + lexeme);
        }
        return new Argument(plain(lexeme), TYPES.getOrDefault(type, "string"), List.of());
    }

    private Argument bracketed(boolean optional) {
        List<Argument> choices = new ArrayList<>();
        do {
            choices.add(group(sequence()));
        } while (accept("|"));
        if (!accept(optional ? "]" : ">")) {
            throw new IllegalArgumentException("a bracket is not closed before " + lexemes);
        }
        Argument argument = choices.size() == 1 ? choices.get(0) : compound("oneof", choices);
        if (optional) {
            argument.flags.add(0, "optional");
        }
        if (accept("...")) {
            argument.flags.addAll(argument.token == null ? List.of("multiple") : List.of("multiple", "multiple_token"));
        }
        return argument;
    }

    /** A leading literal becomes the token of what follows it, as in {@code COUNT count}. */
    private static Argument group(List<Argument> arguments) {
        Argument first = arguments.get(0);
        if (arguments.size() == 1) {
            return first;
        }
        Argument second = arguments.get(1);
        if (!first.type.equals(LITERAL) || !first.flags.isEmpty() || second.token != null) {
            return compound("block", arguments);
        }
        boolean single = arguments.size() == 2 && !second.flags.contains("optional");
        Argument rest = single ? second : compound("block", arguments.subList(1, arguments.size()));
        rest.token = first.token;
        return rest;
    }

    private static Argument compound(String type, List<Argument> parts) {
        return new Argument(
                String.join("_", parts.stream().map(part -> part.name).toList()), type, parts);
    }

    private boolean accept(String lexeme) {
        return lexeme.equals(lexemes.peek()) && lexemes.poll() != null;
    }

    private void write(Reply reply, List<Argument> arguments) {
        reply.array(arguments.size());
        for (Argument argument : arguments) {
            boolean hasKeySpec = argument.type.equals("key") && keySpecCount > 0;
            reply.map(2L
                    + (hasKeySpec ? 1 : 0)
                    + (argument.token == null ? 0 : 1)
                    + (argument.flags.isEmpty() ? 0 : 1)
                    + (argument.parts.isEmpty() ? 0 : 1));
            reply.field("name").bulk(argument.name);
            reply.field("type").bulk(argument.type);
            if (hasKeySpec) {
                reply.field("key_spec_index").integer(Math.min(keysSeen++, keySpecCount - 1));
            }
            if (argument.token != null) {
                reply.field("token").bulk(argument.token);
            }
            if (!argument.flags.isEmpty()) {
                reply.field("flags").set(argument.flags.size());
                argument.flags.forEach(reply::status);
            }
            if (!argument.parts.isEmpty()) {
                write(reply.field("arguments"), argument.parts);
            }
        }
    }
}
