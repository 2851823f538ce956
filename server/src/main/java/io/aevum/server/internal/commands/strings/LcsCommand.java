package io.aevum.server.internal.commands.strings;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.catalog.KeyFlag;
import io.aevum.server.internal.catalog.KeySpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Entry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.CommonSubsequence;
import io.aevum.server.internal.structures.CommonSubsequence.Run;
import io.aevum.server.internal.structures.Type;
import java.util.List;

/** LCS: what two strings have in common. */
public final class LcsCommand {
    private final Config config;

    public LcsCommand(Config config) {
        this.config = config;
    }

    public void register(CommandRegistry registry) {
        registry.family("string", AclCategory.STRING)
                .add("lcs", -3, this::lcs)
                .flags(CommandFlag.READONLY)
                .keys(KeySpec.range(1, 1, 1, KeyFlag.RO, KeyFlag.ACCESS))
                .doc(
                        "7.0.0",
                        "key1:key key2:key [LEN] [IDX] [MINMATCHLEN len:int] [WITHMATCHLEN]",
                        "Finds the longest common subsequence of two strings.");
    }

    private void lcs(Client client, Request request) {
        Slice first = stringOrEmpty(client, request.next());
        Slice second = stringOrEmpty(client, request.next());
        boolean lengthOnly = false;
        boolean indexes = false;
        boolean withLengths = false;
        long minLength = 0;
        while (request.hasNext()) {
            if (request.accept("LEN")) {
                lengthOnly = true;
            } else if (request.accept("IDX")) {
                indexes = true;
            } else if (request.accept("WITHMATCHLEN")) {
                withLengths = true;
            } else if (request.accept("MINMATCHLEN", 1)) {
                minLength = request.nextLong();
            } else {
                throw CommandException.syntax();
            }
        }
        if (lengthOnly && indexes) {
            throw new CommandException("ERR If you want both the length and indexes, please just use IDX.");
        }
        // Redis's table has four bytes to a cell. Ours is smaller, but the same bound also limits the time taken.
        if ((first.length() + 1L) * (second.length() + 1L) > config.maxStringLength() / Integer.BYTES) {
            throw new CommandException("ERR Insufficient memory, transient memory for LCS exceeds proto-max-bulk-len");
        }

        CommonSubsequence common = new CommonSubsequence(first, second);
        if (indexes) {
            replyWithRuns(client.reply(), common, minLength, withLengths);
        } else if (lengthOnly) {
            client.reply().integer(common.length());
        } else {
            client.reply().bulk(common.text());
        }
    }

    private static Slice stringOrEmpty(Client client, Slice key) {
        Entry entry = client.db().lookUpForRead(key);
        if (entry == null) {
            return new Slice();
        }
        if (entry.type() != Type.STRING) {
            throw new CommandException("ERR The specified keys must contain string values");
        }
        Slice value = entry.string();
        return value.range(0, value.length()); // A view of its own, which outlives the next look-up.
    }

    private static void replyWithRuns(Reply reply, CommonSubsequence common, long minLength, boolean withLengths) {
        List<Run> runs =
                common.runs().stream().filter(run -> run.length() >= minLength).toList();
        reply.map(2);
        reply.field("matches").array(runs.size());
        for (Run run : runs) {
            reply.array(withLengths ? 3 : 2);
            for (int start : new int[] {run.firstStart(), run.secondStart()}) {
                reply.array(2);
                reply.integer(start);
                reply.integer(start + run.length() - 1L);
            }
            if (withLengths) {
                reply.integer(run.length());
            }
        }
        reply.field("len").integer(common.length());
    }
}
