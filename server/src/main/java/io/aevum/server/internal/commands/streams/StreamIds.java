package io.aevum.server.internal.commands.streams;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.stream.StreamId;
import io.aevum.server.internal.structures.stream.StreamValue.Item;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the ways in which commands write an id, and replies with ids and entries. */
final class StreamIds {
    private static final int MAX_LENGTH = 127;

    private StreamIds() {}

    /** A real id, whose sequence number is 0 if it is left out. */
    static StreamId exact(Slice text) {
        return require(tryExact(text, 0));
    }

    /** Like {@link #exact}, or {@code -} or {@code +} for the least and greatest. */
    static StreamId orExtreme(Slice text, long defaultSequence) {
        return text.is("-") ? StreamId.MIN : text.is("+") ? StreamId.MAX : require(tryExact(text, defaultSequence));
    }

    /** The first id of a range, which a leading parenthesis excludes. */
    static StreamId start(Slice text) {
        return isExcluded(text)
                ? bound(require(tryExact(text.range(1, text.length() - 1), 0)).next(), "start")
                : orExtreme(text, 0);
    }

    /** The last id of a range. */
    static StreamId end(Slice text) {
        return isExcluded(text)
                ? bound(
                        require(tryExact(text.range(1, text.length() - 1), StreamId.LARGEST))
                                .previous(),
                        "end")
                : orExtreme(text, StreamId.LARGEST);
    }

    /** Those from the request's cursor on, all read before any is acted on. */
    static List<StreamId> rest(Request request) {
        return request.words(request.position(), request.count()).stream()
                .map(StreamIds::exact)
                .toList();
    }

    /** The words of a list of ids that starts with their number. The cursor ends after them. */
    static List<Slice> nextCounted(Request request, long maxCount, String badCountError, String tooFewError) {
        long count = Numbers.toLong(request.next(), 1, maxCount, badCountError);
        if (count > request.remaining()) {
            throw new CommandException(tooFewError);
        }
        int start = request.position();
        return request.from(start + (int) count).words(start, start + (int) count);
    }

    static @Nullable StreamId tryExact(Slice slice, long defaultSequence) {
        String text = slice.length() > MAX_LENGTH ? "" : slice.excerpt(MAX_LENGTH);
        int dash = text.indexOf('-');
        Long millis = Decimals.parseUnsignedLeniently(dash < 0 ? text : text.substring(0, dash));
        Long sequence =
                dash < 0 ? Long.valueOf(defaultSequence) : Decimals.parseUnsignedLeniently(text.substring(dash + 1));
        return millis == null || sequence == null ? null : new StreamId(millis, sequence);
    }

    static void write(Reply reply, StreamId id) {
        reply.bulk(id.toSlice());
    }

    static void write(Reply reply, Item item) {
        reply.array(2);
        write(reply, item.id());
        if (item.fields().isEmpty()) {
            reply.nilArray();
        } else {
            reply.array(item.fields());
        }
    }

    static void write(Reply reply, List<Item> items) {
        reply.array(items.size());
        items.forEach(item -> write(reply, item));
    }

    private static boolean isExcluded(Slice text) {
        return text.length() > 1 && text.byteAt(0) == '(';
    }

    private static StreamId bound(@Nullable StreamId id, String which) {
        if (id == null) {
            throw new CommandException("ERR invalid " + which + " ID for the interval");
        }
        return id;
    }

    private static StreamId require(@Nullable StreamId id) {
        if (id == null) {
            throw new CommandException("ERR Invalid stream ID specified as stream command argument");
        }
        return id;
    }
}
