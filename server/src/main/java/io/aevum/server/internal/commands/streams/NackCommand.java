package io.aevum.server.internal.commands.streams;

import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.RW;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.stream.ConsumerGroup.Delivery;
import io.aevum.server.internal.structures.stream.StreamId;
import java.util.Arrays;
import java.util.List;

/** XNACK: a consumer releases pending entries, which any other may then claim without waiting. */
final class NackCommand {
    private static final long NOT_GIVEN = -1;

    /** What becomes of an entry's count of deliveries. */
    private enum Mode {
        /** The last delivery does not count. */
        SILENT,
        FAIL,
        /** The count becomes the largest there is, which marks the entry as one that can never be handled. */
        FATAL;

        static Mode of(Slice word) {
            return Arrays.stream(values())
                    .filter(mode -> word.is(mode.name()))
                    .findFirst()
                    .orElseThrow(() -> new CommandException("ERR mode must be SILENT, FAIL, or FATAL"));
        }

        long countAfter(long count) {
            return switch (this) {
                case SILENT -> Math.max(count - 1, 0);
                case FAIL -> count;
                case FATAL -> Long.MAX_VALUE;
            };
        }
    }

    private record Options(List<StreamId> ids, long count, boolean force) {
        static Options parse(Request request) {
            List<Slice> ids = null;
            long count = NOT_GIVEN;
            boolean force = false;
            while (request.hasNext()) {
                if (request.accept("IDS", 1)) {
                    ids = StreamIds.nextCounted(
                            request,
                            Integer.MAX_VALUE,
                            "ERR numids must be a positive integer",
                            "ERR number of IDs doesn't match numids");
                } else if (request.accept("FORCE")) {
                    force = true;
                } else if (request.accept("RETRYCOUNT", 1)) {
                    count = request.nextLong();
                    if (count < 0) {
                        throw new CommandException("ERR Invalid RETRYCOUNT value, must be >= 0");
                    }
                } else {
                    throw new CommandException(
                            "ERR Unrecognized XNACK option '" + request.next().upToZero() + "'");
                }
            }
            if (ids == null) {
                throw new CommandException("ERR syntax error, expected IDS keyword");
            }
            return new Options(ids.stream().map(StreamIds::exact).toList(), count, force);
        }
    }

    private NackCommand() {}

    static void register(CommandRegistry.Family family) {
        family.add("xnack", -7, NackCommand::xnack)
                .flags(WRITE, FAST)
                .key(RW, UPDATE)
                .doc(
                        "8.8.0",
                        "key group <SILENT | FAIL | FATAL> <IDS numids:int id ...> [RETRYCOUNT count:int] [FORCE]",
                        "Releases pending entries for any consumer to claim.");
    }

    private static void xnack(Client client, Request request) {
        ConsumerGroupEditor open = ConsumerGroupEditor.require(client, request.next(), request.next(), "");
        Mode mode = Mode.of(request.next());
        Options options = Options.parse(request);
        int released = 0;
        for (StreamId id : options.ids) {
            Delivery earlier = open.group.pending().get(id);
            if (earlier != null || (options.force && open.stream.get(id) != null)) {
                long count = options.count != NOT_GIVEN
                        ? options.count
                        : mode.countAfter(earlier == null ? 0 : earlier.count());
                released += open.deliver(Delivery.released(id, count)) ? 1 : 0;
            }
        }
        open.commit(Event.CLAIMABLE);
        client.reply().integer(released);
    }
}
