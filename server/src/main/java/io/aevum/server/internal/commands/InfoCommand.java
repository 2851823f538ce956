package io.aevum.server.internal.commands;

import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.clients.Category;
import io.aevum.server.internal.clients.Client;
import io.aevum.server.internal.clients.CommandTable;
import io.aevum.server.internal.clients.Flag;
import io.aevum.server.internal.protocol.Request;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;

/** INFO: chooses sections and lays them out. Whoever knows the figures supplies each section. */
public final class InfoCommand {
    private final List<Section> sections = new ArrayList<>();

    private record Section(String title, boolean byDefault, Consumer<Fields> writer) {}

    /** Where a section writes its figures. */
    public static final class Fields {
        private final StringBuilder text = new StringBuilder();

        public void add(String name, long value) {
            add(name, Long.toString(value));
        }

        /** With two decimals. */
        public void add(String name, double value) {
            add(name, String.format(Locale.ROOT, "%.2f", value));
        }

        public void add(String name, String value) {
            text.append(Text.oneLine(name).replace(':', '_'))
                    .append(':')
                    .append(Text.oneLine(value))
                    .append("\r\n");
        }
    }

    /** Adds a section that a plain INFO shows. */
    public void addSection(String title, Consumer<Fields> writer) {
        sections.add(new Section(title, true, writer));
    }

    /** Adds a section that is shown only by name, or with all the others. */
    public void addLongSection(String title, Consumer<Fields> writer) {
        sections.add(new Section(title, false, writer));
    }

    public void register(CommandTable table) {
        table.family("server", Category.DANGEROUS)
                .add("info", -1, this::info)
                .flags(Flag.LOADING, Flag.STALE)
                .tips(Tips.VARIES, Tips.TO_ALL_SHARDS, Tips.SPECIAL_RESPONSE)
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
        for (Section section : sections) {
            if (all || (defaults && section.byDefault) || wanted.contains(section.title.toLowerCase(Locale.ROOT))) {
                fields.text
                        .append(fields.text.isEmpty() ? "# " : "\r\n# ")
                        .append(section.title)
                        .append("\r\n");
                section.writer.accept(fields);
            }
        }
        client.reply().verbatim(fields.text.toString());
    }
}
