package io.aevum.server.internal.client;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.protocol.EncodedPush;
import io.aevum.server.internal.protocol.Reply;
import java.util.Arrays;

/** A message that a client gets without having sent a request for it: a published message, or an invalidation. */
@FunctionalInterface
public interface PushMessage {
    /**
     * A message up to this length is encoded once and copied to each receiver. A longer one is written to each from its
     * own bytes.
     */
    int MAX_ENCODED_LENGTH = 4096;

    void writeTo(Reply reply);

    /**
     * The same message with bytes of its own, so that it can be written after the slices it was made from have been
     * reused.
     */
    default PushMessage retained() {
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
            public PushMessage retained() {
                return of(Arrays.stream(words).map(Slice::copy).toArray(Slice[]::new));
            }
        };
    }
}
