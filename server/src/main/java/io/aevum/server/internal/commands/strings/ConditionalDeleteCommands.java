package io.aevum.server.internal.commands.strings;

import static io.aevum.server.internal.catalog.CommandFlag.FAST;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.DELETE;
import static io.aevum.server.internal.catalog.KeyFlag.RM;
import static io.aevum.server.internal.catalog.KeyFlag.RW;
import static io.aevum.server.internal.catalog.KeyFlag.VARIABLE_FLAGS;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.KeyFinder;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Entry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.Type;
import java.util.EnumSet;

/** Redis's DELEX and Valkey's DELIFEQ. Both are propagated as DEL, which every replica understands. */
final class ConditionalDeleteCommands {
    private ConditionalDeleteCommands() {}

    static void register(CommandRegistry.Family family) {
        family.add("delex", -2, ConditionalDeleteCommands::delex)
                .flags(WRITE, FAST)
                .key(RW, DELETE, VARIABLE_FLAGS)
                .keysFoundBy(ConditionalDeleteCommands::findKeyOfDelex)
                .doc("8.4.0", "key [" + ValueCondition.SYNTAX + "]", "Deletes a key if its value meets a condition.");
        family.add("delifeq", 3, ConditionalDeleteCommands::delifeq)
                .flags(WRITE, FAST)
                .key(RM, DELETE)
                .doc("9.0.0", "key value", "Deletes a string if it has a given value.");
    }

    private static void delex(Client client, Request request) {
        if (request.count() != 2 && request.count() != 4) {
            throw CommandException.wrongArity("delex");
        }
        Slice key = request.next();
        Entry entry = client.db().lookUpForWrite(key);
        deleteIf(client, key, entry != null && (!request.hasNext() || meetsCondition(entry, request)));
    }

    private static boolean meetsCondition(Entry entry, Request request) {
        if (entry.type() != Type.STRING) {
            throw new CommandException("ERR Key should be of string type if conditions are specified");
        }
        ValueCondition condition = ValueCondition.at(request);
        if (condition == null) {
            throw new CommandException("ERR Invalid condition. Use IFEQ, IFNE, IFDEQ, or IFDNE");
        }
        return condition.holds(entry.string(), request.get(3));
    }

    private static boolean findKeyOfDelex(Request request, KeyFinder.Visitor visitor) {
        boolean compares = request.words(2, request.count()).stream().anyMatch(ValueCondition::isNamedBy);
        visitor.visit(1, EnumSet.of(compares ? RW : RM, DELETE));
        return true;
    }

    private static void delifeq(Client client, Request request) {
        Slice key = request.get(1);
        deleteIf(client, key, ValueCondition.IFEQ.holds(client.db().lookUpStringForWrite(key), request.get(2)));
    }

    private static void deleteIf(Client client, Slice key, boolean holds) {
        if (holds) {
            client.db().delete(key);
            client.replayAs("DEL", key);
        }
        client.reply().integer(holds);
    }
}
