package io.aevum.server.internal.keyspace;

import java.util.Locale;

/** What happened to a key, under the names of Redis's keyspace events. */
public enum Event {
    DEL('g'),
    EXPIRE('g'),
    PERSIST('g'),
    RENAME_FROM('g'),
    RENAME_TO('g'),
    MOVE_FROM('g'),
    MOVE_TO('g'),
    COPY_TO('g'),
    RESTORE('g'),

    SET('$'),
    SETRANGE('$'),
    APPEND('$'),
    INCRBY('$'),
    INCRBYFLOAT('$'),
    SETBIT('$'),
    PFADD('$'),
    /** PFCOUNT has stored its result in the value. */
    COUNT_CACHED(Event.UNPUBLISHED),

    LPUSH('l'),
    RPUSH('l'),
    LPOP('l'),
    RPOP('l'),
    LINSERT('l'),
    LSET('l'),
    LREM('l'),
    LTRIM('l'),
    SORTSTORE('l'),

    HSET('h'),
    HINCRBY('h'),
    HINCRBYFLOAT('h'),
    HDEL('h'),
    HEXPIRE('h'),
    HPERSIST('h'),

    SADD('s'),
    SREM('s'),
    SPOP('s'),
    SINTERSTORE('s'),
    SUNIONSTORE('s'),
    SDIFFSTORE('s'),

    ZADD('z'),
    ZINCR('z'),
    ZREM('z'),
    ZPOPMIN('z'),
    ZPOPMAX('z'),
    ZREMRANGEBYRANK('z'),
    ZREMRANGEBYSCORE('z'),
    ZREMRANGEBYLEX('z'),
    ZRANGESTORE('z'),
    ZINTERSTORE('z'),
    ZUNIONSTORE('z'),
    ZDIFFSTORE('z'),
    GEORADIUSSTORE('z'),
    GEOSEARCHSTORE('z'),

    XADD('t'),
    XTRIM('t'),
    XDEL('t'),
    XSETID('t', Reach.BOOKKEEPING),
    XGROUP_CREATE('t', Reach.BOOKKEEPING),
    /** Published as {@link #XGROUP_CREATE} is, but it has made the key too. */
    XGROUP_CREATE_MKSTREAM('t'),
    XGROUP_SETID('t', Reach.BOOKKEEPING),
    XGROUP_DESTROY('t', Reach.BOOKKEEPING),
    XGROUP_CREATECONSUMER('t', Reach.BOOKKEEPING),
    XGROUP_DELCONSUMER('t', Reach.BOOKKEEPING),
    /** A change that is stored and logged, but that Redis tells no client of, such as a consumer group's progress. */
    UNHEARD(Event.UNPUBLISHED, Reach.BOOKKEEPING),

    /** Like {@link #UNHEARD}, but a consumer that waits for an entry to claim may find one now. */
    CLAIMABLE(Event.UNPUBLISHED, Reach.BOOKKEEPING),

    EXPIRED('x', Reach.HOUSEKEEPING),
    HEXPIRED('h', Reach.HOUSEKEEPING),
    /** A hash has gone with its last field. Published as {@link #DEL} is, but it is no command's doing. */
    LAST_FIELD_EXPIRED('g', Reach.HOUSEKEEPING),
    EVICTED('e', Reach.HOUSEKEEPING),
    /** Comes before the event of the command that made the key. */
    NEW('n', Reach.NONE),
    /** A whole new value has taken the place of the key's old one. */
    OVERWRITTEN('o', Reach.NONE),
    /** Follows {@link #OVERWRITTEN} if the two values are of different types. */
    TYPE_CHANGED('c', Reach.NONE),
    KEYMISS('m', Reach.NONE);

    /** The class of an event that is never published. */
    public static final char UNPUBLISHED = '\0';

    /** What an event means for the data. */
    private enum Reach {
        /** A command changed the value. */
        VALUE,
        /** A command changed what is stored beside the value, which neither WATCH nor a client's cache cares about. */
        BOOKKEEPING,
        /** The server removed the key, or fields of it, by itself. */
        HOUSEKEEPING,
        /** It is only news. */
        NONE
    }

    private final char notificationClass;
    private final Reach reach;
    private final String label = name().toLowerCase(Locale.ROOT)
            .replace("xgroup_", "xgroup-")
            .replace("_mkstream", "")
            .replace("last_field_expired", "del");

    Event(char notificationClass) {
        this(notificationClass, Reach.VALUE);
    }

    Event(char notificationClass, Reach reach) {
        this.notificationClass = notificationClass;
        this.reach = reach;
    }

    /** Its letter in {@code notify-keyspace-events}. */
    public char notificationClass() {
        return notificationClass;
    }

    public String label() {
        return label;
    }

    /** Whether what a client has read of the key may be out of date now. */
    public boolean invalidates() {
        return reach == Reach.VALUE || reach == Reach.HOUSEKEEPING;
    }

    /** Whether it is a command's doing. */
    public boolean isWrite() {
        return reach == Reach.VALUE || reach == Reach.BOOKKEEPING;
    }

    /** Whether the key or a field may have an expiry time that it did not have under that name before. */
    boolean mayBringDeadline() {
        return this == EXPIRE || this == HEXPIRE || this == RENAME_TO || this == MOVE_TO || this == COPY_TO;
    }
}
