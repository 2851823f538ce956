package io.aevum.server.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/**
 * One reply with its exact wire type. It prints in the notation of the transcripts, so a test can say {@code
 * assertThat(reply).hasToString("[:1, nil]")}.
 *
 * @param raw a scalar's bytes, one to a char
 * @param items an aggregate's elements; a map's keys and values alternate
 */
public record Resp(Type type, String raw, List<Resp> items) {
    /** The end of the stream, which is read like a reply. */
    public static final Resp CLOSED = scalar(Type.CLOSED, "");

    public static final Resp OK = scalar(Type.SIMPLE, "OK");
    public static final Resp PONG = scalar(Type.SIMPLE, "PONG");
    public static final Resp NIL = scalar(Type.NIL, "");

    /** The types of RESP2 and RESP3, and two that are never on the wire. */
    public enum Type {
        SIMPLE,
        ERROR,
        INTEGER,
        BULK,
        NIL,
        NIL_ARRAY,
        NULL,
        BOOLEAN,
        DOUBLE,
        BIG_NUMBER,
        BULK_ERROR,
        VERBATIM,
        ARRAY,
        MAP,
        SET,
        PUSH,
        ATTRIBUTE,
        CLOSED,
        /** Stands in a transcript for a value that changes from run to run. */
        PLACEHOLDER;

        public boolean isAggregate() {
            return this == ARRAY || this == MAP || this == SET || this == PUSH || this == ATTRIBUTE;
        }
    }

    public static Resp scalar(Type type, String raw) {
        return new Resp(type, raw, List.of());
    }

    public static Resp aggregate(Type type, List<Resp> items) {
        return new Resp(type, "", List.copyOf(items));
    }

    public static Resp bulk(String text) {
        return bulk(text.getBytes(UTF_8));
    }

    public static Resp bulk(byte[] bytes) {
        return scalar(Type.BULK, new String(bytes, ISO_8859_1));
    }

    public byte[] bytes() {
        expect(type == Type.BULK || type == Type.SIMPLE || type == Type.VERBATIM, "a string");
        return raw.getBytes(ISO_8859_1);
    }

    public String text() {
        return new String(bytes(), UTF_8);
    }

    public List<String> texts() {
        expect(type.isAggregate(), "an aggregate");
        return items.stream().map(Resp::text).toList();
    }

    public long integer() {
        expect(type == Type.INTEGER, "an integer");
        return Long.parseLong(raw);
    }

    public String error() {
        expect(type == Type.ERROR || type == Type.BULK_ERROR, "an error");
        return new String(raw.getBytes(ISO_8859_1), UTF_8);
    }

    public Resp item(int index) {
        expect(index < items.size(), "an aggregate with an element " + index);
        return items.get(index);
    }

    /** The value under a name, in a map or in the flat list that RESP2 sends for one. */
    public Resp field(String name) {
        for (int i = 0; i + 1 < items.size(); i += 2) {
            if (items.get(i).raw.equals(name)) {
                return items.get(i + 1);
            }
        }
        throw new AssertionError("expected a field " + name + ", but the reply was " + this);
    }

    /** The notation, broken into indented lines where it is longer than {@code width}. */
    public List<String> lines(int width) {
        String flat = toString();
        if (flat.length() <= width || items.isEmpty()) {
            return List.of(flat);
        }
        List<String> lines = new ArrayList<>();
        lines.add(opening());
        appendItems(lines, "  ", width);
        lines.add(closing());
        return lines;
    }

    @Override
    public String toString() {
        boolean fillsItsLine = (type == Type.SIMPLE || type == Type.ERROR) && raw.matches("[!#-~]([ -~]*[!-~])?");
        return fillsItsLine ? (type == Type.SIMPLE ? "+" : "-") + raw : nested();
    }

    /** Quotes bytes, given one to a char, as redis-cli does. */
    public static String quote(String raw) {
        StringBuilder quoted = new StringBuilder("\"");
        for (char c : raw.toCharArray()) {
            switch (c) {
                case '"', '\\' -> quoted.append('\\').append(c);
                case '\r' -> quoted.append("\\r");
                case '\n' -> quoted.append("\\n");
                case '\t' -> quoted.append("\\t");
                default -> {
                    if (c >= ' ' && c <= '~') {
                        quoted.append(c);
                    } else {
                        HexFormat.of().toHexDigits(quoted.append("\\x"), (byte) c);
                    }
                }
            }
        }
        return quoted.append('"').toString();
    }

    private String nested() {
        return switch (type) {
            case SIMPLE -> "+" + (raw.matches("[\\w@|.-]+") ? raw : quote(raw));
            case ERROR -> "-" + quote(raw);
            case INTEGER -> ":" + raw;
            case BULK -> quote(raw);
            case NIL -> "nil";
            case NIL_ARRAY -> "nil-array";
            case NULL -> "null";
            case BOOLEAN -> "boolean(" + raw + ")";
            case DOUBLE -> "double(" + raw + ")";
            case BIG_NUMBER -> "big-number(" + raw + ")";
            case BULK_ERROR -> "bulk-error(" + quote(raw) + ")";
            case VERBATIM -> "verbatim(" + quote(raw) + ")";
            case CLOSED -> "closed";
            case PLACEHOLDER -> "<" + raw + ">";
            case ARRAY, MAP, SET, PUSH, ATTRIBUTE -> {
                StringBuilder text = new StringBuilder(opening());
                for (int i = 0; i < items.size(); i++) {
                    text.append(i == 0 ? "" : isPaired() && i % 2 == 1 ? ": " : ", ");
                    text.append(items.get(i).nested());
                }
                yield text + closing();
            }
        };
    }

    private void appendItems(List<String> lines, String indent, int width) {
        int step = isPaired() ? 2 : 1;
        for (int i = 0; i < items.size(); i += step) {
            String start = indent + (isPaired() ? items.get(i).nested() + ": " : "");
            Resp item = items.get(i + step - 1);
            String flat = start + item.nested();
            if (flat.length() <= width || item.items.isEmpty()) {
                lines.add(flat);
            } else {
                lines.add(start + item.opening());
                item.appendItems(lines, indent + "  ", width);
                lines.add(indent + item.closing());
            }
        }
    }

    private boolean isPaired() {
        return type == Type.MAP || type == Type.ATTRIBUTE;
    }

    private String opening() {
        return switch (type) {
            case MAP -> "{";
            case ATTRIBUTE -> "attribute{";
            case SET -> "set[";
            case PUSH -> "push[";
            default -> "[";
        };
    }

    private String closing() {
        return isPaired() ? "}" : "]";
    }

    private void expect(boolean holds, String what) {
        if (!holds) {
            throw new AssertionError("expected " + what + ", but the reply was " + this);
        }
    }
}
