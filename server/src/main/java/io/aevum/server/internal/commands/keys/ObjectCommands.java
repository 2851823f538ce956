package io.aevum.server.internal.commands.keys;

import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.KeyFlag.RO;

import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.commands.support.Subcommands;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Entry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import java.util.function.BiConsumer;

/** OBJECT: how a key is stored, and how much it is used. Asking counts as no use. */
public final class ObjectCommands {
    private static final String AFTER_A_SWITCH =
            " Please note that when switching between policies at runtime LRU and LFU data will take some time to adjust.";

    private ObjectCommands() {}

    public static void register(CommandRegistry registry, Config config) {
        CommandRegistry.Family object = Subcommands.declare(
                registry, "generic", "object", "2.2.3", "Inspects how keys are stored.", AclCategory.KEYSPACE);
        add(
                        object,
                        "object|encoding",
                        (reply, entry) ->
                                reply.bulk(reply.isStyle8() ? EncodingNames.ofRedis8(entry, config) : entry.encoding()))
                .doc("2.2.3", "key", "Names the form that a value is in.");
        add(object, "object|refcount", (reply, entry) -> reply.integer(1))
                .doc("2.2.3", "key", "Returns 1, since no value is shared.");
        add(object, "object|idletime", ObjectCommands::idletime)
                .doc("2.2.3", "key", "Returns the seconds since a key was used.");
        add(object, "object|freq", ObjectCommands::freq)
                .doc("4.0.0", "key", "Returns a key's logarithmic count of uses.");
    }

    private static Command add(CommandRegistry.Family family, String name, BiConsumer<Reply, Entry> answer) {
        return family.add(name, 3, (client, request) -> describe(client, request, answer))
                .flags(READONLY)
                .key(RO)
                .tips(CommandTips.VARIES);
    }

    private static void describe(Client client, Request request, BiConsumer<Reply, Entry> answer) {
        Entry entry = client.db().peek(request.get(2));
        if (entry == null) {
            client.reply().nil();
        } else {
            answer.accept(client.reply(), entry);
        }
    }

    private static void idletime(Reply reply, Entry entry) {
        reply.integer(entry.idleSeconds()
                .orElseThrow(() -> new CommandException(
                        "ERR An LFU maxmemory policy is selected, idle time not tracked." + AFTER_A_SWITCH)));
    }

    private static void freq(Reply reply, Entry entry) {
        reply.integer(entry.frequency()
                .orElseThrow(() -> new CommandException(
                        "ERR An LFU maxmemory policy is not selected, access frequency not tracked."
                                + AFTER_A_SWITCH)));
    }
}
