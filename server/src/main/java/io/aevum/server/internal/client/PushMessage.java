package io.aevum.server.internal.client;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.protocol.EncodedPush;
import io.aevum.server.internal.protocol.Reply;
import java.util.Arrays;

/** Something that a client is told without having asked. */
@FunctionalInterface
public interface PushMessage {
    /** Up to here, encoding a push for each receiver would cost more than copying it. */
    int MAX_ENCODED_LENGTH = 4096;

    void writeTo(Reply reply);

    /** The same in a form that may be written later, when the slices that this was made from are gone. */
    default PushMessage lasting() {
        return this;
    }

    /** A push of bulk strings. */
    static PushMessage of(Slice... words) {
        long length = 0;
        for (Slice word : words) {
            length += word.length();
        }
        if (length > MAX_ENCODED_LENGTH) {
            return ofLarge(words);
        }
        EncodedPush encoded = new EncodedPush(words);
        return reply -> reply.push(encoded);
    }

    private static PushMessage ofLarge(Slice... words) {
        return new PushMessage() {
            @Override
            public void writeTo(Reply reply) {
                reply.push(words.length);
                for (Slice word : words) {
                    reply.bulk(word);
                }
            }

            @Override
            public PushMessage lasting() {
                return of(Arrays.stream(words).map(Slice::copy).toArray(Slice[]::new));
            }
        };
    }
}
