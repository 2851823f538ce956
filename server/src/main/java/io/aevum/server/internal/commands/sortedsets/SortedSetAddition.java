package io.aevum.server.internal.commands.sortedsets;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.keyspace.AtomicChange;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.sortedset.SortedSet;

/** One ZADD, ZINCRBY or GEOADD: its options, and the change that it makes once its scores have been read. */
final class SortedSetAddition {
    /** GEOADD gives a longitude, a latitude and a name for each member. */
    static final int WORDS_PER_PLACE = 3;

    private static final int WORDS_PER_SCORED_MEMBER = 2;

    private final int wordsPerMember;
    private boolean onlyNew;
    private boolean onlyExisting;
    private boolean onlyGreater;
    private boolean onlyLess;
    private boolean countChanged;
    private boolean increment;

    private SortedSetAddition(int wordsPerMember) {
        this.wordsPerMember = wordsPerMember;
    }

    /** Reads and checks ZADD's options, and leaves the cursor at the first score. */
    static SortedSetAddition parseZaddOptions(Request request, boolean alwaysIncrement) {
        SortedSetAddition addition = new SortedSetAddition(WORDS_PER_SCORED_MEMBER);
        addition.increment = alwaysIncrement;
        addition.parseOptions(request, true);
        if (addition.onlyNew && addition.onlyExisting) {
            throw new CommandException("ERR XX and NX options at the same time are not compatible");
        }
        if ((addition.onlyNew && (addition.onlyGreater || addition.onlyLess))
                || (addition.onlyGreater && addition.onlyLess)) {
            throw new CommandException("ERR GT, LT, and/or NX options at the same time are not compatible");
        }
        if (addition.increment && request.remaining() > WORDS_PER_SCORED_MEMBER) {
            throw new CommandException("ERR INCR option supports a single increment-element pair");
        }
        return addition;
    }

    /** Reads and checks GEOADD's options, and leaves the cursor at the first longitude. */
    static SortedSetAddition parseGeoaddOptions(Request request) {
        SortedSetAddition addition = new SortedSetAddition(WORDS_PER_PLACE);
        addition.parseOptions(request, false);
        if (addition.onlyNew && addition.onlyExisting) {
            throw CommandException.syntax();
        }
        return addition;
    }

    /**
     * Gives each member its score, as far as the options allow, and replies.
     *
     * @param members has its cursor at the first member's words, the last of which is that member's name
     */
    void applyAndReply(Client client, Slice key, double[] scores, Request members) {
        SortedSet set = client.db().lookUpForWriteOrEmpty(key, SortedSet.CODEC);
        int added = 0;
        int changed = 0;
        double score = SortedSet.NO_SCORE;
        try (AtomicChange change = client.db().beginAtomicChangeIf(scores.length > 1)) {
            for (int i = 0; i < scores.length; i++) {
                Slice name = members.get(members.position() + (i + 1) * wordsPerMember - 1);
                double current = set.score(name);
                score = newScore(current, scores[i]);
                if (!Double.isNaN(score) && score != current) {
                    added += set.put(name, score) ? 1 : 0;
                    changed++;
                }
            }
            change.complete();
        }
        if (changed > 0) {
            client.db().commit(key, set, increment ? Event.ZINCR : Event.ZADD);
        }
        if (increment) {
            MemberWriter.writeScore(client.reply(), score);
        } else {
            client.reply().integer(countChanged ? changed : added);
        }
    }

    private void parseOptions(Request request, boolean isZadd) {
        while (true) {
            if (request.accept("NX")) {
                onlyNew = true;
            } else if (request.accept("XX")) {
                onlyExisting = true;
            } else if (request.accept("CH")) {
                countChanged = true;
            } else if (isZadd && request.accept("GT")) {
                onlyGreater = true;
            } else if (isZadd && request.accept("LT")) {
                onlyLess = true;
            } else if (isZadd && request.accept("INCR")) {
                increment = true;
            } else {
                break;
            }
        }
        if (!request.hasNext() || request.remaining() % wordsPerMember != 0) {
            throw CommandException.syntax();
        }
    }

    /** The score that a member is to have, or {@link SortedSet#NO_SCORE} if it is to be left alone. */
    private double newScore(double current, double given) {
        if (Double.isNaN(current)) {
            return onlyExisting ? SortedSet.NO_SCORE : given;
        }
        if (onlyNew) {
            return SortedSet.NO_SCORE;
        }
        double score = increment ? current + given : given;
        if (Double.isNaN(score)) {
            throw new CommandException("ERR resulting score is not a number (NaN)");
        }
        return (onlyGreater && score <= current) || (onlyLess && score >= current) ? SortedSet.NO_SCORE : score;
    }
}
