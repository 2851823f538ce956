package io.aevum.server.internal.commands.strings;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Xxh3;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** What SET and DELEX can ask of a string before they act: that it, or its digest, is or is not a given one. */
enum ValueCondition {
    IFEQ,
    IFNE,
    IFDEQ,
    IFDNE;

    static final String SYNTAX = "IFEQ ifeq-value | IFNE ifne-value | IFDEQ ifdeq-digest | IFDNE ifdne-digest";

    private static final ValueCondition[] ALL = values();
    private static final int DIGEST_LENGTH = 16;

    /** The condition that the word at the cursor names, if it names one and an operand follows. The cursor stays. */
    static @Nullable ValueCondition at(Request request) {
        for (ValueCondition condition : ALL) {
            if (request.remaining() > 1 && request.get(request.position()).is(condition.name())) {
                return condition;
            }
        }
        return null;
    }

    static boolean isNamedBy(Slice word) {
        return Arrays.stream(ALL).anyMatch(condition -> word.is(condition.name()));
    }

    static String digestOf(Slice value) {
        return HexFormat.of().toHexDigits(Xxh3.hash(value));
    }

    /** A missing value equals nothing. */
    boolean holds(@Nullable Slice value, Slice operand) {
        boolean equal =
                value != null && ((this == IFEQ || this == IFNE) ? value.equals(operand) : hasDigest(value, operand));
        return equal == (this == IFEQ || this == IFDEQ);
    }

    private static boolean hasDigest(Slice value, Slice digest) {
        if (digest.length() != DIGEST_LENGTH) {
            throw new CommandException("ERR must be exactly 16 hexadecimal characters");
        }
        return digest.toString().equalsIgnoreCase(digestOf(value));
    }
}
