package io.aevum.server.internal.structures.geo;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.structures.sortedset.SortedSet;
import java.util.ArrayList;
import java.util.List;

/**
 * Finds the members of a sorted set that lie in an area, in the order of their scores.
 *
 * <p>The area is bounded by a window of the grid's columns and rows. Each bit of a score halves a block of cells, so the
 * search halves the map again and again, drops the blocks that miss the window, and reads those that are inside it or
 * hold only a few members. So what lies beside the window costs nothing, however long and thin that is.
 *
 * <p>As in Redis, a place exactly on the map's east or north edge is found only from a centre on that edge.
 * From such a centre Redis also misses other places in the area, and this does not.
 */
public final class AreaSearch {
    /** Reading this many members costs about as much as halving their block. */
    private static final int FEW_MEMBERS = 16;
    /** Widens the window by more than rounding can err, even where an arcsine is steepest. */
    private static final double MARGIN_DEGREES = 1e-5;
    /** The scores of the grid and its two edges take this many bits. */
    private static final int SCORE_BITS = 2 * (GeoPoint.AXIS_BITS + 1);

    /** A member that was found, which is good until the set next changes. */
    public record Hit(Slice name, double score, GeoPoint place, double metres) {}

    /** Columns or rows, ends included. If it crosses the date line, it starts after it ends. */
    private record Span(long start, long end, long last) {
        static Span of(double from, double to, double centre, double limit) {
            long last = Math.max(GeoPoint.AXIS_CELLS - 1, GeoPoint.cell(centre, limit));
            return new Span(GeoPoint.cell(from, limit), GeoPoint.cell(to, limit), last);
        }

        boolean meets(long low, long high) {
            return low <= last && (start <= end ? high >= start && low <= end : high >= start || low <= end);
        }

        boolean covers(long low, long high) {
            return high <= last && (start <= end ? low >= start && high <= end : low >= start || high <= end);
        }
    }

    private final SortedSet set;
    private final GeoPoint centre;
    private final Area area;
    private final long limit;
    private final Span columns;
    private final Span rows;
    private final List<Hit> hits = new ArrayList<>();

    private AreaSearch(SortedSet set, GeoPoint centre, Area area, long limit) {
        this.set = set;
        this.centre = centre;
        this.area = area;
        this.limit = limit;
        double longitude = centre.longitude();
        double across = Math.toDegrees(area.longitudeReach(centre)) + MARGIN_DEGREES;
        boolean rightRound = across >= GeoPoint.MAX_LONGITUDE - MARGIN_DEGREES;
        columns = Span.of(
                rightRound ? -GeoPoint.MAX_LONGITUDE : wrap(longitude - across),
                rightRound ? GeoPoint.MAX_LONGITUDE : wrap(longitude + across),
                longitude,
                GeoPoint.MAX_LONGITUDE);
        double latitude = centre.latitude();
        double up = Math.toDegrees(area.latitudeReach()) + MARGIN_DEGREES;
        rows = Span.of(latitude - up, latitude + up, latitude, GeoPoint.MAX_LATITUDE);
    }

    /** Stops when it has found {@code limit} members. */
    public static List<Hit> find(SortedSet set, GeoPoint centre, Area area, long limit) {
        AreaSearch search = new AreaSearch(set, centre, area, limit);
        search.searchBlock(0, SCORE_BITS);
        return search.hits;
    }

    private static double wrap(double longitude) {
        return Math.IEEEremainder(longitude, 2 * GeoPoint.MAX_LONGITUDE);
    }

    /** Searches the 2^bits scores from {@code first} on, whose block meets the window. */
    private void searchBlock(long first, int bits) {
        long end = first + (1L << bits);
        if (bits == 0 || isInWindow(first, end)) {
            read(rankOf(first), rankOf(end));
            return;
        }
        long middle = first + (1L << (bits - 1));
        boolean lowHalfMeets = meetsWindow(first, middle);
        if (!lowHalfMeets || !meetsWindow(middle, end)) {
            searchBlock(lowHalfMeets ? first : middle, bits - 1);
            return;
        }
        int fromRank = rankOf(first);
        int toRank = rankOf(end);
        if (toRank - fromRank <= FEW_MEMBERS) {
            read(fromRank, toRank);
            return;
        }
        searchBlock(first, bits - 1);
        if (hits.size() < limit) {
            searchBlock(middle, bits - 1);
        }
    }

    private boolean meetsWindow(long first, long end) {
        return columns.meets(GeoPoint.columnOf(first), GeoPoint.columnOf(end - 1))
                && rows.meets(GeoPoint.rowOf(first), GeoPoint.rowOf(end - 1));
    }

    private boolean isInWindow(long first, long end) {
        return columns.covers(GeoPoint.columnOf(first), GeoPoint.columnOf(end - 1))
                && rows.covers(GeoPoint.rowOf(first), GeoPoint.rowOf(end - 1));
    }

    private int rankOf(long score) {
        return set.countBelow((double) score, false);
    }

    private void read(int fromRank, int toRank) {
        // Each walk is no longer than the number still wanted, so it need not be cut short.
        for (int rank = fromRank; rank < toRank && hits.size() < limit; ) {
            int count = (int) Math.min(toRank - rank, limit - hits.size());
            set.walk(rank, count, false, this::consider);
            rank += count;
        }
    }

    private void consider(Slice name, double score) {
        GeoPoint place = GeoPoint.ofScore(score);
        if (meetsWindow((long) score, (long) score + 1) && area.contains(centre, place)) {
            hits.add(new Hit(name, score, place, centre.metresTo(place)));
        }
    }
}
