package io.aevum.server.differential;

import static java.util.stream.Collectors.joining;

import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** One command, in words of one byte to a char. It prints as redis-cli reads it. */
public record Call(List<String> words) {
    public static Call of(String... words) {
        return new Call(List.of(words));
    }

    /** Sends all the calls at once; {@link #receive} reads their replies. */
    public static void send(RespClient client, List<Call> calls) {
        StringBuilder request = new StringBuilder();
        for (Call call : calls) {
            request.append('*').append(call.words.size()).append("\r\n");
            for (String word : call.words) {
                request.append('$').append(word.length()).append("\r\n");
                request.append(word).append("\r\n");
            }
        }
        client.sendRaw(request.toString());
    }

    public static List<Resp> receive(RespClient client, int count) {
        List<Resp> replies = new ArrayList<>(count);
        while (replies.size() < count) {
            replies.add(client.read());
        }
        return replies;
    }

    public static List<Resp> pipeline(RespClient client, List<Call> calls) {
        send(client, calls);
        return receive(client, calls.size());
    }

    /** The command's name, in capitals. */
    public String name() {
        return words.get(0).toUpperCase(Locale.ROOT);
    }

    /** The word at an index, or an empty one past the end. */
    String word(int index) {
        return index < words.size() ? words.get(index) : "";
    }

    boolean has(String keyword) {
        return words.stream().anyMatch(keyword::equalsIgnoreCase);
    }

    /** The word after each occurrence of a keyword. */
    List<String> after(String keyword) {
        List<String> found = new ArrayList<>();
        for (int i = 1; i < words.size() - 1; i++) {
            if (words.get(i).equalsIgnoreCase(keyword)) {
                found.add(words.get(i + 1));
            }
        }
        return found;
    }

    @Override
    public String toString() {
        return words.stream()
                .map(word -> word.matches("[!#-&(-\\[\\]-~]+") ? word : Resp.quote(word))
                .collect(joining(" "));
    }
}
