package io.aevum.server.internal.rdb;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.rdb.encoding.CorruptDataException;
import io.aevum.server.internal.rdb.encoding.RdbInput;
import io.aevum.server.internal.structures.TestStores;
import io.aevum.server.internal.structures.ValueStore;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.time.Clock;
import java.util.List;

/**
 * A target for {@code bin/fuzz}: any bytes are refused in good order, or give values that can be dumped and restored. A
 * snapshot's checksum comes last, so a wrong one hides nothing.
 */
public final class RdbFuzzer {
    private RdbFuzzer() {}

    public static void fuzzerTestOneInput(byte[] data) throws IOException {
        Config config = new Config();
        config.apply("databases", List.of("1"));
        Keyspace keyspace = new Keyspace(config, new ServerClock(Clock.systemUTC()));
        try {
            RdbReader reader = new RdbReader(
                    new RdbInput(new ByteArrayInputStream(data), data.length),
                    config,
                    keyspace,
                    source -> {}, // Lua has a fuzzer of its own.
                    false);
            for (boolean more = true; more; ) {
                more = reader.next();
            }
        } catch (CorruptDataException | EOFException refused) {
            // What it read before that must be sound all the same.
        }
        keyspace.database(0).forEach(entry -> restore(DumpPayloads.of(entry, config), keyspace.store()));
        keyspace.flush(keyspace.databases());
        if (TestStores.blocksAfterFreeing(keyspace.store()) != 0) {
            throw new AssertionError("blocks were left behind");
        }
    }

    private static void restore(Slice payload, ValueStore store) {
        try {
            DumpPayloads.read(payload, store);
        } catch (IOException e) {
            throw new AssertionError("a value that was loaded cannot be restored", e);
        }
    }
}
