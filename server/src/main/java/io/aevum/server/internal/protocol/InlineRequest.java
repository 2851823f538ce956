package io.aevum.server.internal.protocol;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Words;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** A request as a person types it: one line of {@link Words}. One that needs no unquoting is split in place. */
final class InlineRequest {
    private InlineRequest() {}

    /** Adds the words of the line from {@code start} up to its line feed at {@code end}. */
    static void split(byte[] bytes, int start, int end, Request request) throws ProtocolException {
        int textEnd = end > start && bytes[end - 1] == '\r' ? end - 1 : end;
        if (isPlain(bytes, start, textEnd)) {
            splitAtSpaces(bytes, start, textEnd, request);
            return;
        }
        List<String> words = Words.split(new String(bytes, start, end - start, StandardCharsets.ISO_8859_1));
        if (words == null) {
            throw new ProtocolException("unbalanced quotes in request");
        }
        words.forEach(word -> request.add(Slice.of(word)));
    }

    private static boolean isPlain(byte[] bytes, int start, int end) {
        for (int i = start; i < end; i++) {
            if (bytes[i] < ' ' || bytes[i] == '"' || bytes[i] == '\'') {
                return false;
            }
        }
        return true;
    }

    private static void splitAtSpaces(byte[] bytes, int start, int end, Request request) {
        int word = start;
        for (int i = start; i <= end; i++) {
            if (i == end || bytes[i] == ' ') {
                if (i > word) {
                    request.addView(bytes, word, i - word);
                }
                word = i + 1;
            }
        }
    }
}
