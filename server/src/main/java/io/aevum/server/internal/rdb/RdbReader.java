package io.aevum.server.internal.rdb;

import io.aevum.server.internal.bytes.Decimals;
import io.aevum.server.internal.bytes.RandomId;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.keyspace.BulkLoad;
import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.rdb.encoding.CorruptDataException;
import io.aevum.server.internal.rdb.encoding.RdbInput;
import io.aevum.server.internal.structures.hash.Hash;
import java.io.IOException;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads an RDB file of Redis up to 8.8 or Valkey up to 9.1 into the keyspace, a step at a time. */
public final class RdbReader {
    /** The field that {@link #streamDatabase} comes from. */
    public static final String STREAM_DATABASE = "repl-stream-db";

    private static final int SLOT_INFO_LENGTHS = 3;

    /** A file is believed about the number of its keys as far as it has this many bytes for each. */
    private static final int BYTES_PER_EXPECTED_KEY = 16;
    /** How much of the file one step reads of a large value. */
    private static final int STEP_BYTES = 1024;
    /** A string this long is read in steps. No allocator keeps it in one block with its key. */
    private static final int LONG_STRING = 256 * 1024;
    /** What a reader that {@linkplain #onlyCheck only checks} keeps of one collection. */
    private static final int MAX_CHECKED_BYTES = 512 * 1024;

    private final RdbInput in;
    private final RdbDecoder decoder;
    private final ValueReader values;
    private final Config config;
    private final Keyspace keyspace;
    private final Consumer<Slice> libraries;

    private final int version;
    private final Slice key = new Slice();
    private byte[] keyBytes = {};
    private BulkLoad load;
    private long keysExpected;
    private long keysLoaded;

    /** A step that fails stops in the middle of a value, from where nothing can be read rightly. */
    private boolean failed;

    private long keysExpired;
    private boolean dropsExpired;
    private long streamDatabase;
    private String replicationId = "";
    private long replicationOffset = Decimals.INVALID;
    private boolean onlyChecks;
    private long bytesDropped;
    /** The large value that is being read. It is pinned between steps. */
    private @Nullable PartialValue partial;
    /** What is left of a long string that is being skipped. */
    private long bytesToSkip;

    // What has been said of the next key.
    private boolean expires;
    private long expireAt;
    private long idleSeconds = Database.NOT_GIVEN;
    private long frequency = Database.NOT_GIVEN;

    /** Reads the header. The source of a library of functions is good only during the call that it is given to. */
    public RdbReader(RdbInput in, Config config, Keyspace keyspace, Consumer<Slice> libraries, boolean dropsExpired)
            throws IOException {
        this.libraries = libraries;
        this.in = in;
        this.decoder = new RdbDecoder(in);
        this.config = config;
        this.keyspace = keyspace;
        this.dropsExpired = dropsExpired;
        this.load = new BulkLoad(keyspace.database(0));
        this.version = RdbFormat.versionIn(
                in.view(Math.min(in.remaining(), RdbFormat.HEADER_LENGTH)).toString());
        this.values = new ValueReader(decoder, keyspace.store(), version);
    }

    /** Whether what comes next is a snapshot, rather than commands. */
    public static boolean startsHere(RdbInput in) throws IOException {
        return RdbFormat.mayStartWith(in.peek());
    }

    public long keysLoaded() {
        return keysLoaded;
    }

    /** The database that the stream after a primary's snapshot starts in. It has not been checked. */
    public long streamDatabase() {
        return streamDatabase;
    }

    /** Where the data stands in a stream of replication, if the file says so in a way that makes sense here. */
    public Optional<ReplicationPosition> replicationPosition() {
        boolean isUsable = replicationId.matches("\\p{XDigit}{" + RandomId.LENGTH + "}")
                && replicationOffset >= 0
                && streamDatabase >= 0
                && streamDatabase < keyspace.databases().size()
                && keysExpired == 0;
        return isUsable
                ? Optional.of(new ReplicationPosition(replicationId, replicationOffset, (int) streamDatabase))
                : Optional.empty();
    }

