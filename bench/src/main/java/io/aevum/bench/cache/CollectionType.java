package io.aevum.bench.cache;

import io.aevum.bench.generator.Batch;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The types of collection, and how to make a large one of each. Members and values have 16 bytes. */
enum CollectionType {
    HASH("hash", "HSET", 2, "HLEN"),
    SET("set", "SADD", 1, "SCARD"),
    ZSET("sorted set", "ZADD", 2, "ZCARD"),
    LIST("list", "RPUSH", 1, "LLEN"),
    STREAM("stream", "XADD", 3, "XLEN");

    /** The key of the collection. */
    static final String KEY = "collection";

    private static final int VALUE_BYTES = 16;
    private static final int ELEMENTS_PER_COMMAND = 20;

    /** Multiplying by a large prime scatters the scores, so that neighbours are not stored one after another. */
    private static final long SCATTER = 2_654_435_761L;

    private static final long SCORES = 1_000_000_000;

    private final String title;
    private final String addCommand;
    private final int wordsPerElement;
    private final String lengthCommand;

    CollectionType(String title, String addCommand, int wordsPerElement, String lengthCommand) {
        this.title = title;
        this.addCommand = addCommand;
        this.wordsPerElement = wordsPerElement;
        this.lengthCommand = lengthCommand;
    }

    /** The type that {@code --type} names. */
    static CollectionType chosen(Setup setup) {
        List<String> names = Arrays.stream(values())
                .map(type -> type.name().toLowerCase(Locale.ROOT))
                .toList();
        setup.options().choices("--type", names);
        return valueOf(setup.options().text("--type").toUpperCase(Locale.ROOT));
    }

    String title() {
        return title;
    }

    void store(ServerProcess server, long elements) throws IOException {
        int perCommand = this == STREAM ? 1 : ELEMENTS_PER_COMMAND;
        Setup.load(server, (elements + perCommand - 1) / perCommand, (batch, number) -> {
            long first = number * perCommand;
            int count = (int) Math.min(perCommand, elements - first);
            batch.command(addCommand, 1 + count * wordsPerElement).word(KEY);
            for (int i = 0; i < count; i++) {
                addElement(batch, first + i);
            }
        });
        expectLength(server, elements);
    }

    void expectLength(ServerProcess server, long elements) throws IOException {
        Setup.expect(server, elements, lengthCommand, KEY);
    }

    /** Adds the arguments that stand for one element. */
    void addElement(Batch batch, long number) {
        switch (this) {
            case HASH -> batch.numbered("fld:", number).value(VALUE_BYTES);
            case SET, LIST -> batch.numbered("mem:", number);
            case ZSET -> batch.number(number * SCATTER % SCORES).numbered("mem:", number);
            case STREAM -> batch.word("*").word("field").value(VALUE_BYTES);
        }
    }
}
