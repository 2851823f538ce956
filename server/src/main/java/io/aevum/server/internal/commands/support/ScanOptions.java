package io.aevum.server.internal.commands.support;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Glob;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.HashTable;
import io.aevum.server.internal.structures.Members;
import io.aevum.server.internal.structures.Type;
import io.aevum.server.internal.structures.ValueCodec;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The arguments and the reply that the SCAN family shares. */
public record ScanOptions(
        long count, @Nullable Slice pattern, @Nullable Slice type, boolean namesOnly) {
    private static final long DEFAULT_COUNT = 10;
    private static final Pattern CURSOR = Pattern.compile("[+-]?(?=\\d)0*+(\\d{0,20})");

    /** Reads a cursor as leniently as C's {@code strtoul} does. */
    public static long parseCursor(Slice argument, Reply reply) {
        if (reply.isStyle8()) {
            // Redis 8 reads a cursor as it reads half of a stream id.
            Long cursor = Decimals.parseUnsignedLeniently(argument.upToZero());
            if (cursor == null) {
                throw new CommandException("ERR invalid cursor");
            }
            return cursor;
        }
        String text = argument.upToZero();
        Matcher number = CURSOR.matcher(text);
        if (text.isEmpty()) {
            return 0;
        }
        if (number.matches()) {
            BigInteger magnitude = new BigInteger("0" + number.group(1));
            if (magnitude.bitLength() <= Long.SIZE) {
                return text.startsWith("-") ? -magnitude.longValue() : magnitude.longValue();
            }
        }
        throw new CommandException("ERR invalid cursor");
    }

    /**
     * Reads the options after the cursor.
     *
     * @param scanned the type of the collection that is scanned, or null for the keys of a database
     */
    public static ScanOptions parse(Request request, @Nullable Type scanned) {
        boolean namesOnly = false;
        long count = DEFAULT_COUNT;
        Slice pattern = null;
        Slice type = null;
        while (request.hasNext()) {
            if (request.accept("COUNT", 1)) {
                count = request.nextLong();
                if (count < 1) {
                    throw CommandException.syntax();
                }
            } else if (request.accept("MATCH", 1)) {
                pattern = request.next();
            } else if (scanned == null && request.accept("TYPE", 1)) {
                type = request.next();
            } else if (request.accept("NOVALUES")) {
                if (scanned != Type.HASH) {
                    throw new CommandException("ERR NOVALUES option can only be used in HSCAN");
                }
                namesOnly = true;
            } else if (scanned == Type.ZSET && request.accept("NOSCORES")) {
                namesOnly = true;
            } else {
                throw CommandException.syntax();
            }
        }
        return new ScanOptions(count, pattern, type, namesOnly);
    }

    /**
     * Runs HSCAN, SSCAN or ZSCAN.
     *
     * @param words gives what the reply holds for a member of a collection: its name, and then its value if it has one
     */
    public static <M, V extends Members<M>> void scan(
            Client client, Request request, ValueCodec<V> codec, BiFunction<V, M, List<Slice>> words) {
        Slice key = request.next();
        long cursor = parseCursor(request.next(), client.reply());
        V members = client.db().lookUpForRead(key, codec);
        List<Slice> found = new ArrayList<>();
        long next = HashTable.SCAN_START;
        if (members != null) {
            ScanOptions options = parse(request, codec.type());
            next = members.scan(cursor, options.count, member -> {
                List<Slice> memberWords = words.apply(members, member);
                if (options.matches(memberWords.get(0))) {
                    found.addAll(options.namesOnly ? memberWords.subList(0, 1) : memberWords);
                }
            });
        }
        reply(client.reply(), next, found);
    }

    public static void reply(Reply reply, long nextCursor, List<Slice> found) {
        reply.array(2);
        reply.bulk(nextCursor);
        reply.array(found);
    }

    public boolean matches(Slice name) {
        return pattern == null || Glob.matchesEverything(pattern) || Glob.matches(pattern, name);
    }
}