    public long keysExpired() {
        return keysExpired;
    }

    /**
     * Call it before the first step. It then drops large values as it reads them, so that checking a file needs little memory. The keys that it
     * stores are of no use.
     */
    public void onlyCheck() {
        onlyChecks = true;
    }

    /** The heap taken by the value that it is in the middle of, and by all that {@link #onlyCheck} has had it drop. */
    public long bytesNotStored() {
        return bytesDropped + (partial == null ? 0 : partial.value().footprint());
    }

    /** Reads a small key, a little of a large one, or something else that a file has. Returns false once it has read and checked the end. */
    public boolean next() throws IOException {
        if (failed) {
            throw new IOException("an earlier part of it could not be read");
        }
        try {
            if (partial != null) {
                resume(partial);
            } else if (bytesToSkip > 0) {
                bytesToSkip -= in.view(Math.min(bytesToSkip, STEP_BYTES)).length();
            } else {
                return readNext();
            }
            return true;
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            failed = true;
            abandon();
            throw e;
        } finally {
            keyspace.store().endCommand();
        }
    }

    /** Stores the keys that it has read and not yet stored. */
    public void storeWaitingKeys() {
        load.flush();
    }

    /** Frees the keys that it has read and not yet stored. For a reader that is given up before its end. */
    public void abandon() {
        load.abandon();
        unpin();
    }

    private boolean readNext() throws IOException {
        int code = in.readByte();
        switch (code) {
            case RdbCodes.END -> {
                load.flush();
                keyspace.databases().forEach(BulkLoad::trimReservation);
                verify();
            }
            case RdbCodes.SELECT -> select(decoder.length());
            case RdbCodes.EXPIRY_MILLIS, RdbCodes.EXPIRY_SECONDS -> {
                expires = true;
                expireAt =
                        code == RdbCodes.EXPIRY_MILLIS ? decoder.millis() : in.readLittleEndian(Integer.BYTES) * 1000;
            }
            case RdbCodes.IDLE -> idleSeconds = decoder.length();
            case RdbCodes.FREQUENCY -> frequency = in.readByte();
            case RdbCodes.DATABASE_SIZE -> readSizes();
            case RdbCodes.SLOT_INFO -> skipLengths(SLOT_INFO_LENGTHS);
            case RdbCodes.AUXILIARY -> readField();
            case RdbCodes.FUNCTION_LIBRARY -> readLibrary();
            case RdbCodes.EARLY_FUNCTION ->
                throw CorruptDataException.unsupported("a function of a Redis 7.0 release candidate");
            case RdbCodes.MODULE_DATA -> throw ForeignData.moduleData(decoder);
            case RdbCodes.KEY_METADATA ->
                throw CorruptDataException.unsupported(
                        version == RdbFormat.VALKEY_80.version
                                ? "a migration of cluster slots"
                                : "a module's data about a key");
            default -> readKey(code);
        }
        return code != RdbCodes.END;
    }

    private void readKey(int code) throws IOException {
        // Reading the value may move the bytes that the key is a view of.
        Slice name = decoder.string();
        keyBytes = keyBytes.length < name.length() ? new byte[name.length()] : keyBytes;
        name.copyTo(keyBytes, 0);
        key.point(keyBytes, 0, name.length());
        ForeignData.refuseValue(decoder, code, key);
        if (code != RdbCodes.STRING) {
            readSome(values.beginCollection(code));
        } else if (in.peek() == RdbCodes.LENGTH_32_BITS) {
            readPlainString(decoder.count());
        } else {
            store(new DecodedValue(decoder.string(), null));
        }
    }

    private void readPlainString(long length) throws IOException {
        if (length < LONG_STRING || length > Settings.MAX_ARRAY_LENGTH) {
            store(new DecodedValue(in.view(length), null));
        } else if (onlyChecks) {
            bytesToSkip = length;
            bytesDropped += length;
            store(new DecodedValue(new Slice(), null));
        } else {
            readSome(new PartialString(in, keyspace.store(), (int) length));
        }
    }

