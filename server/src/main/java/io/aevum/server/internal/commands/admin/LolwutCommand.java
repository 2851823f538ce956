package io.aevum.server.internal.commands.admin;

import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.config.Version;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.protocol.Request;
import java.util.concurrent.ThreadLocalRandom;

/** LOLWUT: a picture and the version. The picture is Aevum's own: a cellular automaton's rule 90, from a random cell. */
public final class LolwutCommand {
    private static final int ROWS = 16;

    /** Redis has had a picture for these major versions, and gives just the version for any other. */
    private static final String VERSIONS_WITH_PICTURE = "[568]";

    private LolwutCommand() {}

    public static void register(CommandRegistry registry) {
        registry.family("server")
                .add("lolwut", -1, LolwutCommand::lolwut)
                .flags(CommandFlag.READONLY, CommandFlag.FAST)
                .doc("5.0.0", "[VERSION version:int]", "Draws a picture, and gives the version.");
    }

    private static void lolwut(Client client, Request request) {
        boolean draws = !request.accept("VERSION", 1)
                || Long.toString(request.nextLong()).matches(VERSIONS_WITH_PICTURE);
        client.reply().verbatim((draws ? picture() : "") + "Redis ver. " + Version.REDIS + "\n");
    }

    private static String picture() {
        long cells = 1L << ThreadLocalRandom.current().nextInt(Long.SIZE);
        StringBuilder text = new StringBuilder();
        for (int row = 0; row < ROWS; row++) {
            text.append(String.format("%64s", Long.toBinaryString(cells))
                            .replace('0', ' ')
                            .replace('1', '#'))
                    .append('\n');
            cells = Long.rotateLeft(cells, 1) ^ Long.rotateRight(cells, 1);
        }
        return text + "\nAevum " + Version.aevum() + ", answering as ";
    }
}
