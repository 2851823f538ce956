package io.aevum.server.internal.commands.support;

import static io.aevum.server.internal.structures.DeadlineQueue.NEVER;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.structures.hash.Hash;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * The commands that the log and the replicas get for a change to fields. They name only the fields that changed, state
 * times as Unix milliseconds, and have no conditions, so Redis and Valkey replay them alike. A change that involves no
 * time is given as HSET or HDEL, which Redis 7.0 knows too.
 */
public final class FieldReplay {
    private FieldReplay() {}

    /** Gives the fields of a hash their times, after a command that has made it without any. */
    public static void timesOf(Client client, Slice key, Hash hash) {
        Map<Long, List<Slice>> namesByTime = new TreeMap<>();
        hash.forEach(field -> {
            if (field.expireAt() != NEVER) {
                namesByTime
                        .computeIfAbsent(field.expireAt(), time -> new ArrayList<>())
                        .add(field.name());
            }
        });
        namesByTime.forEach((time, names) -> timeChange(client, key, names, time));
    }

    public static void timeChange(Client client, Slice key, List<Slice> names, long expireAt) {
        if (expireAt == NEVER) {
            replay(client, names, "HPERSIST", key, "FIELDS", names.size());
        } else {
            replay(client, names, "HPEXPIREAT", key, expireAt, "FIELDS", names.size());
        }
    }

    public static void assignment(Client client, Slice key, List<Slice> pairs, long expireAt) {
        if (expireAt == NEVER) {
            replay(client, pairs, "HSET", key);
        } else {
            replay(client, pairs, "HSETEX", key, "PXAT", expireAt, "FIELDS", pairs.size() / 2);
        }
    }

    public static void assignmentKeepingTimes(Client client, Slice key, List<Slice> pairs) {
        replay(client, pairs, "HSETEX", key, "KEEPTTL", "FIELDS", pairs.size() / 2);
    }

    public static void deletion(Client client, Slice key, List<Slice> names) {
        replay(client, names, "HDEL", key);
    }

    private static void replay(Client client, List<Slice> tail, Object... head) {
        if (client.isReplayed()) {
            client.replayAs(Stream.concat(Stream.of(head), tail.stream()).toArray());
        }
    }
}
