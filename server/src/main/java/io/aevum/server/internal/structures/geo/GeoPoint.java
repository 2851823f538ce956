package io.aevum.server.internal.structures.geo;

import io.aevum.server.internal.bytes.Casts;

/**
 * A point on the Earth, in degrees, and its form as a sorted set's score.
 *
 * <p>The score is a geohash: the map is a grid of 2^26 columns and as many rows, and the bits of a cell's column and row
 * take turns, so that each aligned block of cells is one range of scores. A point exactly on the map's east or north
 * edge falls in a column or row just outside the grid.
 */
public record GeoPoint(double longitude, double latitude) {
    /** The radius in metres of the sphere that Redis measures on. */
    static final double EARTH_RADIUS = 6372797.560856;

    static final double MAX_LONGITUDE = 180;
    /** Where the Web Mercator map ends. */
    static final double MAX_LATITUDE = 85.05112878;

    static final int AXIS_BITS = 26;
    static final long AXIS_CELLS = 1L << AXIS_BITS;

    private static final double POLE = 90;
    private static final String BASE_32 = "0123456789bcdefghjkmnpqrstuvwxyz";
    private static final int BITS_PER_LETTER = 5;
    /** Masks of alternating runs of 1, 2, 4, 8, 16 and 32 bits. */
    private static final long[] RUNS = {
        0x5555555555555555L, 0x3333333333333333L, 0x0f0f0f0f0f0f0f0fL,
        0x00ff00ff00ff00ffL, 0x0000ffff0000ffffL, 0x00000000ffffffffL
    };

    /** The middle of a score's cell. Any score gives some place on the map, as ZADD can store any. */
    public static GeoPoint ofScore(double score) {
        long hash = Casts.toUnsignedLong(score);
        return new GeoPoint(middle(columnOf(hash), MAX_LONGITUDE), middle(rowOf(hash), MAX_LATITUDE));
    }

    public boolean isOnMap() {
        return Math.abs(longitude) <= MAX_LONGITUDE && Math.abs(latitude) <= MAX_LATITUDE;
    }

    public long score() {
        return hash(MAX_LATITUDE);
    }

    /** The standard geohash, whose grid reaches the poles. There are bits for ten of its eleven letters. */
    public String geohash() {
        long hash = hash(POLE);
        StringBuilder letters = new StringBuilder();
        for (int shift = 2 * AXIS_BITS - BITS_PER_LETTER; shift >= 0; shift -= BITS_PER_LETTER) {
            letters.append(BASE_32.charAt((int) (hash >>> shift) & (BASE_32.length() - 1)));
        }
        return letters.append('0').toString();
    }

    /** Along the great circle. */
    public double metresTo(GeoPoint other) {
        return haversineDistance(other, Trigonometry.FAST);
    }

    /** Like {@link #metresTo} but slower, for where all 17 digits will show and should be the ones that Redis gives. */
    public double preciseMetresTo(GeoPoint other) {
        return haversineDistance(other, Trigonometry.NEAREST);
    }

    double metresToParallelOf(GeoPoint other) {
        return EARTH_RADIUS * Math.abs(Math.toRadians(other.latitude) - Math.toRadians(latitude));
    }

    /** The column or row of a coordinate, on an axis that runs from {@code -limit} to {@code limit}. */
    static long cell(double degrees, double limit) {
        return (long) Math.floor((degrees + limit) / (2 * limit) * AXIS_CELLS);
    }

    static long columnOf(long hash) {
        return rowOf(hash >>> 1);
    }

    static long rowOf(long hash) {
        long bits = hash & RUNS[0];
        for (int step = 1; step < RUNS.length; step++) {
            bits = (bits | bits >>> (1 << (step - 1))) & RUNS[step];
        }
        return bits;
    }

    private double haversineDistance(GeoPoint other, Trigonometry functions) {
        double across = functions.sin((Math.toRadians(other.longitude) - Math.toRadians(longitude)) / 2);
        if (across == 0) {
            return metresToParallelOf(other);
        }
        double from = Math.toRadians(latitude);
        double to = Math.toRadians(other.latitude);
        double up = functions.sin((to - from) / 2);
        double haversine = up * up + functions.cos(from) * functions.cos(to) * across * across;
        return 2 * EARTH_RADIUS * functions.asin(Math.sqrt(Math.min(haversine, 1)));
    }

    private long hash(double latitudeLimit) {
        return spread(cell(longitude, MAX_LONGITUDE)) << 1 | spread(cell(latitude, latitudeLimit));
    }

    private static long spread(long cell) {
        long bits = cell;
        for (int step = RUNS.length - 2; step >= 0; step--) {
            bits = (bits | bits << (1 << step)) & RUNS[step];
        }
        return bits;
    }

    private static double middle(long cell, double limit) {
        double low = -limit + (double) cell / AXIS_CELLS * (2 * limit);
        double high = -limit + (double) (cell + 1) / AXIS_CELLS * (2 * limit);
        return Math.min((low + high) / 2, limit);
    }
}
