package io.aevum.server.manual;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.aevum.server.internal.config.files.CommandLine;
import io.aevum.server.manual.Page.CodeBlock;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Follows the manual as a reader would. docs/testing.md says how to write an example that this test plays. */
class ManualTest {
    private static final Pattern LAUNCH_WITH_FLAGS = Pattern.compile("bin/aevum-server (--[^#]*)");

    /** A {@code console} block, and the settings of each server that it talks to. */
    record Example(Page page, List<List<String>> servers, List<String> lines) {
        @Override
        public String toString() {
            return page + ": " + lines.get(0);
        }
    }

    static List<Page> pages() throws IOException {
        return Page.all();
    }

    static List<Example> examples() throws IOException {
        List<Example> examples = new ArrayList<>();
        for (Page page : Page.all()) {
            List<List<String>> servers = List.of();
            for (CodeBlock block : page.codeBlocks()) {
                if (block.language().equals("console")) {
                    examples.add(new Example(page, servers.isEmpty() ? List.of(List.of()) : servers, block.lines()));
                }
                servers = serversStartedBy(block);
            }
        }
        return examples;
    }

    static List<String> launcherFlags() throws IOException {
        return Page.all().stream()
                .flatMap(page -> page.codeBlocks().stream())
                .flatMap(block -> flagsIn(block).stream())
                .toList();
    }

    @ParameterizedTest
    @MethodSource("examples")
    void aConsoleExampleShowsTheRealReplies(Example example, @TempDir Path folder) {
        try (ConsoleSession session = new ConsoleSession(folder)) {
            example.servers().forEach(session::startServer);

            assertThat(session.play(example.lines())).as("%s", example.page()).isEqualTo(example.lines());
        }
    }

    @ParameterizedTest
    @MethodSource("launcherFlags")
    void theLauncherAcceptsTheFlags(String flags, @TempDir Path folder) {
        List<String> words = new ArrayList<>(List.of(flags.split(" +")));
        if (words.contains("--dir")) { // The reader has made that folder, and this test has not.
            words.set(words.indexOf("--dir") + 1, folder.toString());
        }

        assertThatCode(() -> CommandLine.parse(words, InputStream.nullInputStream()))
                .doesNotThrowAnyException();
    }

    @ParameterizedTest
    @MethodSource("pages")
    void everyLinkLeadsToAFileAndAHeading(Page page) {
        assertThat(page.localLinks()).as("the links of %s", page).allSatisfy(link -> {
            String[] pathAndAnchor = link.split("#", 2);
            Path target = pathAndAnchor[0].isEmpty() ? page.file() : page.file().resolveSibling(pathAndAnchor[0]);
            assertThat(target).exists();
            if (pathAndAnchor.length == 2) {
                assertThat(Page.read(target).anchors()).contains(pathAndAnchor[1]);
            }
        });
    }

    /** A config file starts one server, and a shell block one for each time that it runs the launcher with flags. */
    private static List<List<String>> serversStartedBy(CodeBlock block) {
        if (block.language().equals("conf")) {
            return List.of(block.lines());
        }
        return flagsIn(block).stream()
                .map(flags -> List.of(flags.substring("--".length()).split(" +--")))
                .toList();
    }

    private static List<String> flagsIn(CodeBlock block) {
        return block.lines().stream()
                .map(LAUNCH_WITH_FLAGS::matcher)
                .filter(Matcher::find)
                .map(launch -> launch.group(1).strip())
                .toList();
    }
}
