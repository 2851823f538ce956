package io.aevum.server.transcript;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One line of the form {@code [connection] [action]> words | filter | filter}.
 *
 * @param line its number in the file, from 1
 * @param request the bytes to send, one to a char
 */
record Step(int line, String source, String connection, Action action, String request, List<Filter> filters) {
    private static final Pattern FORM = Pattern.compile("(?:([a-z][a-z0-9-]*)(?: ([a-z-]+))?)?>(?: +(.*))?");
    private static final String DEFAULT_CONNECTION = "main";
    private static final Map<String, Action> ACTIONS = Map.of(
            "send", Action.SEND,
            "read", Action.READ,
            "raw", Action.RAW,
            "send-raw", Action.SEND_RAW,
            "until", Action.UNTIL,
            "close", Action.CLOSE);

    enum Action {
        CALL,
        SEND,
        READ,
        RAW,
        SEND_RAW,
        UNTIL,
        CLOSE;

        boolean sends() {
            return this != READ && this != CLOSE;
        }

        boolean reads() {
            return this != SEND && this != SEND_RAW && this != CLOSE;
        }
    }

    static boolean isStep(String text) {
        return FORM.matcher(text).matches();
    }

    static Step parse(int line, String source) {
        Matcher form = FORM.matcher(source);
        if (!form.matches()) {
            throw new IllegalArgumentException("not a step: " + source);
        }
        String connection = form.group(1) == null ? DEFAULT_CONNECTION : form.group(1);
        Action action = Action.CALL;
        if (form.group(2) != null) {
            action = ACTIONS.get(form.group(2));
            if (action == null) {
                throw new IllegalArgumentException("no such action: " + form.group(2));
            }
        } else if (ACTIONS.containsKey(connection)) {
            action = ACTIONS.get(connection);
            connection = DEFAULT_CONNECTION;
        }

        List<List<String>> parts = splitAtPipes(form.group(3) == null ? "" : form.group(3));
        List<String> words = parts.get(0);
        List<Filter> filters = parts.stream().skip(1).map(Filter::parse).toList();
        if (action.sends() == words.isEmpty()) {
            throw new IllegalArgumentException(action.sends() ? "nothing to send" : "this action sends nothing");
        }
        if (filters.isEmpty() ? action == Action.UNTIL : !action.reads()) {
            throw new IllegalArgumentException(filters.isEmpty() ? "until needs a filter" : "no reply to filter");
        }
        return new Step(line, source, connection, action, encode(action, words), filters);
    }

    Resp filter(Resp reply) {
        Resp filtered = reply;
        for (Filter filter : filters) {
            filtered = filter.apply(filtered);
        }
        return filtered;
    }

    private static List<List<String>> splitAtPipes(String text) {
        List<List<String>> parts = new ArrayList<>();
        parts.add(new ArrayList<>());
        for (Word word : Word.split(text)) {
            if (word.isPipe()) {
                parts.add(new ArrayList<>());
            } else {
                parts.get(parts.size() - 1).add(word.bytes());
            }
        }
        return parts;
    }

    private static String encode(Action action, List<String> words) {
        if (action == Action.RAW || action == Action.SEND_RAW) {
            return String.join("", words);
        }
        Object[] command = words.stream().map(word -> word.getBytes(ISO_8859_1)).toArray();
        return new String(RespClient.encode(command), ISO_8859_1);
    }
}
