package io.aevum.bench.apps;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import org.redisson.Redisson;
import org.redisson.api.RateType;
import org.redisson.api.RedissonClient;
import org.redisson.config.Config;

/** A limit for each of 10,000 users, through Redisson's scripts. One operation takes a permit for a user. */
final class RateLimiter {
    private static final int USERS = 10_000;

    /** No user comes near it, so a refusal is a wrong answer. */
    private static final int PERMITS_PER_SECOND = 100;

    private RateLimiter() {}

    static Driver connect(int port) throws IOException, InterruptedException {
        Config config = new Config();
        config.useSingleServer().setAddress("redis://127.0.0.1:" + port);
        RedissonClient redisson = Redisson.create(config);
        RequestThreads.share(
                USERS,
                user -> redisson.getRateLimiter("limit:" + user)
                        .trySetRate(RateType.OVERALL, PERMITS_PER_SECOND, Duration.ofSeconds(1)));
        return new RequestThreads(() -> takePermit(redisson), redisson::shutdown);
    }

    private static void takePermit(RedissonClient redisson) {
        int user = ThreadLocalRandom.current().nextInt(USERS);
        if (!redisson.getRateLimiter("limit:" + user).tryAcquire()) {
            throw new IllegalStateException("a user below the limit was refused");
        }
    }
}
