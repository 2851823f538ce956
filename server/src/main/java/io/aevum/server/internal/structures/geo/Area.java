package io.aevum.server.internal.structures.geo;

/** A shape to search in, around a centre that is given apart. Lengths are in metres, and angles in radians. */
public sealed interface Area {
    boolean contains(GeoPoint centre, GeoPoint place);

    /** The greatest difference in latitude between the centre and a point of the shape. */
    double latitudeReach();

    /** The greatest difference in longitude between the centre and a point of the shape: π if it goes right round. */
    double longitudeReach(GeoPoint centre);

    /** All within a distance. */
    record Circle(double radius) implements Area {
        @Override
        public boolean contains(GeoPoint centre, GeoPoint place) {
            return centre.metresTo(place) <= radius;
        }

        @Override
        public double latitudeReach() {
            return radius / GeoPoint.EARTH_RADIUS;
        }

        @Override
        public double longitudeReach(GeoPoint centre) {
            double latitude = Math.toRadians(Math.abs(centre.latitude()));
            boolean coversPole = latitude + latitudeReach() >= Math.PI / 2;
            return coversPole ? Math.PI : Math.asin(Math.min(Math.sin(latitudeReach()) / Math.cos(latitude), 1));
        }
    }

    /** Its width is measured at each place's own latitude, so it spans more longitude on the side of the pole. */
    record Box(double width, double height) implements Area {
        @Override
        public boolean contains(GeoPoint centre, GeoPoint place) {
            return centre.metresToParallelOf(place) <= height / 2
                    && place.metresTo(new GeoPoint(centre.longitude(), place.latitude())) <= width / 2;
        }

        @Override
        public double latitudeReach() {
            return height / 2 / GeoPoint.EARTH_RADIUS;
        }

        @Override
        public double longitudeReach(GeoPoint centre) {
            double highestLatitude = Math.min(
                    Math.toRadians(Math.abs(centre.latitude())) + latitudeReach(),
                    Math.toRadians(GeoPoint.MAX_LATITUDE));
            double halfWidth = Math.min(width / 2 / GeoPoint.EARTH_RADIUS, Math.PI);
            return 2 * Math.asin(Math.min(Math.sin(halfWidth / 2) / Math.cos(highestLatitude), 1));
        }
    }
}
