package io.aevum.server.transcript;

import java.util.ArrayList;
import java.util.List;

/** The lines of one step's reply in each protocol. Both are empty for a step that reads nothing. */
record Recording(List<String> resp2, List<String> resp3) {
    private static final String RESP3_PREFIX = "resp3: ";

    static Recording parse(List<String> lines) {
        for (int i = 0; i < lines.size(); i++) {
            if (lines.get(i).startsWith(RESP3_PREFIX)) {
                List<String> resp3 = new ArrayList<>(lines.subList(i, lines.size()));
                resp3.set(0, resp3.get(0).substring(RESP3_PREFIX.length()));
                return new Recording(lines.subList(0, i), resp3);
            }
        }
        return new Recording(lines, lines);
    }

    List<String> in(int protocol) {
        return protocol == 2 ? resp2 : resp3;
    }

    List<String> lines() {
        List<String> lines = new ArrayList<>(resp2);
        if (!resp3.equals(resp2)) {
            lines.add(RESP3_PREFIX + resp3.get(0));
            lines.addAll(resp3.subList(1, resp3.size()));
        }
        return lines;
    }
}
