package io.aevum.server.manual;

import io.aevum.server.AevumServer;
import io.aevum.server.internal.config.Directive;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Stands in for a reader who starts the servers of an example and types into redis-cli. Each server listens on a free
 * port, and is known here by the port that the page gives it.
 */
final class ConsoleSession implements AutoCloseable {
    private static final Pattern PROMPT = Pattern.compile("127\\.0\\.0\\.1:(\\d+)> (.*)");
    private static final String DEFAULT_PORT = "6379";

    private final Path folder;
    private final Map<String, AevumServer> servers = new HashMap<>();
    private final Map<String, RespClient> clients = new HashMap<>();

    ConsoleSession(Path folder) {
        this.folder = folder;
    }

    /** Starts a server with settings of the form {@code name value}. A primary must start before its replica. */
    void startServer(List<String> settings) {
        AevumServer.Builder builder = AevumServer.builder().port(0).set("dir", folder.toString());
        String portOnPage = DEFAULT_PORT;
        for (String setting : settings) {
            String[] nameAndValue = setting.split(" ", 2);
            String value = nameAndValue[1];
            switch (nameAndValue[0]) {
                case "port" -> portOnPage = value;
                case "replicaof" -> builder.set("replicaof", "127.0.0.1 " + realPort(value.split(" ", 2)[1]));
                default -> builder.set(nameAndValue[0], value);
            }
        }
        servers.put(portOnPage, builder.start());
    }

    /** Sends the commands after the example's prompts, and returns what the reader's terminal would then show. */
    List<String> play(List<String> example) {
        List<String> terminal = new ArrayList<>();
        for (String line : example) {
            Matcher prompt = PROMPT.matcher(line);
            if (prompt.matches()) {
                RespClient client =
                        clients.computeIfAbsent(prompt.group(1), port -> RespClient.connect(realPort(port)));
                terminal.add(line);
                terminal.addAll(asRedisCliPrints(client.call(words(prompt.group(2)))));
            }
        }
        return terminal;
    }

    @Override
    public void close() {
        clients.values().forEach(RespClient::close);
        servers.values().forEach(AevumServer::close);
    }

    private int realPort(String portOnPage) {
        return Objects.requireNonNull(servers.get(portOnPage), "the example starts no server on " + portOnPage)
                .port();
    }

    /** Splits a command by the quoting rules of a config file, which redis-cli shares. */
    private static Object[] words(String command) {
        Directive parsed = Objects.requireNonNull(Directive.parse(command));
        List<String> words = new ArrayList<>(parsed.words());
        words.add(0, parsed.name());
        return words.toArray();
    }

    private static List<String> asRedisCliPrints(Resp reply) {
        return switch (reply.type()) {
            case SIMPLE -> List.of(reply.text());
            case BULK -> List.of(Resp.quote(reply.raw()));
            case INTEGER -> List.of("(integer) " + reply.integer());
            case ERROR -> List.of("(error) " + reply.error());
            case NIL, NIL_ARRAY -> List.of("(nil)");
            case ARRAY -> reply.items().isEmpty() ? List.of("(empty array)") : numbered(reply.items());
            default -> throw new AssertionError("not a reply of RESP2: " + reply);
        };
    }

    private static List<String> numbered(List<Resp> items) {
        String numberFormat = "%" + Integer.toString(items.size()).length() + "s) ";
        List<String> lines = new ArrayList<>();
        for (int i = 0; i < items.size(); i++) {
            String margin = String.format(numberFormat, i + 1);
            for (String line : asRedisCliPrints(items.get(i))) {
                lines.add(margin + line);
                margin = " ".repeat(margin.length());
            }
        }
        return lines;
    }
}
