package io.aevum.server.internal.structures.geo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.aevum.server.testing.Oracle;
import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestServer;
import java.util.Random;
import org.junit.jupiter.api.Test;

class GeoPointTest {
    private static final int PLACES = 1000;

    private final Random random = new Random(16);

    @Test
    void placesAndDistancesPrintAsTheOraclesDo() {
        try (Oracle oracle = Oracle.start();
                TestServer server = TestServer.start()) {
            RespClient expected = oracle.connect();
            RespClient actual = server.connect();
            for (int i = 0; i < PLACES; i++) {
                GeoPoint place = anyPlace();
                Object[][] commands = {
                    {"GEOADD", "g", place.longitude(), place.latitude(), i},
                    {"GEOHASH", "g", i},
                    {"GEODIST", "g", i, i / 2, "ft"},
                    {"GEORADIUSBYMEMBER", "g", i, 0, "m", "WITHHASH", "WITHCOORD"}
                };
                for (Object[] command : commands) {
                    assertThat(actual.call(command)).isEqualTo(expected.call(command));
                }
            }
        }
    }

    /** The oracle's C library itself misses the nearest double now and then. */
    @Test
    void preciseDistancesNearlyAlwaysHaveTheOraclesLastBit() {
        try (Oracle oracle = Oracle.start()) {
            RespClient client = oracle.connect();
            int same = 0;
            for (int i = 0; i < PLACES; i++) {
                GeoPoint centre = anyPlace();
                long score = anyPlace().score();
                client.call("ZADD", "g", score, "m");
                client.call("GEORADIUS", "g", centre.longitude(), centre.latitude(), 3e7, "m", "STOREDIST", "d");
                double expected =
                        Double.parseDouble(client.call("ZSCORE", "d", "m").text());
                double actual = centre.preciseMetresTo(GeoPoint.ofScore(score));
                assertThat(actual).isCloseTo(expected, withinPercentage(1e-11));
                same += actual == expected ? 1 : 0;
            }
            assertThat(same).isGreaterThanOrEqualTo(PLACES * 99 / 100);
        }
    }

    private GeoPoint anyPlace() {
        return new GeoPoint(random.nextDouble(-180, 180), random.nextDouble(-85, 85));
    }
}
