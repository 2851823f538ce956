package io.aevum.server.differential;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Holds the table of docs/commands.md true. With {@code -Dcommands.update} it rewrites it first. */
class CommandsPageTest {
    private static final Path PAGE = Path.of("../docs/commands.md");

    @Test
    void thePageListsEveryCommand() throws IOException {
        try (TestServer aevum = TestServer.start()) {
            RespClient client = aevum.connect();
            List<String> names =
                    names(client).stream().filter(name -> !name.contains("|")).toList();

            assertRows("| group | commands |", rows(client, names));
        }
    }

    private static List<String> names(RespClient server) {
        return server.call("COMMAND", "LIST").texts();
    }

    private static String rows(RespClient server, List<String> names) {
        Map<String, Set<String>> groups = new TreeMap<>();
        for (String name : names) {
            String group =
                    server.call("COMMAND", "DOCS", name).item(1).field("group").text();
            groups.computeIfAbsent(group, any -> new TreeSet<>())
                    .add(name.replace('|', ' ').toUpperCase(Locale.ROOT));
        }
        return groups.entrySet().stream()
                .map(group -> "| " + group.getKey() + " | " + String.join(", ", group.getValue()) + " |\n")
                .collect(joining());
    }

    private static void assertRows(String header, String rows) throws IOException {
        Pattern table = Pattern.compile(Pattern.quote(header + "\n|---|---|\n") + "((?:\\|.*\n)*)");
        String page = Files.readString(PAGE).replace("\r\n", "\n");
        Matcher found = table.matcher(page);
        assertThat(found.find()).as("%s has the table %s", PAGE, header).isTrue();
        if (Boolean.getBoolean("commands.update")) {
            Files.writeString(PAGE, page.substring(0, found.start(1)) + rows + page.substring(found.end(1)));
        } else {
            assertThat(found.group(1))
                    .as("%s, which -Dcommands.update rewrites", PAGE)
                    .isEqualTo(rows);
        }
    }
}
