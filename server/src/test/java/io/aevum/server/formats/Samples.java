package io.aevum.server.formats;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.differential.Call;
import io.aevum.server.testing.Resp;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.RunningServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;

/** Every type, packed and not, with elements on both sides of each width that the formats have. */
final class Samples {
    private static final String DEADLINE = "4102444800123";
    private static final int MANY = 700;
    private static final List<String> SCORES =
            List.of("0", "-1", "0.1", "inf", "-inf", "1e300", "4.9e-324", "9007199254740993", "-2.5");

    private final List<Call> calls = new ArrayList<>();
    private final String prefix;

    private Samples(String prefix) {
        this.prefix = prefix;
    }

    /** Leaves its keys in databases 0 and 9. */
    static void fill(RunningServer server, String prefix) {
        Samples samples = new Samples(prefix);
        samples.collections("numbers", numbers());
        samples.collections("short", List.of("", "a", "007", "-0", "1.5", "\0\u00ff\r\n", "12"));
        samples.collections("long", texts());
        samples.collections(
                "many", new Random(1).longs(MANY).mapToObj(Long::toString).toList());
        samples.streams();
        samples.calls.add(Call.of("SELECT", "9"));
        samples.add("PFADD", "sparse", "a", "b");
        samples.add("GEOADD", "places", "13.4", "52.5", "Berlin");
        samples.add("SETBIT", "bits", "100000", "1");
        samples.add("SET", "", "expires", "PXAT", DEADLINE);
        try (RespClient client = RespClient.connect(server.port())) {
            assertThat(Call.pipeline(client, samples.calls)).noneMatch(reply -> reply.type() == Resp.Type.ERROR);
        }
    }

    private static List<String> numbers() {
        List<String> numbers = new ArrayList<>();
        for (int bits : new int[] {6, 7, 12, 15, 23, 31, 63}) {
            long edge = 1L << bits;
            List.of(edge - 1, edge, -edge, -edge - 1).forEach(number -> numbers.add(number.toString()));
        }
        return numbers.stream().distinct().toList();
    }

    private static List<String> texts() {
        Random random = new Random(2);
        List<String> texts = new ArrayList<>();
        for (int length : new int[] {20, 21, 63, 64, 125, 126, 4095, 4096, 16_377, 16_378, 16_379, 16_384, 70_000}) {
            texts.add("x".repeat(length));
            texts.add(random.ints(length, 0, 256).mapToObj(Character::toString).collect(Collectors.joining()));
        }
        return texts;
    }

    private void collections(String name, List<String> elements) {
        for (int i = 0; i < elements.size(); i++) {
            String element = elements.get(i);
            add("SET", "string:" + name + i % 40, element);
            add("RPUSH", "list:" + name, element);
            add("SADD", "set:" + name, element);
            add("HSET", "hash:" + name, element, elements.get(elements.size() - 1 - i));
            add("ZADD", "zset:" + name, SCORES.get(i % SCORES.size()), element);
            add("XADD", "stream:" + name, (1 + i / 3) + "-" + i % 3, i % 5 == 0 ? element : "field", element);
        }
        if (!name.equals("long")) {
            for (String type : List.of("list:", "set:", "hash:", "zset:", "stream:")) {
                add("PEXPIREAT", type + name, DEADLINE);
            }
        }
    }

    private void streams() {
        String key = prefix + "stream:many";
        for (String group : List.of("readers", "idle")) {
            calls.add(Call.of("XGROUP", "CREATE", key, group, "0"));
        }
        calls.add(Call.of("XREADGROUP", "GROUP", "readers", "ann", "COUNT", "150", "STREAMS", key, ">"));
        calls.add(Call.of("XREADGROUP", "GROUP", "readers", "bob", "COUNT", "5", "STREAMS", key, ">"));
        calls.add(Call.of("XGROUP", "CREATECONSUMER", key, "readers", "nothing pending"));
        add("XACK", "stream:many", "readers", "1-1", "2-0");
        add("XCLAIM", "stream:many", "readers", "bob", "0", "3-0", "RETRYCOUNT", "7");
        add("XDEL", "stream:many", "1-1", "100-0");
        calls.add(Call.of("XGROUP", "CREATE", prefix + "never filled", "group", "$", "MKSTREAM"));
        add("XADD", "stream:long", "MAXLEN", "~", "20", "LIMIT", "3", "900-1", "a", "b");
        add("XADD", "emptied", "MAXLEN", "0", "5-5", "a", "b");
        add("XADD", "far apart", "1-18446744073709551615", "a", "b");
        add("XADD", "far apart", "18446744073709551615-0", "a", "b", "a", "c");
    }

    private void add(String command, String key, String... arguments) {
        List<String> words = new ArrayList<>(List.of(command, prefix + key));
        words.addAll(List.of(arguments));
        calls.add(new Call(words));
    }
}
