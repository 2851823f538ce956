package io.aevum.server.internal.commands.streams;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.stream.Producers;
import io.aevum.server.internal.structures.stream.Producers.Receipt;
import io.aevum.server.internal.structures.stream.StreamId;
import io.aevum.server.internal.structures.stream.StreamValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One XADD. It is propagated as a plain XADD with its id, followed by whatever else it did. */
final class AddCommand {
    private static final Slice ANY_ID = Slice.of("*");
    private static final Slice ANY_SEQUENCE = Slice.of("-*");
    private static final long MAX_ENTRY_BYTES = 1 << 30;

    private final Client client;
    private final Slice key;
    private final TrimOptions trim = new TrimOptions();
    private final Slice[] fields;
    /** Null if the server chooses the whole id. */
    private final @Nullable StreamId wanted;

    private final boolean picksSequence;
    private boolean mayCreate = true;
    private @Nullable IdempotencyOption idempotency;

    /** Reads and checks the arguments. */
    AddCommand(Client client, Request request) {
        this.client = client;
        key = request.next();
        readOptions(request);
        Slice idText = request.hasNext() ? request.next() : ANY_ID;
        picksSequence =
                idText.length() > 2 && idText.range(idText.length() - 2, 2).equals(ANY_SEQUENCE);
        wanted = idText.is("*")
                ? null
                : StreamIds.exact(picksSequence ? Slice.of(idText.range(0, idText.length() - 1) + "0") : idText);
        if (idempotency != null && wanted != null && !client.db().isReplaying()) {
            throw new CommandException("ERR syntax error, IDMP/IDMPAUTO can be used only with auto-generated IDs");
        }
        trim.check(client, false);
        fields = request.rest();
        checkEntry(picksSequence ? null : wanted, fields);
    }

    void run(Config config) {
        StreamValue stream = mayCreate
                ? client.db().lookUpForWriteOrEmpty(key, StreamValue.CODEC)
                : client.db().lookUpForWrite(key, StreamValue.CODEC);
        if (stream == null) {
            client.reply().nil();
            return;
        }
        if (idempotency == null) {
            StreamId id = chooseId(stream.lastId());
            stream.append(id, fields);
            commit(stream, id);
        } else if (!addOnce(stream, idempotency.producer(), idempotency.idFor(fields))) {
            return;
        }
        trim.apply(client, key, stream, config);
        StreamIds.write(client.reply(), stream.lastId());
    }

    private void readOptions(Request request) {
        while (request.hasNext()) {
            if (request.accept("NOMKSTREAM")) {
                mayCreate = false;
            } else if (!trim.accept(request)) {
                IdempotencyOption option = IdempotencyOption.accept(request, idempotency != null);
                if (option == null) {
                    return;
                }
                idempotency = option;
            }
        }
    }

    /** Returns false if the entry is a duplicate, in which case it has replied. */
    private boolean addOnce(StreamValue stream, Slice producer, Slice idempotentId) {
        Producers producers = stream.producers();
        StreamId original = originalIn(stream, producer, idempotentId);
        if (original != null) {
            stream.openProducers().countDuplicate();
            client.db().commit(key, stream, Event.UNHEARD);
            // This only keeps the count in step. With the old id, it cannot add an entry wherever it is replayed.
            client.replayAs("XADD", key, "IDMP", producer, idempotentId, original, "-", "-");
            StreamIds.write(client.reply(), original);
            return false;
        }
        Receipt receipt = new Receipt(producer, idempotentId, chooseId(stream.lastId()));
        ProducerCommands.addReceipt(client, stream, receipt, () -> stream.append(receipt.entryId(), fields));
        commit(stream, receipt.entryId());
        ProducerCommands.replayReceipt(client, key, stream, receipt, producers == null);
        return true;
    }

    /** A replay follows what was decided at the time: only an entry that was really added comes with a new id. */
    private @Nullable StreamId originalIn(StreamValue stream, Slice producer, Slice idempotentId) {
        if (client.db().isReplaying()) {
            StreamId id = wanted == null ? stream.lastId() : wanted;
            return id.isAfter(stream.lastId()) ? null : id;
        }
        Producers producers = stream.producers();
        return producers == null
                ? null
                : producers.find(producer, idempotentId, client.db().now());
    }

    private void commit(StreamValue stream, StreamId id) {
        client.db().commit(key, stream, Event.XADD);
        if (client.isReplayed()) {
            List<Object> words = new ArrayList<>(List.of("XADD", key, id));
            Collections.addAll(words, fields);
            client.replayAs(words.toArray());
        }
    }

    private static void checkEntry(@Nullable StreamId id, Slice[] fields) {
        if (fields.length == 0 || fields.length % 2 != 0) {
            throw CommandException.wrongArity("xadd");
        }
        if (StreamId.MIN.equals(id)) {
            throw new CommandException("ERR The ID specified in XADD must be greater than 0-0");
        }
        long bytes = 0;
        for (Slice field : fields) {
            bytes += field.length();
        }
        if (bytes > MAX_ENTRY_BYTES) {
            throw new CommandException("ERR Elements are too large to be stored");
        }
    }

    private StreamId chooseId(StreamId last) {
        StreamId next = last.next();
        if (next == null) {
            throw new CommandException("ERR The stream has exhausted the last possible ID, unable to add more items");
        }
        if (wanted == null) {
            long now = client.db().now();
            return Long.compareUnsigned(now, last.millis()) > 0 ? new StreamId(now, 0) : next;
        }
        StreamId id = picksSequence && wanted.millis() == next.millis() ? next : wanted;
        if (!id.isAfter(last)) {
            throw new CommandException(
                    "ERR The ID specified in XADD is equal or smaller than the target stream top item");
        }
        return id;
    }
}
