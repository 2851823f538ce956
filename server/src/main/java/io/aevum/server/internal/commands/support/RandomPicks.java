package io.aevum.server.internal.commands.support;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.Members;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * What HRANDFIELD, SRANDMEMBER and ZRANDMEMBER ask for.
 *
 * @param count that many distinct members, or if negative, that many with repeats
 * @param withValues whether each comes with its value or score
 */
public record RandomPicks(long count, boolean withValues) {
    /** Repeats cost nothing to ask for, and each one holds up the loop. */
    private static final long MAX_REPEATED_PICKS = 1 << 24;
    /** If one in this many members is wanted, or more, one walk over it beats picking and picking again. */
    private static final int WALK_SHARE = 3;

    public static RandomPicks parse(Request request) {
        return new RandomPicks(Numbers.toLong(request.next(), -Long.MAX_VALUE, Long.MAX_VALUE), false);
    }

    /** Reads a count and an optional keyword such as WITHVALUES. */
    public static RandomPicks parse(Request request, String withValuesKeyword) {
        long count = parse(request).count;
        boolean withValues = request.accept(withValuesKeyword);
        request.expectEnd();
        if (withValues && Math.abs(count) > Long.MAX_VALUE / 2) {
            throw new CommandException("ERR value is out of range");
        }
        return new RandomPicks(count, withValues);
    }

    /** Up to {@code count} different members. Asked for all, it gives them in the collection's order. */
    static <M> Collection<M> distinct(Members<M> members, long count) {
        if (count >= members.size() / WALK_SHARE) {
            List<M> all = listOf(members);
            if (count < all.size()) {
                Collections.shuffle(all, ThreadLocalRandom.current());
            }
            return all.subList(0, (int) Math.min(count, all.size()));
        }
        Set<M> picked = new LinkedHashSet<>();
        while (picked.size() < count) {
            picked.add(members.random());
        }
        return picked;
    }

    public <M> void reply(Client client, Members<M> members, Function<M, Slice> name, BiConsumer<Reply, M> value) {
        Reply reply = client.reply();
        Consumer<M> writer = member -> {
            if (withValues) {
                reply.pair();
            }
            reply.bulk(name.apply(member));
            if (withValues) {
                value.accept(reply, member);
            }
        };
        if (count >= 0 || members.size() == 0) {
            Collection<M> picked = distinct(members, Math.max(count, 0));
            header(reply, picked.size());
            picked.forEach(writer);
            return;
        }
        if (-count > MAX_REPEATED_PICKS) {
            throw new CommandException(
                    "ERR value is out of range, at most " + MAX_REPEATED_PICKS + " picks may repeat");
        }
        header(reply, -count);
        List<M> all = -count >= members.size() / WALK_SHARE ? listOf(members) : List.of();
        for (long i = count; i < 0 && client.connection().isOpen(); i++) {
            writer.accept(
                    all.isEmpty()
                            ? members.random()
                            : all.get(ThreadLocalRandom.current().nextInt(all.size())));
        }
    }

    private void header(Reply reply, long picks) {
        if (withValues) {
            reply.pairs(picks);
        } else {
            reply.array(picks);
        }
    }

    private static <M> List<M> listOf(Members<M> members) {
        List<M> all = new ArrayList<>(members.size());
        members.forEach(all::add);
        return all;
    }
}
