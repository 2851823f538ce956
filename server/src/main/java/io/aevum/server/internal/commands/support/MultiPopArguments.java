package io.aevum.server.internal.commands.support;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Request;
import java.util.List;

/**
 * The arguments that LMPOP, ZMPOP and their blocking forms share: {@code numkeys key... direction [COUNT count]}.
 *
 * @param keys views of the request's words
 * @param isFirst whether the direction is the first of the two words
 */
public record MultiPopArguments(List<Slice> keys, boolean isFirst, long count) {
    /** Reads from {@code numkeys}, which is at an index, to the end. A timeout before it is to be checked afterwards. */
    public static MultiPopArguments parse(Request request, int index, String first, String second) {
        long keyCount =
                Numbers.toLong(request.from(index).next(), 1, Long.MAX_VALUE, "ERR numkeys should be greater than 0");
        if (keyCount >= request.remaining()) {
            throw CommandException.syntax();
        }
        int end = request.position() + (int) keyCount;
        boolean isFirst = request.from(end).nextChoice(first, second);
        long count = request.accept("COUNT", 1)
                ? Numbers.toLong(request.next(), 1, Long.MAX_VALUE, "ERR count should be greater than 0")
                : 1;
        request.expectEnd();
        return new MultiPopArguments(request.words(index + 1, end), isFirst, count);
    }
}
