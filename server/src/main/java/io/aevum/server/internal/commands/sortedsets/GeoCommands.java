package io.aevum.server.internal.commands.sortedsets;

import static io.aevum.server.internal.catalog.CommandFlag.DENYOOM;
import static io.aevum.server.internal.catalog.CommandFlag.READONLY;
import static io.aevum.server.internal.catalog.CommandFlag.WRITE;
import static io.aevum.server.internal.catalog.KeyFlag.ACCESS;
import static io.aevum.server.internal.catalog.KeyFlag.RO;
import static io.aevum.server.internal.catalog.KeyFlag.RW;
import static io.aevum.server.internal.catalog.KeyFlag.UPDATE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.sortedsets.GeoNumbers.Unit;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.geo.GeoPoint;
import io.aevum.server.internal.structures.sortedset.SortedSet;
import org.jspecify.annotations.Nullable;

/** Sorted sets as places on the Earth. {@link GeoSearchCommands} searches them. */
public final class GeoCommands {

    private GeoCommands() {}

    public static void register(CommandRegistry registry) {
        CommandRegistry.Family family = registry.family("geo", AclCategory.GEO);
        family.add("geoadd", -5, GeoCommands::geoadd)
                .flags(WRITE, DENYOOM)
                .key(RW, UPDATE)
                .doc(
                        "3.2.0",
                        "key [NX | XX] [CH] <longitude:float latitude:float member> ...",
                        "Adds members at places, or moves them there.");
        family.add("geodist", -4, GeoCommands::geodist)
                .flags(READONLY)
                .key(RO, ACCESS)
                .doc("3.2.0", "key member1 member2 [M | KM | FT | MI]", "Returns how far apart two members are.");
        family.add("geohash", -2, GeoCommands::geohash)
                .flags(READONLY)
                .key(RO, ACCESS)
                .doc("3.2.0", "key member ...", "Returns the places of members as standard geohashes.");
        family.add("geopos", -2, GeoCommands::geopos)
                .flags(READONLY)
                .key(RO, ACCESS)
                .doc("3.2.0", "key member ...", "Returns the longitudes and latitudes of members.");
        GeoSearchCommands.register(family);
    }

    static @Nullable GeoPoint placeOf(SortedSet set, Slice member) {
        double score = set.score(member);
        return Double.isNaN(score) ? null : GeoPoint.ofScore(score);
    }

    private static void geoadd(Client client, Request request) {
        Slice key = request.next();
        SortedSetAddition addition = SortedSetAddition.parseGeoaddOptions(request);
        int firstPlace = request.position();
        double[] scores = new double[request.remaining() / SortedSetAddition.WORDS_PER_PLACE];
        for (int i = 0; i < scores.length; i++) {
            scores[i] = (double) GeoNumbers.nextPlace(request).score();
            request.next(); // The member's name.
        }
        addition.applyAndReply(client, key, scores, request.from(firstPlace));
    }

    private static void geodist(Client client, Request request) {
        if (request.from(4).remaining() > 1) {
            throw CommandException.syntax();
        }
        Unit unit = request.hasNext() ? GeoNumbers.nextUnit(request) : Unit.M;
        SortedSet set = client.db().lookUpForReadOrEmpty(request.get(1), SortedSet.CODEC);
        GeoPoint from = placeOf(set, request.get(2));
        GeoPoint to = placeOf(set, request.get(3));
        if (from == null || to == null) {
            client.reply().nil();
        } else {
            GeoNumbers.replyDistance(client.reply(), from.metresTo(to), unit);
        }
    }

    private static void geohash(Client client, Request request) {
        SortedSet set = client.db().lookUpForReadOrEmpty(request.next(), SortedSet.CODEC);
        client.reply().array(request.remaining());
        while (request.hasNext()) {
            GeoPoint place = placeOf(set, request.next());
            client.reply().bulk(place == null ? null : place.geohash());
        }
    }

    private static void geopos(Client client, Request request) {
        SortedSet set = client.db().lookUpForReadOrEmpty(request.next(), SortedSet.CODEC);
        Reply reply = client.reply();
        reply.array(request.remaining());
        while (request.hasNext()) {
            GeoPoint place = placeOf(set, request.next());
            if (place == null) {
                reply.nilArray();
            } else {
                GeoNumbers.replyPlace(reply, place);
            }
        }
    }
}
