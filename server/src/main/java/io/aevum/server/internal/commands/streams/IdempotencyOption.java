package io.aevum.server.internal.commands.streams;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * XADD's IDMP or IDMPAUTO.
 *
 * @param givenId null for IDMPAUTO, whose idempotent id comes from the entry's content
 */
record IdempotencyOption(Slice producer, @Nullable Slice givenId) {
    static final String SYNTAX = "[IDMPAUTO pid | <IDMP pid iid>]";

    private static final int CONTENT_ID_BYTES = 16;

    /** Reads the option at the request's cursor, if it is one of the two. */
    static @Nullable IdempotencyOption accept(Request request, boolean hasOneAlready) {
        boolean automatic = request.accept("IDMPAUTO", 1);
        if (!automatic && !request.accept("IDMP", 2)) {
            return null;
        }
        if (hasOneAlready) {
            throw new CommandException("ERR syntax error, IDMP/IDMPAUTO specified multiple times");
        }
        Slice producer = nextName(request, automatic ? "IDMPAUTO" : "IDMP", "producer");
        return new IdempotencyOption(producer, automatic ? null : nextName(request, "IDMP", "idempotent"));
    }

    Slice idFor(Slice[] fields) {
        return givenId != null ? givenId : digestOf(fields);
    }

    private static Slice nextName(Request request, String option, String kind) {
        Slice name = request.next();
        if (name.isEmpty()) {
            throw new CommandException("ERR syntax error, " + option + " requires a non-empty " + kind + " ID");
        }
        return name;
    }

    /** The same for the same pairs in any order. Files hold these digests, so the method must never change. */
    private static Slice digestOf(Slice[] fields) {
        MessageDigest digest = newDigest();
        IntStream.range(0, fields.length / 2)
                .mapToObj(pair -> List.of(fields[2 * pair], fields[2 * pair + 1]))
                .sorted(Comparator.<List<Slice>, Slice>comparing(pair -> pair.get(0))
                        .thenComparing(pair -> pair.get(1)))
                .flatMap(List::stream)
                .forEachOrdered(word -> {
                    digest.update(ByteBuffer.allocate(Integer.BYTES)
                            .putInt(word.length())
                            .array());
                    digest.update(word.array(), word.offset(), word.length());
                });
        return Slice.of(digest.digest(), 0, CONTENT_ID_BYTES);
    }

    private static MessageDigest newDigest() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java platform has SHA-256", e);
        }
    }
}
