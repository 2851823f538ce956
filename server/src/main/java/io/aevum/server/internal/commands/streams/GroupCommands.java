package io.aevum.server.internal.commands.streams;

import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.DELETE;
import static io.aevum.server.internal.catalog.KeyFlag.INSERT;
import static io.aevum.server.internal.catalog.KeyFlag.RW;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;

import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.Subcommands;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.stream.ConsumerGroup;
import io.aevum.server.internal.structures.stream.ConsumerGroup.Member;
import io.aevum.server.internal.structures.stream.StreamId;
import io.aevum.server.internal.structures.stream.StreamValue;

/** XGROUP: making and removing consumer groups and their consumers. */
final class GroupCommands {
    private static final int FIRST_OPTION = 5;

    private GroupCommands() {}

    private record Options(boolean makesStream, long entriesRead) {
        static Options parse(Request request, boolean mayMakeStream) {
            boolean makesStream = false;
            long entriesRead = StreamValue.UNKNOWN;
            request.from(FIRST_OPTION);
            while (request.hasNext()) {
                if (mayMakeStream && request.accept("MKSTREAM")) {
                    makesStream = true;
                } else if (!request.accept("ENTRIESREAD", 1)) {
                    throw Subcommands.misuse(request);
                } else {
                    entriesRead = request.nextLong();
                    if (entriesRead < StreamValue.UNKNOWN) {
                        throw new CommandException("ERR value for ENTRIESREAD must be positive or -1");
                    }
                }
            }
            return new Options(makesStream, entriesRead);
        }

        /** No more than were ever added. That count is negative if XSETID has made it wrap around. */
        long entriesReadOf(StreamValue stream) {
            return stream.entriesAdded() < 0 ? entriesRead : Math.min(entriesRead, stream.entriesAdded());
        }
    }

    static void register(CommandRegistry registry) {
        CommandRegistry.Family family = Subcommands.declare(
                registry, "stream", "xgroup", "5.0.0", "Manages consumer groups.", AclCategory.STREAM);
        family.add("xgroup|create", -5, GroupCommands::create)
                .flags(WRITE, DENYOOM)
                .key(RW, INSERT)
                .doc("5.0.0", "key group <id | $> [MKSTREAM] [ENTRIESREAD entries-read:int]", "Makes a group.");
        family.add("xgroup|setid", -5, GroupCommands::setid)
                .flags(WRITE)
                .key(RW, UPDATE)
                .doc("5.0.0", "key group <id | $> [ENTRIESREAD entries-read:int]", "Sets how far a group has read.");
        family.add("xgroup|destroy", 4, GroupCommands::destroy)
                .flags(WRITE)
                .key(RW, DELETE)
                .doc("5.0.0", "key group", "Removes a group.");
        family.add("xgroup|createconsumer", 5, GroupCommands::createConsumer)
                .flags(WRITE, DENYOOM)
                .key(RW, INSERT)
                .doc("6.2.0", "key group consumer", "Adds a consumer.");
        family.add("xgroup|delconsumer", 5, GroupCommands::deleteConsumer)
                .flags(WRITE)
                .key(RW, DELETE)
                .doc("5.0.0", "key group consumer", "Removes a consumer, and counts what it had pending.");
    }

    /** The group that a subcommand names after its key. */
    static ConsumerGroup groupOf(StreamValue stream, Request request) {
        ConsumerGroup group = stream.group(request.get(3));
        if (group == null) {
            throw new CommandException(
                    "NOGROUP No such consumer group '" + request.get(3).upToZero() + "' for key name '"
                            + request.get(2).upToZero() + "'");
        }
        return group;
    }

    private static StreamValue open(Client client, Request request) {
        StreamValue stream = client.db().lookUpForWrite(request.get(2), StreamValue.CODEC);
        if (stream == null) {
            throw new CommandException(
                    "ERR The XGROUP subcommand requires the key to exist. Note that for CREATE you may want to use the MKSTREAM option to create an empty stream automatically.");
        }
        return stream;
    }

    private static void create(Client client, Request request) {
        Options options = Options.parse(request, true);
        StreamValue stream = options.makesStream
                ? client.db().lookUpForWriteOrEmpty(request.get(2), StreamValue.CODEC)
                : open(client, request);
        if (request.count() > FIRST_OPTION + 3) {
            throw Subcommands.misuse(request);
        }
        StreamId id = request.get(4).is("$") ? stream.lastId() : StreamIds.exact(request.get(4));
        if (stream.group(request.get(3)) != null) {
            throw new CommandException("BUSYGROUP Consumer Group name already exists");
        }
        long read = options.entriesReadOf(stream);
        stream.addGroup(request.get(3), id, read);
        Event event = client.db().contains(request.get(2)) ? Event.XGROUP_CREATE : Event.XGROUP_CREATE_MKSTREAM;
        client.db().commit(request.get(2), stream, event);
        if (read != options.entriesRead) {
            client.replayAs("XGROUP", "CREATE", request.get(2), request.get(3), id, "MKSTREAM", "ENTRIESREAD", read);
        }
        client.reply().ok();
    }

    private static void setid(Client client, Request request) {
        Options options = Options.parse(request, false);
        StreamValue stream = open(client, request);
        ConsumerGroup group = groupOf(stream, request);
        if (request.count() > FIRST_OPTION + 2) {
            throw Subcommands.misuse(request);
        }
        StreamId id = request.get(4).is("$") ? stream.lastId() : StreamIds.orExtreme(request.get(4), 0);
        long read = client.db().isReplaying() && couldComeFromReading(stream, group, id, options.entriesRead)
                ? options.entriesRead
                : options.entriesReadOf(stream);
        group.setPosition(id, read);
        client.db().commit(request.get(2), stream, Event.XGROUP_SETID);
        if (read != options.entriesRead) {
            client.replayAs("XGROUP", "SETID", request.get(2), request.get(3), id, "ENTRIESREAD", read);
        }
        client.reply().ok();
    }

    /**
     * ENTRIESREAD is cut down to the number of entries ever added. But reading is propagated as SETID too, and takes a
     * count that was given too high past that number. Such a count must be replayed as it is.
     */
    private static boolean couldComeFromReading(StreamValue stream, ConsumerGroup group, StreamId id, long read) {
        return id.isAfter(group.lastDelivered())
                && group.entriesRead() != StreamValue.UNKNOWN
                && read - group.entriesRead() <= stream.length();
    }

    private static void destroy(Client client, Request request) {
        StreamValue stream = open(client, request);
        boolean removed = stream.removeGroup(request.get(3));
        if (removed) {
            client.db().commit(request.get(2), stream, Event.XGROUP_DESTROY);
        }
        client.reply().integer(removed);
    }

    private static void createConsumer(Client client, Request request) {
        boolean isNew = groupOf(open(client, request), request).member(request.get(4)) == null;
        if (isNew) {
            ConsumerGroupEditor.require(client, request.get(2), request.get(3), "")
                    .see(request.get(4));
        }
        client.reply().integer(isNew);
    }

    private static void deleteConsumer(Client client, Request request) {
        StreamValue stream = open(client, request);
        ConsumerGroup group = groupOf(stream, request);
        Member member = group.member(request.get(4));
        int pending = member == null ? 0 : member.pending().size();
        if (member != null) {
            group.remove(member);
            client.db().commit(request.get(2), stream, Event.XGROUP_DELCONSUMER);
        }
        client.reply().integer(pending);
    }
}