    private void resume(PartialValue large) throws IOException {
        unpin();
        if (onlyChecks && large.value().footprint() > MAX_CHECKED_BYTES) {
            bytesDropped += large.value().footprint();
            large.startAfresh();
        }
        readSome(large);
    }

    /** A packed value lies in the scratch room, which ends with the step, so the step goes on until it has left that. */
    private void readSome(PartialValue value) throws IOException {
        long end = in.offset() + STEP_BYTES;
        while (!value.isComplete() && (in.offset() < end || value.value().packed() != null)) {
            value.readNext();
        }
        if (value.isComplete()) {
            store(new DecodedValue(null, value.value()));
        } else {
            partial = value;
            keyspace.store().pin(value.value());
        }
    }

    private void unpin() {
        if (partial != null) {
            keyspace.store().unpin(partial.value());
            partial = null;
        }
    }

    private void store(DecodedValue value) {
        if (dropsExpired && hasExpired(value)) {
            keysExpired++;
        } else if (!value.isEmptyCollection()) {
            load.add(
                    key,
                    value.string(),
                    value.collection(),
                    expires ? Math.max(expireAt, 0) : Database.NO_EXPIRY,
                    idleSeconds,
                    frequency);
            keysLoaded++;
        }
        expires = false;
        idleSeconds = Database.NOT_GIVEN;
        frequency = Database.NOT_GIVEN;
    }

    /** A hash with some fields left keeps its expired ones for now. Deleting them later tells the replicas too. */
    private boolean hasExpired(DecodedValue value) {
        long now = keyspace.clock().millis();
        return (expires && expireAt < now)
                || (value.collection() instanceof Hash hash
                        && hash.nextExpiry() < now
                        && hash.asOf(now).isExhausted());
    }

    private void readField() throws IOException {
        Slice name = decoder.lastingString();
        Slice value = decoder.string();
        if (name.is(STREAM_DATABASE)) {
            streamDatabase = Decimals.parse(value);
        } else if (name.is(ReplicationPosition.OFFSET_FIELD)) {
            replicationOffset = Decimals.parse(value);
        } else if (name.is(ReplicationPosition.ID_FIELD)) {
            replicationId = value.toString();
            dropsExpired = false; // The other servers have those keys too, and must be told as each is deleted.
        }
    }

    private void readLibrary() throws IOException {
        try {
            libraries.accept(decoder.string());
        } catch (CommandException e) {
            throw CorruptDataException.damaged("a library of functions does not load: " + e.reply());
        }
    }

    private void select(long index) throws CorruptDataException {
        if (index < 0 || index >= keyspace.databases().size()) {
            throw CorruptDataException.damaged("it has keys in database " + Long.toUnsignedString(index)
                    + ", but the setting 'databases' is " + keyspace.databases().size()
                    + (keyspace.databases().size() == 1 ? ", as it always is in cluster mode" : ""));
        }
        load.flush();
        load = new BulkLoad(keyspace.database((int) index));
    }

    private void readSizes() throws IOException {
        long believable = Math.min(in.remaining() / BYTES_PER_EXPECTED_KEY - keysExpected, Integer.MAX_VALUE);
        int keys = (int) Math.max(Math.min(decoder.length(), believable), 0);
        int expiringKeys = (int) Math.max(Math.min(decoder.length(), keys), 0);
        keysExpected += keys;
        if (!onlyChecks) {
            load.expect(keys, expiringKeys);
        }
    }

    private void skipLengths(int count) throws IOException {
        for (int i = 0; i < count; i++) {
            decoder.length();
        }
    }

    /** A file that was written with {@code rdbchecksum no} has zeros there. */
    private void verify() throws IOException {
        if (version >= RdbCodes.FIRST_VERSION_WITH_CHECKSUM) {
            long actual = in.checksum();
            long stated = in.readLittleEndian(Long.BYTES);
            if (stated != 0 && stated != actual && config.get(Settings.RDBCHECKSUM)) {
                throw CorruptDataException.damaged("its checksum is wrong, so it is damaged somewhere before here");
            }
        }
    }
}
