package io.aevum.server.internal.commands.sortedsets;

import io.aevum.server.internal.bytes.Doubles;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Numbers;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.structures.geo.GeoPoint;
import java.math.BigDecimal;
import java.math.RoundingMode;

/** How the geo commands read and write coordinates and distances. */
final class GeoNumbers {
    private static final int COORDINATE_DECIMALS = 17;
    private static final int DISTANCE_DECIMALS = 4;
    private static final int ERROR_DECIMALS = 6;

    /** A unit of distance. */
    enum Unit {
        M(1),
        KM(1000),
        FT(0.3048),
        MI(1609.34);

        final double metres;

        Unit(double metres) {
            this.metres = metres;
        }
    }

    private GeoNumbers() {}

    static GeoPoint nextPlace(Request request) {
        GeoPoint place = new GeoPoint(Numbers.toDouble(request.next()), Numbers.toDouble(request.next()));
        if (!place.isOnMap()) {
            throw new CommandException("ERR invalid longitude,latitude pair " + fixed(place.longitude(), ERROR_DECIMALS)
                    + "," + fixed(place.latitude(), ERROR_DECIMALS));
        }
        return place;
    }

    static Unit nextUnit(Request request) {
        Slice word = request.next();
        for (Unit unit : Unit.values()) {
            if (word.is(unit.name())) {
                return unit;
            }
        }
        throw new CommandException("ERR unsupported unit provided. please use M, KM, FT, MI");
    }

    static void replyDistance(Reply reply, double metres, Unit unit) {
        reply.bulk(fixed(metres / unit.metres, DISTANCE_DECIMALS));
    }

    static void replyPlace(Reply reply, GeoPoint place) {
        reply.array(2);
        replyCoordinate(reply, place.longitude());
        replyCoordinate(reply, place.latitude());
    }

    private static void replyCoordinate(Reply reply, double degrees) {
        if (reply.isStyle8()) {
            reply.decimal(degrees);
        } else {
            reply.decimal(
                    round(degrees, COORDINATE_DECIMALS).stripTrailingZeros().toPlainString());
        }
    }

    /** As {@code %.Nf}. */
    private static String fixed(double value, int decimals) {
        if (Double.isInfinite(value)) {
            return Doubles.format(value);
        }
        return (Math.copySign(1, value) < 0 ? "-" : "")
                + round(Math.abs(value), decimals).toPlainString();
    }

    private static BigDecimal round(double value, int decimals) {
        return new BigDecimal(value).setScale(decimals, RoundingMode.HALF_EVEN);
    }
}
