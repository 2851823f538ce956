package io.aevum.server.internal.commands.admin;

import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.protocol.Request;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;

/** INFO: chooses sections and lays them out. Whoever knows the figures supplies each section. */
public final class InfoCommand {
    private static final List<String> TITLES = List.of(
            "Server",
            "Clients",
            "Memory",
            "Persistence",
            "Stats",
            "Replication",
            "CPU",
            "JVM",
            "Hotkeys",
            "Modules",
            "Commandstats",
            "Errorstats",
            "Latencystats",
            "Cluster",
            "Keyspace");
    /** These are shown only by name, or with all the others. */
    private static final Set<String> LONG_SECTIONS = Set.of("Commandstats", "Latencystats", "Hotkeys");

    private final List<Part> parts = new ArrayList<>();

    private record Part(String title, Consumer<Fields> writer) {}

    /** Where a section writes its figures. */
    public static final class Fields {
        private static final String UNITS = "KMGTP";

        private final StringBuilder text = new StringBuilder();

        public void add(String name, long value) {
            add(name, Long.toString(value));
        }

        public void add(String name, boolean value) {
            add(name, value ? 1 : 0);
        }

        /** With two decimals. */
        public void add(String name, double value) {
            add(name, String.format(Locale.ROOT, "%.2f", value));
        }

        /** Adds a size, and the same again for people to read: {@code name_human:1.50M}. */
        public void addBytes(String name, long bytes) {
            int power = (Long.SIZE - 1 - Long.numberOfLeadingZeros(Math.max(bytes, 1))) / 10;
            double scaled = bytes / Math.pow(1024, power);
            boolean plain = power == 0 || power > UNITS.length();
            add(name, bytes);
            add(
                    name + "_human",
                    plain ? bytes + "B" : String.format(Locale.ROOT, "%.2f%c", scaled, UNITS.charAt(power - 1)));
        }

        public void add(String name, String value) {
            text.append(Text.oneLine(name).replace(':', '_'))
                    .append(':')
                    .append(Text.oneLine(value))
                    .append("\r\n");
        }
    }

    /** Adds figures to the end of a section. */
    public void addFields(String title, Consumer<Fields> writer) {
        if (!TITLES.contains(title)) {
            throw new IllegalArgumentException("INFO has no section named " + title);
        }
        parts.add(new Part(title, writer));
    }

    public void register(CommandRegistry registry) {
        registry.family("server", AclCategory.DANGEROUS)
                .add("info", -1, this::info)
                .flags(CommandFlag.LOADING, CommandFlag.STALE)
                .tips(CommandTips.VARIES, CommandTips.TO_ALL_SHARDS, CommandTips.SPECIAL_RESPONSE)
                .doc("1.0.0", "[section ...]", "Reports the server's state and statistics.");
    }

    private void info(Client client, Request request) {
        Set<String> wanted = new HashSet<>();
        while (request.hasNext()) {
            wanted.add(request.next().toString().toLowerCase(Locale.ROOT));
        }
        boolean all = wanted.contains("all") || wanted.contains("everything");
        boolean defaults = wanted.isEmpty() || wanted.contains("default");
        Fields fields = new Fields();
        for (String title : TITLES) {
            if (all
                    || (defaults && !LONG_SECTIONS.contains(title))
                    || wanted.contains(title.toLowerCase(Locale.ROOT))) {
                fields.text
                        .append(fields.text.isEmpty() ? "# " : "\r\n# ")
                        .append(title)
                        .append("\r\n");
                parts.stream().filter(part -> part.title.equals(title)).forEach(part -> part.writer.accept(fields));
            }
        }
        client.reply().verbatim(fields.text.toString());
    }
}
