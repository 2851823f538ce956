package io.aevum.server.internal.protocol;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Doubles;
import io.aevum.server.internal.bytes.Lease;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.ReplyStyle;
import io.aevum.server.internal.config.Settings;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/**
 * Writes one client's replies. A handler says what it means (a map, a set, nothing), and this picks the encoding for
 * the client's protocol. An aggregate is its header followed by that many replies.
 */
public final class Reply {
    public static final int RESP2 = 2;
    public static final int RESP3 = 3;

    /** A value of at least this length is sent without a copy, if it can be frozen so that it never changes. */
    private static final int SHARED_LENGTH = 64 * 1024;

    private static final byte[] OK = {'+', 'O', 'K'};
    private static final byte[] PONG = {'+', 'P', 'O', 'N', 'G'};
    private static final byte[] NULL = {'_'};
    private static final int RESP2_NULL_LENGTH = -1;

    private final ReplyBuffer buffer;
    private final ReplySink sink;
    private final Config config;
    private int protocol = RESP2;
    private long writes;

    public Reply(ReplyBuffer buffer, ReplySink sink, Config config) {
        this.buffer = buffer;
        this.sink = sink;
        this.config = config;
    }

    /** Whether to answer as Redis 8 does where Redis 7.0 differs. Each use has a row in docs/commands.md. */
    public boolean isStyle8() {
        return config.get(Settings.REPLY_STYLE) == ReplyStyle.REDIS_8;
    }

    /** A score or the like as text, in the form that {@code reply-style} asks for. */
    public String format(double value) {
        return isStyle8() ? Doubles.formatShortest(value) : Doubles.format(value);
    }

    public int protocol() {
        return protocol;
    }

    public boolean isResp3() {
        return protocol == RESP3;
    }

    public void setProtocol(int protocol) {
        this.protocol = protocol;
    }

    /** A number that changes whenever this client is sent anything. */
    public long mark() {
        return writes;
    }

    /** A place to {@link #retract} to. */
    public long checkpoint() {
        return buffer.checkpoint();
    }

    /** Takes back what has been written since a checkpoint, if none of it has gone yet. Returns whether it could. */
    public boolean retract(long checkpoint) {
        return buffer.retract(sink, checkpoint);
    }

    public void ok() {
        out().line(sink, OK, 0, OK.length);
    }

    public void pong() {
        out().line(sink, PONG, 0, PONG.length);
    }

    /** A simple string. Line breaks in it become spaces. */
    public void status(String text) {
        line('+' + Text.oneLine(text));
    }

    /** An error, starting with its code. Line breaks in it become spaces. */
    public void error(String message) {
        sink.onError(message);
        line('-' + Text.oneLine(message));
    }

    public void integer(long value) {
        out().header(sink, ':', value);
    }

    /** The integer 1 or 0, which is how commands say yes or no in both protocols. */
    public void integer(boolean value) {
        integer(value ? 1 : 0);
    }

    /** A bulk string, or nil. */
    public void bulk(@Nullable Slice value) {
        if (value == null) {
            nil();
        } else {
            bulk(value, 0, value.length());
        }
    }

    /** A bulk string of part of a value. */
    public void bulk(Slice value, int start, int length) {
        out().header(sink, '$', length);
        // A lease costs the next write a copy of the whole value, which a small part of it does not justify.
        Lease lease = length >= SHARED_LENGTH && length >= value.length() / 2 ? value.lease() : null;
        if (lease != null) {
            buffer.commit();
            sink.writeLeased(value.array(), value.offset() + start, length, lease);
            out().line(sink, value.array(), 0, 0);
        } else {
            out().line(sink, value.array(), value.offset() + start, length);
        }
    }

    /** A bulk string, or nil. */
    public void bulk(@Nullable String text) {
        bulk(text == null ? null : Slice.of(text));
    }

    /** A number as a bulk string. */
    public void bulk(long value) {
        out().header(sink, '$', Decimals.length(value));
        out().line(sink, value);
    }

    /** A score or the like: a double in RESP3, and a bulk string in RESP2. */
    public void decimal(double value) {
        if (isResp3() || !Doubles.printsAsInteger(value)) {
            decimal(format(value));
        } else {
            bulk((long) value);
        }
    }

    /** Like {@link #decimal(double)}, for a number that is printed in a way of its own. */
    public void decimal(String digits) {
        if (isResp3()) {
            line(',' + digits);
        } else {
            bulk(digits);
        }
    }

    /** True or false in RESP3, and 1 or 0 in RESP2. */
    public void truth(boolean value) {
        if (isResp3()) {
            line(value ? "#t" : "#f");
        } else {
            integer(value);
        }
    }

    /** Digits of any length, which RESP3 marks as such. Line breaks in them become spaces. */
    public void bigNumber(String digits) {
        if (isResp3()) {
            line('(' + Text.oneLine(digits));
        } else {
            bulk(Text.oneLine(digits));
        }
    }

    /** Text for people, which RESP3 marks as such. */
    public void verbatim(String text) {
        verbatim("txt", text);
    }

    /** Text in a format whose name is cut or padded to three letters. */
    public void verbatim(String format, String text) {
        if (isResp3()) {
            String marked = (format + "   ").substring(0, 3) + ":" + text;
            out().header(sink, '=', marked.length());
            line(marked);
        } else {
            bulk(text);
        }
    }

    /** The absence of a string. */
    public void nil() {
        absent('$');
    }

    /** The absence of an array. */
    public void nilArray() {
        absent('*');
    }

    public void array(long count) {
        out().header(sink, '*', count);
    }

    /** A whole array of bulk strings. */
    public void array(Collection<Slice> values) {
        array(values.size());
        values.forEach(this::bulk);
    }

    public void set(long count) {
        out().header(sink, isResp3() ? '~' : '*', count);
    }

    /** The header of a map, which a key and a value follow for each pair. */
    public void map(long pairs) {
        out().header(sink, isResp3() ? '%' : '*', isResp3() ? pairs : 2 * pairs);
    }

    /** The header of a list of pairs, which RESP3 nests and RESP2 leaves flat. Each starts with {@link #pair}. */
    public void pairs(long count) {
        array(isResp3() ? count : 2 * count);
    }

    public void pair() {
        if (isResp3()) {
            array(2);
        }
    }

    /** The header of a message that no request asked for. */
    public void push(long count) {
        buffer.forbidRetraction();
        out().header(sink, isResp3() ? '>' : '*', count);
    }

    /** A whole push. It goes straight to the sink, since the next write is most likely for another client. */
    public void push(EncodedPush push) {
        byte[] bytes = push.startingWith(isResp3() ? '>' : '*');
        out().commit();
        sink.write(bytes, 0, bytes.length);
    }

    /** A map's key. Returns this, for the value: {@code reply.field("id").integer(id)}. */
    public Reply field(String name) {
        bulk(name);
        return this;
    }

    private ReplyBuffer out() {
        writes++;
        return buffer;
    }

    private void absent(char resp2Marker) {
        if (isResp3()) {
            out().line(sink, NULL, 0, NULL.length);
        } else {
            out().header(sink, resp2Marker, RESP2_NULL_LENGTH);
        }
    }

    private void line(String text) {
        byte[] bytes = text.getBytes(StandardCharsets.ISO_8859_1);
        out().line(sink, bytes, 0, bytes.length);
    }
}
