package io.aevum.server.internal.commands.streams;

import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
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
import io.aevum.server.internal.structures.stream.Producers;
import io.aevum.server.internal.structures.stream.Producers.Limits;
import io.aevum.server.internal.structures.stream.Producers.Receipt;
import io.aevum.server.internal.structures.stream.StreamId;
import io.aevum.server.internal.structures.stream.StreamValue;

/** XCFGSET and XIDMPRECORD, which change what a stream remembers for idempotent XADD. */
final class ProducerCommands {
    private static final int NOT_GIVEN = 0;

    /** More than one, so that expired receipts go faster than new ones come. */
    private static final int EXPIRED_PER_RECEIPT = 16;

    private ProducerCommands() {}

    static void register(CommandRegistry.Family family) {
        family.add("xcfgset", -2, ProducerCommands::xcfgset)
                .flags(WRITE, FAST)
                .key(RW, UPDATE)
                .doc(
                        "8.6.0",
                        "key [IDMP-DURATION idmp-duration:int] [IDMP-MAXSIZE idmp-maxsize:int]",
                        "Sets for how long, and how many, idempotent ids are remembered.");
        family.add("xidmprecord", 5, ProducerCommands::xidmprecord)
                .flags(WRITE, DENYOOM, FAST)
                .key(RW, UPDATE)
                .doc("8.6.2", "key pid iid stream-id", "Gives an existing entry an idempotent id.");
    }

    /** Stores a receipt together with another change, or neither. */
    static void addReceipt(Client client, StreamValue stream, Receipt receipt, Runnable otherChange) {
        stream.addReceipt(receipt, otherChange).removeExpired(client.db().now(), EXPIRED_PER_RECEIPT);
    }

    /** A stream's first receipt fixes its limits, which a replica must not take from settings of its own. */
    static void replayReceipt(Client client, Slice key, StreamValue stream, Receipt receipt, boolean isFirst) {
        if (isFirst) {
            replayLimits(client, key, stream.producerLimits());
        }
        client.replayAs("XIDMPRECORD", key, receipt.producer(), receipt.idempotentId(), receipt.entryId());
    }

    private static void xcfgset(Client client, Request request) {
        Slice key = request.next();
        StreamValue stream = existing(client, key);
        int seconds = NOT_GIVEN;
        int perProducer = NOT_GIVEN;
        while (request.hasNext()) {
            if (request.accept("IDMP-DURATION", 1)) {
                seconds = nextLimit(request, seconds, "IDMP-DURATION", Limits.MAX_SECONDS, "seconds");
            } else if (request.accept("IDMP-MAXSIZE", 1)) {
                perProducer = nextLimit(request, perProducer, "IDMP-MAXSIZE", Limits.MAX_PER_PRODUCER, "entries");
            } else {
                throw CommandException.syntax();
            }
        }
        if (seconds == NOT_GIVEN && perProducer == NOT_GIVEN) {
            throw new CommandException("ERR At least one parameter must be specified");
        }
        Limits old = stream.producerLimits();
        Limits limits = new Limits(
                seconds == NOT_GIVEN ? old.seconds() : seconds,
                perProducer == NOT_GIVEN ? old.perProducer() : perProducer);
        stream.openProducers().setLimits(limits);
        client.db().commit(key, stream, Event.UNHEARD);
        replayLimits(client, key, limits);
        client.reply().ok();
    }

    private static int nextLimit(Request request, int earlier, String option, int max, String unit) {
        if (earlier != NOT_GIVEN) {
            throw new CommandException("ERR " + option + " specified multiple times");
        }
        long limit = request.nextLong();
        if (limit < 1 || limit > max) {
            throw new CommandException("ERR " + option + " must be between 1 and " + max + " " + unit);
        }
        return (int) limit;
    }

    private static void replayLimits(Client client, Slice key, Limits limits) {
        client.replayAs("XCFGSET", key, "IDMP-DURATION", limits.seconds(), "IDMP-MAXSIZE", limits.perProducer());
    }

    private static void xidmprecord(Client client, Request request) {
        Slice key = request.next();
        Receipt receipt = new Receipt(request.next(), request.next(), StreamIds.exact(request.next()));
        if (receipt.producer().isEmpty() || receipt.idempotentId().isEmpty()) {
            throw new CommandException(
                    "ERR " + (receipt.producer().isEmpty() ? "producer" : "idempotent") + " ID must be non-empty");
        }
        StreamValue stream = existing(client, key);
        if (stream.get(receipt.entryId()) == null) {
            throw new CommandException("ERR No such message in stream");
        }
        Producers producers = stream.producers();
        // In a replay, an earlier receipt had expired by the clock that counts, whatever this one says.
        StreamId earlier = producers == null || client.db().isReplaying()
                ? null
                : producers.find(
                        receipt.producer(), receipt.idempotentId(), client.db().now());
        if (earlier == null) {
            addReceipt(client, stream, receipt, () -> {});
            client.db().commit(key, stream, Event.UNHEARD);
            replayReceipt(client, key, stream, receipt, producers == null);
        } else if (!earlier.equals(receipt.entryId())) {
            throw new CommandException("ERR IID already exists for this producer with a different stream ID");
        }
        client.reply().ok();
    }

    private static StreamValue existing(Client client, Slice key) {
        StreamValue stream = client.db().lookUpForWrite(key, StreamValue.CODEC);
        if (stream == null) {
            throw CommandException.noSuchKey();
        }
        return stream;
    }
}
