package io.aevum.bench.apps;

import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ThreadLocalRandom;
import redis.clients.jedis.RedisClient;
import redis.clients.jedis.params.ZRangeParams;

/** A board of a million players, through Jedis's pool. One operation adds points, and reads the rank and the top ten. */
final class Leaderboard {
    private static final String BOARD = "leaderboard";
    private static final int PLAYERS = 1_000_000;
    private static final int PLAYERS_PER_COMMAND = 1_000;
    private static final int HIGHEST_FIRST_SCORE = 100_000;
    private static final int MOST_POINTS = 100;
    private static final int TOP = 10;

    private Leaderboard() {}

    static Driver connect(int port) {
        RedisClient jedis = RedisClient.create("127.0.0.1", port);
        SplittableRandom random = new SplittableRandom(0);
        for (int first = 0; first < PLAYERS; first += PLAYERS_PER_COMMAND) {
            Map<String, Double> scores = new HashMap<>();
            for (int player = first; player < first + PLAYERS_PER_COMMAND; player++) {
                scores.put("player:" + player, (double) random.nextInt(HIGHEST_FIRST_SCORE));
            }
            jedis.zadd(BOARD, scores);
        }
        return new RequestThreads(() -> finishGame(jedis), jedis::close);
    }

    private static void finishGame(RedisClient jedis) {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        String player = "player:" + random.nextInt(PLAYERS);
        jedis.zincrby(BOARD, 1 + random.nextInt(MOST_POINTS), player);
        Long rank = jedis.zrevrank(BOARD, player);
        ZRangeParams top = ZRangeParams.zrangeParams(0, TOP - 1).rev();
        if (rank == null || jedis.zrangeWithScores(BOARD, top).size() != TOP) {
            throw new IllegalStateException("the leaderboard has lost players");
        }
    }
}
