package io.aevum.server.internal.commands.sortedsets;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.structures.sortedset.SortedSet;
import io.aevum.server.internal.structures.sortedset.SortedSet.Member;
import java.util.List;
import java.util.function.ObjDoubleConsumer;

/** Replies with a list of a sorted set's members, with or without their scores. */
record MemberWriter(Reply reply, boolean withScores) implements ObjDoubleConsumer<Slice> {
    /** Writes the header. The writer must then be given that many members. */
    static MemberWriter begin(Reply reply, int count, boolean withScores) {
        if (withScores) {
            reply.pairs(count);
        } else {
            reply.array(count);
        }
        return new MemberWriter(reply, withScores);
    }

    static void writeAll(Reply reply, List<Member> members, boolean withScores) {
        MemberWriter writer = begin(reply, members.size(), withScores);
        members.forEach(member -> writer.accept(member.name(), member.score()));
    }

    @Override
    public void accept(Slice name, double score) {
        if (withScores) {
            reply.pair();
            reply.bulk(name);
            reply.decimal(score);
        } else {
            reply.bulk(name);
        }
    }

    /** Replies with a score, or with nil for {@link SortedSet#NO_SCORE}. */
    static void writeScore(Reply reply, double score) {
        if (Double.isNaN(score)) {
            reply.nil();
        } else {
            reply.decimal(score);
        }
    }
}
