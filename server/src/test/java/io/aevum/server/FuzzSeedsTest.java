package io.aevum.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.aevum.server.internal.config.files.ConfigFuzzer;
import io.aevum.server.internal.lua.compiler.CompilerFuzzer;
import io.aevum.server.internal.persistence.AofFuzzer;
import io.aevum.server.internal.protocol.RequestParserFuzzer;
import io.aevum.server.internal.rdb.RdbFuzzer;
import java.io.File;
import java.nio.file.Files;
import org.assertj.core.api.ThrowingConsumer;
import org.junit.jupiter.api.Test;

/** Runs the fuzzers' own checks on their seeds, among which is each input that they have found to fail. */
class FuzzSeedsTest {
    @Test
    void requestsParseAlikeWholeAndInPieces() {
        replay("resp", RequestParserFuzzer::fuzzerTestOneInput);
    }

    @Test
    void configsAreRefusedOrSurviveARewrite() {
        replay("config", ConfigFuzzer::fuzzerTestOneInput);
    }

    @Test
    void snapshotsAreRefusedOrGiveSoundValues() {
        replay("rdb", RdbFuzzer::fuzzerTestOneInput);
    }

    @Test
    void logsRunOnlyWholeUnits() {
        replay("aof", AofFuzzer::fuzzerTestOneInput);
    }

    @Test
    void luaChunksAreRefusedOrRunInGoodOrder() {
        replay("lua", CompilerFuzzer::fuzzerTestOneInput);
    }

    private static void replay(String folder, ThrowingConsumer<byte[]> target) {
        assertThat(new File("src/test/resources/fuzz", folder).listFiles())
                .isNotEmpty()
                .allSatisfy(seed -> assertThatCode(() -> target.accept(Files.readAllBytes(seed.toPath())))
                        .doesNotThrowAnyException());
    }
}
