package io.aevum.server.internal.commands.admin;

import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.KeyFlag;
import io.aevum.server.internal.catalog.KeySpec;
import io.aevum.server.internal.commands.support.CommandSyntax;
import io.aevum.server.internal.protocol.Reply;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Writes a row of the command table in the shapes of COMMAND INFO and COMMAND DOCS. */
final class CommandDescriptions {
    private CommandDescriptions() {}

    static void writeInfo(Reply reply, Command command) {
        reply.array(10);
        reply.bulk(command.name());
        reply.integer(command.arity());
        writeLabels(reply, "", command.declaredFlags());
        writeKeyRange(reply, command.keySpecs());
        writeLabels(reply, "@", command.categories());
        reply.set(command.declaredTips().size());
        command.declaredTips().forEach(reply::bulk);
        reply.set(command.keySpecs().size());
        command.keySpecs().forEach(spec -> writeKeySpec(reply, spec));
        if (command.subcommands().isEmpty()) {
            reply.set(0);
        } else {
            reply.array(command.subcommands().size());
            command.subcommands().forEach(subcommand -> writeInfo(reply, subcommand));
        }
    }

    static void writeDocs(Reply reply, Collection<Command> commands) {
        reply.map(commands.size());
        for (Command command : commands) {
            Command.Manual manual = command.manual();
            boolean hasArguments = !manual.syntax().isEmpty();
            boolean hasSubcommands = !command.subcommands().isEmpty();
            reply.field(command.name()).map(3L + (hasArguments ? 1 : 0) + (hasSubcommands ? 1 : 0));
            reply.field("summary").bulk(manual.summary());
            reply.field("since").bulk(manual.since());
            reply.field("group").bulk(command.group());
            if (hasArguments) {
                CommandSyntax.write(
                        reply.field("arguments"),
                        manual.syntax(),
                        command.keySpecs().size());
            }
            if (hasSubcommands) {
                writeDocs(reply.field("subcommands"), command.subcommands());
            }
        }
    }

    static void writeKeyFlags(Reply reply, Set<KeyFlag> flags) {
        reply.set(flags.size());
        flags.forEach(flag -> reply.status(flag.label()));
    }

    private static void writeLabels(Reply reply, String prefix, Set<? extends Enum<?>> constants) {
        reply.set(constants.size());
        constants.forEach(constant -> reply.status(prefix + constant.name().toLowerCase(Locale.ROOT)));
    }

    /** The first key, last key and step that clients read before there were key specs: as much as one range can say. */
    private static void writeKeyRange(Reply reply, List<KeySpec> specs) {
        int first = 0;
        int last = 0;
        int step = 0;
        for (KeySpec spec : specs) {
            if (spec.isFixed() && (first == 0 || spec.index() == last + 1)) {
                first = first == 0 ? spec.index() : first;
                last = spec.last() < 0 ? spec.last() : spec.index() + spec.last();
                step = spec.step();
            }
        }
        reply.integer(first);
        reply.integer(last);
        reply.integer(step);
    }

    private static void writeKeySpec(Reply reply, KeySpec spec) {
        reply.map(spec.notes() == null ? 3 : 4);
        if (spec.notes() != null) {
            reply.field("notes").bulk(spec.notes());
        }
        writeKeyFlags(reply.field("flags"), spec.flags());
        if (spec.shape() == KeySpec.Shape.UNKNOWN) {
            beginStep(reply, "begin_search", "unknown", 0);
            beginStep(reply, "find_keys", "unknown", 0);
            return;
        }
        if (spec.keyword() == null) {
            beginStep(reply, "begin_search", "index", 1);
            reply.field("index").integer(spec.index());
        } else {
            beginStep(reply, "begin_search", "keyword", 2);
            reply.field("keyword").bulk(spec.keyword());
            reply.field("startfrom").integer(spec.index());
        }
        if (spec.shape() == KeySpec.Shape.RANGE) {
            beginStep(reply, "find_keys", "range", 3);
            reply.field("lastkey").integer(spec.last());
            reply.field("keystep").integer(spec.step());
            reply.field("limit").integer(spec.share());
        } else {
            beginStep(reply, "find_keys", "keynum", 3);
            reply.field("keynumidx").integer(0);
            reply.field("firstkey").integer(1);
            reply.field("keystep").integer(spec.step());
        }
    }

    private static void beginStep(Reply reply, String name, String type, int fields) {
        reply.field(name).map(2);
        reply.field("type").bulk(type);
        reply.field("spec").map(fields);
    }
}
