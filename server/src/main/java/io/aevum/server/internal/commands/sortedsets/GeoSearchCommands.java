package io.aevum.server.internal.commands.sortedsets;

import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.OW;
import static io.aevum.server.internal.catalog.KeyFlag.RO;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.KeySpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Event;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.geo.AreaSearch.Hit;
import io.aevum.server.internal.structures.sortedset.SortedSet;
import java.util.List;

/** Searches for the members that lie in a circle or a box. */
final class GeoSearchCommands {
    private static final String UNIT = " <M | KM | FT | MI>";
    private static final String AROUND_POINT = "key longitude:float latitude:float radius:float" + UNIT;
    private static final String AROUND_MEMBER = "key member radius:float" + UNIT;
    private static final String CENTRE_AND_AREA = " <FROMMEMBER member | FROMLONLAT longitude:float latitude:float>"
            + " <BYRADIUS radius:float" + UNIT + " | BYBOX width:float height:float" + UNIT + ">";
    private static final String DETAILS = " [WITHCOORD] [WITHDIST] [WITHHASH]";
    private static final String CHOICE = " [COUNT count:int [ANY]] [ASC | DESC]";
    private static final String STORING = " [STORE key] [STOREDIST key]";

    private GeoSearchCommands() {}

    static void register(CommandRegistry.Family family) {
        storing(family.add("georadius", -6, (client, request) -> radius(client, request, false, true)), 6)
                .doc("3.2.0", AROUND_POINT + DETAILS + CHOICE + STORING, "Finds or stores the members near a point.");
        storing(family.add("georadiusbymember", -5, (client, request) -> radius(client, request, true, true)), 5)
                .doc("3.2.0", AROUND_MEMBER + DETAILS + CHOICE + STORING, "Finds or stores the members near a member.");
        family.add("georadius_ro", -6, (client, request) -> radius(client, request, false, false))
                .flags(READONLY)
                .key(RO, ACCESS)
                .doc("3.2.10", AROUND_POINT + DETAILS + CHOICE, "Finds the members near a point.");
        family.add("georadiusbymember_ro", -5, (client, request) -> radius(client, request, true, false))
                .flags(READONLY)
                .key(RO, ACCESS)
                .doc("3.2.10", AROUND_MEMBER + DETAILS + CHOICE, "Finds the members near a member.");
        family.add("geosearch", -7, GeoSearchCommands::geosearch)
                .flags(READONLY)
                .key(RO, ACCESS)
                .doc("6.2.0", "key" + CENTRE_AND_AREA + CHOICE + DETAILS, "Finds the members in a circle or a box.");
        family.add("geosearchstore", -8, GeoSearchCommands::geosearchstore)
                .flags(WRITE, DENYOOM)
                .keys(KeySpec.at(1, OW, UPDATE), KeySpec.at(2, RO, ACCESS))
                .doc(
                        "6.2.0",
                        "destination:key source:key" + CENTRE_AND_AREA + CHOICE + " [STOREDIST]",
                        "Stores the members that lie in a circle or a box.");
    }

    /** A key spec sees only a keyword's first use, but the last one is written to, and access rules must cover it. */
    private static Command storing(Command command, int firstOption) {
        KeySpec source = KeySpec.at(1, RO, ACCESS);
        KeySpec store = KeySpec.after("STORE", firstOption, OW, UPDATE);
        KeySpec storeDistance = KeySpec.after("STOREDIST", firstOption, OW, UPDATE);
        return command.flags(WRITE, DENYOOM).keys(source, store, storeDistance).keysFoundBy((request, visitor) -> {
            visitor.visit(1, source.flags());
            for (String keyword : List.of("STORE", "STOREDIST")) {
                for (int i = firstOption; i + 1 < request.count(); i += namesDestination(request.get(i)) ? 2 : 1) {
                    if (request.get(i).is(keyword)) {
                        visitor.visit(i + 1, store.flags());
                    }
                }
            }
            return true;
        });
    }

    private static boolean namesDestination(Slice option) {
        return option.is("STORE") || option.is("STOREDIST");
    }

    private static void radius(Client client, Request request, boolean byMember, boolean mayStore) {
        answer(client, GeoQuery.parseRadius(request, read(client, request), byMember, mayStore), Event.GEORADIUSSTORE);
    }

    private static void geosearch(Client client, Request request) {
        reply(client, GeoQuery.parseSearch(request, read(client, request), null));
    }

    private static void geosearchstore(Client client, Request request) {
        Slice destination = request.next();
        answer(client, GeoQuery.parseSearch(request, read(client, request), destination), Event.GEOSEARCHSTORE);
    }

    private static SortedSet read(Client client, Request request) {
        return client.db().lookUpForReadOrEmpty(request.next(), SortedSet.CODEC);
    }

    private static void answer(Client client, GeoQuery query, Event storeEvent) {
        Slice destination = query.destination();
        if (destination == null) {
            reply(client, query);
            return;
        }
        SortedSet result = client.db().empty(SortedSet.CODEC);
        query.run().forEach(hit -> result.put(hit.name(), query.scoreToStore(hit)));
        client.db().store(destination, result, storeEvent);
        client.reply().integer(result.size());
    }

    private static void reply(Client client, GeoQuery query) {
        List<Hit> hits = query.run();
        client.reply().array(hits.size());
        hits.forEach(hit -> query.reply(client.reply(), hit));
    }
}
