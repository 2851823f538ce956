package io.aevum.server.internal.rdb;

import static io.aevum.server.internal.structures.DeadlineQueue.NEVER;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.rdb.encoding.CorruptDataException;
import io.aevum.server.internal.structures.hash.Hash;
import java.io.IOException;
import java.util.List;

/**
 * The layouts of a hash with expiring fields. Redis and Valkey added them separately, and gave code 22 different ones.
 *
 * <pre>
 * Redis 24:   | earliest time (8) | count | for each field: time - earliest + 1, or 0 | name | value |
 * Redis 25:   | earliest time (8) | a listpack of, for each field: name | value | time, or 0 |
 * Valkey 22:  | count | for each field: name | value | time (8), or -1 |
 * </pre>
 *
 * Redis's 22 and 23, from the release candidates of 7.4, are 24 and 25 with whole times and no earliest time.
 */
final class ExpiringHashes {
    /** Makes the times of a layout without an earliest time come out whole. */
    static final long NO_EARLIEST_TIME = 1;

    private static final long REDIS_NO_TIME = 0;
    private static final long VALKEY_NO_TIME = -1;
    private static final int ITEMS_PER_FIELD = 3;

    private ExpiringHashes() {}

    static int codeIn(RdbFormat format) {
        return format == RdbFormat.VALKEY_80 ? RdbCodes.VALKEY_EXPIRING_HASH : RdbCodes.EXPIRING_HASH;
    }

    static void describe(ValueOutput out, Hash hash) {
        long earliest = hash.nextExpiry();
        out.fixed(encoder -> {
            if (encoder.format() != RdbFormat.VALKEY_80) {
                encoder.millis(earliest);
            }
            encoder.length(hash.size());
        });
        out.members(hash, (encoder, field) -> writeField(encoder, field, earliest));
    }

    private static void writeField(RdbEncoder encoder, Hash.Field field, long earliest) {
        boolean isValkey = encoder.format() == RdbFormat.VALKEY_80;
        if (!isValkey) {
            encoder.length(field.expireAt() == NEVER ? REDIS_NO_TIME : field.expireAt() - earliest + 1);
        }
        encoder.string(field.name());
        encoder.string(field.value());
        if (isValkey) {
            encoder.millis(field.expireAt() == NEVER ? VALKEY_NO_TIME : field.expireAt());
        }
    }

    static void readValkeyField(RdbDecoder decoder, Hash hash) throws IOException {
        Slice name = decoder.lastingString();
        Slice value = decoder.lastingString();
        long time = decoder.millis();
        add(hash, name, value, time == VALKEY_NO_TIME ? NEVER : checked(time));
    }

    static void readRedisField(RdbDecoder decoder, Hash hash, long earliest) throws IOException {
        long time = decoder.length();
        long expireAt = time == REDIS_NO_TIME ? NEVER : checked(earliest + time - 1);
        add(hash, decoder.lastingString(), decoder.string(), expireAt);
    }

    static void addTriples(Hash hash, List<Slice> items) throws CorruptDataException {
        if (items.size() % ITEMS_PER_FIELD != 0) {
            throw CorruptDataException.damaged("a packed hash with expiry times has items left over");
        }
        // A field goes in front of those with the same time, so the fields that expire are added backwards.
        int expiringEnd = 0;
        while (expiringEnd < items.size() && Decimals.parse(items.get(expiringEnd + 2)) != REDIS_NO_TIME) {
            expiringEnd += ITEMS_PER_FIELD;
        }
        for (int done = 0; done < items.size(); done += ITEMS_PER_FIELD) {
            int i = done < expiringEnd ? expiringEnd - ITEMS_PER_FIELD - done : done;
            long time = Decimals.parse(items.get(i + 2));
            add(hash, items.get(i), items.get(i + 1), time == REDIS_NO_TIME ? NEVER : checked(time));
        }
    }

    private static void add(Hash hash, Slice name, Slice value, long expireAt) throws CorruptDataException {
        hash.allowExpiry();
        if (!hash.put(name, value, expireAt)) {
            throw CorruptDataException.damaged("a hash has the same field twice");
        }
    }

    private static long checked(long time) throws CorruptDataException {
        if (time < 0) {
            throw CorruptDataException.damaged("a field's expiry time is not a time");
        }
        return Hash.storableTime(time);
    }
}
