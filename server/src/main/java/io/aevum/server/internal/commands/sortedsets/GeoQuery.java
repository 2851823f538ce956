package io.aevum.server.internal.commands.sortedsets;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.commands.sortedsets.GeoNumbers.Unit;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.geo.Area;
import io.aevum.server.internal.structures.geo.AreaSearch;
import io.aevum.server.internal.structures.geo.AreaSearch.Hit;
import io.aevum.server.internal.structures.geo.GeoPoint;
import io.aevum.server.internal.structures.sortedset.SortedSet;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a geo search asks for. It is read word by word, since the first faulty word decides the error. */
final class GeoQuery {
    private static final long NO_COUNT = 0;
    private static final Comparator<Hit> NEAREST_FIRST = Comparator.comparingDouble(Hit::metres);
    /** Stands for the centre of a search in a missing key, where a member's name is not checked. */
    private static final GeoPoint ANYWHERE = new GeoPoint(0, 0);

    private final Request request;
    private final SortedSet set;
    private @Nullable GeoPoint centre;
    private boolean fromMember;
    private @Nullable Area area;
    private Unit unit = Unit.M;
    private @Nullable Comparator<Hit> order;
    private long count = NO_COUNT;
    private boolean any;
    private boolean withDistance;
    private boolean withHash;
    private boolean withCoordinates;
    private @Nullable Slice destination;
    private boolean storeDistance;

    private GeoQuery(Request request, SortedSet set) {
        this.request = request;
        this.set = set;
    }

    /** Reads what follows the key of GEORADIUS or one of its kin. */
    static GeoQuery parseRadius(Request request, SortedSet set, boolean byMember, boolean mayStore) {
        GeoQuery query = new GeoQuery(request, set);
        query.readCentre(byMember);
        if (byMember && set.size() == 0) {
            // Redis checks neither the radius nor the unit then.
            request.from(request.position() + 2);
        } else {
            query.readCircle();
        }
        while (request.hasNext()) {
            if (!query.acceptReplyOption() && !(mayStore && query.acceptDestination())) {
                throw CommandException.syntax();
            }
        }
        query.checkStoring("STORE option in GEORADIUS");
        query.checkCount();
        return query;
    }

    /** Reads what follows the keys of GEOSEARCH, or with a destination, of GEOSEARCHSTORE. */
    static GeoQuery parseSearch(Request request, SortedSet set, @Nullable Slice destination) {
        GeoQuery query = new GeoQuery(request, set);
        query.destination = destination;
        while (request.hasNext()) {
            if (destination != null && request.accept("STOREDIST")) {
                query.storeDistance = true;
            } else if (!query.acceptReplyOption() && !query.acceptCentreOrArea()) {
                throw CommandException.syntax();
            }
        }
        query.checkStoring("GEOSEARCHSTORE");
        if (query.centre == null || query.area == null) {
            String choice = query.centre == null ? "FROMMEMBER or FROMLONLAT" : "BYRADIUS and BYBOX";
            throw new CommandException("ERR exactly one of " + choice + " can be specified for " + request.get(0));
        }
        query.checkCount();
        return query;
    }

    @Nullable
    Slice destination() {
        return destination;
    }

    List<Hit> run() {
        if (set.size() == 0) {
            return List.of();
        }
        List<Hit> hits = AreaSearch.find(set, centre(), Objects.requireNonNull(area), any ? count : Long.MAX_VALUE);
        if (order != null) {
            hits.sort(order);
        } else if (count != NO_COUNT && !any) {
            hits.sort(NEAREST_FIRST);
        }
        return count == NO_COUNT ? hits : hits.subList(0, (int) Math.min(count, hits.size()));
    }

    double scoreToStore(Hit hit) {
        return storeDistance ? centre().preciseMetresTo(hit.place()) / unit.metres : hit.score();
    }

    void reply(Reply reply, Hit hit) {
        if (detailCount() > 0) {
            reply.array(1 + detailCount());
        }
        reply.bulk(hit.name());
        if (withDistance) {
            GeoNumbers.replyDistance(reply, hit.metres(), unit);
        }
        if (withHash) {
            reply.integer((long) hit.score());
        }
        if (withCoordinates) {
            GeoNumbers.replyPlace(reply, hit.place());
        }
    }

    private GeoPoint centre() {
        return Objects.requireNonNull(centre);
    }

    private int detailCount() {
        return (withDistance ? 1 : 0) + (withHash ? 1 : 0) + (withCoordinates ? 1 : 0);
    }

    private boolean acceptReplyOption() {
        if (request.accept("WITHDIST")) {
            withDistance = true;
        } else if (request.accept("WITHHASH")) {
            withHash = true;
        } else if (request.accept("WITHCOORD")) {
            withCoordinates = true;
        } else if (request.accept("ANY")) {
            any = true;
        } else if (request.accept("ASC")) {
            order = NEAREST_FIRST;
        } else if (request.accept("DESC")) {
            order = NEAREST_FIRST.reversed();
        } else if (request.accept("COUNT", 1)) {
            count = request.nextLong();
            if (count <= 0) {
                throw new CommandException("ERR COUNT must be > 0");
            }
        } else {
            return false;
        }
        return true;
    }

    private boolean acceptDestination() {
        boolean distances = request.accept("STOREDIST", 1);
        if (!distances && !request.accept("STORE", 1)) {
            return false;
        }
        storeDistance = distances;
        destination = request.next();
        return true;
    }

    /** A centre or an area may be given again, but only in the same way. */
    private boolean acceptCentreOrArea() {
        if ((centre == null || fromMember) && request.accept("FROMMEMBER", 1)) {
            readCentre(true);
        } else if (!fromMember && request.accept("FROMLONLAT", 2)) {
            readCentre(false);
        } else if (!(area instanceof Area.Box) && request.accept("BYRADIUS", 2)) {
            readCircle();
        } else if (!(area instanceof Area.Circle) && request.accept("BYBOX", 3)) {
            readBox();
        } else {
            return false;
        }
        return true;
    }

    private void readCentre(boolean byMember) {
        fromMember = byMember;
        GeoPoint place = byMember ? GeoCommands.placeOf(set, request.next()) : GeoNumbers.nextPlace(request);
        if (place == null && set.size() > 0) {
            throw new CommandException("ERR could not decode requested zset member");
        }
        centre = place == null ? ANYWHERE : place;
    }

    private void readCircle() {
        double radius = Numbers.toDouble(request.next(), "ERR need numeric radius");
        if (radius < 0) {
            throw new CommandException("ERR radius cannot be negative");
        }
        unit = GeoNumbers.nextUnit(request);
        area = new Area.Circle(radius * unit.metres);
    }

    private void readBox() {
        double width = Numbers.toDouble(request.next(), "ERR need numeric width");
        double height = Numbers.toDouble(request.next(), "ERR need numeric height");
        if (width < 0 || height < 0) {
            throw new CommandException("ERR height or width cannot be negative");
        }
        unit = GeoNumbers.nextUnit(request);
        area = new Area.Box(width * unit.metres, height * unit.metres);
    }

    private void checkStoring(String subject) {
        if (destination != null && detailCount() > 0) {
            throw new CommandException(
                    "ERR " + subject + " is not compatible with WITHDIST, WITHHASH and WITHCOORD options");
        }
    }

    private void checkCount() {
        if (any && count == NO_COUNT) {
            throw new CommandException("ERR the ANY argument requires COUNT argument");
        }
    }
}
