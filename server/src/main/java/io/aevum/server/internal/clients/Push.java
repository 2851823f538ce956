package io.aevum.server.internal.clients;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.protocol.Reply;
import java.util.Arrays;

/** Something that a client is told without having asked. */
@FunctionalInterface
interface Push {
    void writeTo(Reply reply);

    /** The same in a form that may be written later, when the slices that this was made from are gone. */
    default Push lasting() {
        return this;
    }

    /** A push of bulk strings. */
    static Push of(Slice... words) {
        return new Push() {
            @Override
            public void writeTo(Reply reply) {
                reply.push(words.length);
                for (Slice word : words) {
                    reply.bulk(word);
                }
            }

            @Override
            public Push lasting() {
                return of(Arrays.stream(words).map(Slice::copy).toArray(Slice[]::new));
            }
        };
    }
}
