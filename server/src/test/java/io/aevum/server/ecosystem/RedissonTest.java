package io.aevum.server.ecosystem;

import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.aevum.server.testing.TestServer;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.redisson.Redisson;
import org.redisson.api.RFuture;
import org.redisson.api.RLock;
import org.redisson.api.RMapCache;
import org.redisson.api.RMapCacheNative;
import org.redisson.api.RRateLimiter;
import org.redisson.api.RSemaphore;
import org.redisson.api.RateType;
import org.redisson.api.RedissonClient;
import org.redisson.config.Config;

/** Redisson with its default settings. Each of these objects is a set of Lua scripts. */
class RedissonTest {
    private static final long OTHER_THREAD = -1;
    private static final long PATIENCE_SECONDS = 20;

    private static TestServer server;
    private static RedissonClient redisson;

    @BeforeAll
    static void start() {
        server = TestServer.start();
        Config config = new Config();
        config.useSingleServer().setAddress("redis://127.0.0.1:" + server.port());
        redisson = Redisson.create(config);
    }

    @AfterAll
    static void stop() {
        try {
            redisson.shutdown();
        } finally {
            server.close();
        }
    }

    @Test
    void aLockIsReentrantAndPassesToItsWaiter() throws Exception {
        RLock lock = redisson.getLock("lock");
        lock.lock();
        lock.lock();
        assertThat(lock.getHoldCount()).isEqualTo(2);
        assertThat(lock.tryLockAsync(OTHER_THREAD).get()).isFalse();

        RFuture<Void> waiter = lock.lockAsync(OTHER_THREAD);
        lock.unlock();
        assertThat(lock.isHeldByCurrentThread()).isTrue();
        lock.unlock();

        waiter.get(PATIENCE_SECONDS, SECONDS);
        assertThat(lock.isHeldByThread(OTHER_THREAD)).isTrue();
        assertThatThrownBy(lock::unlock).isInstanceOf(IllegalMonitorStateException.class);
        lock.unlockAsync(OTHER_THREAD).get();
        assertThat(lock.isLocked()).isFalse();
    }

    @Test
    void aNativeMapCacheExpiresItsEntriesOneByOne() {
        RMapCacheNative<String, String> map = redisson.getMapCacheNative("native");
        map.put("lasting", "v", Duration.ofHours(1));
        map.put("kept", "v");
        assertThat(map.putIfAbsent("lasting", "other", Duration.ofMillis(1))).isEqualTo("v");
        assertThat(map.fastPut("brief", "v", Duration.ofMillis(50))).isTrue();

        await().until(() -> !map.containsKey("brief"));
        assertThat(map.readAllKeySet()).containsExactlyInAnyOrder("lasting", "kept");
        assertThat(map.remainTimeToLive("lasting")).isBetween(3_000_000L, 3_600_000L);
        assertThat(map.clearExpire("lasting")).isTrue();
        assertThat(map.remainTimeToLive("lasting")).isEqualTo(-1);
    }

    @Test
    void aLockIsFreedWhenItsLeaseEnds() throws Exception {
        RLock lock = redisson.getLock("leased");
        lock.lockAsync(100, MILLISECONDS, OTHER_THREAD).get();

        assertThat(lock.tryLock(PATIENCE_SECONDS, SECONDS)).isTrue();
        lock.unlock();
    }

    @Test
    void aSemaphoreHandsOutOnlyItsPermits() throws Exception {
        RSemaphore semaphore = redisson.getSemaphore("semaphore");
        assertThat(semaphore.trySetPermits(3)).isTrue();
        assertThat(semaphore.tryAcquire(2)).isTrue();
        assertThat(semaphore.tryAcquire(2)).isFalse();

        RFuture<Void> waiter = semaphore.acquireAsync(2);
        semaphore.release();

        waiter.get(PATIENCE_SECONDS, SECONDS);
        assertThat(semaphore.availablePermits()).isZero();
    }

    @Test
    void aRateLimiterRefusesWhatExceedsItsRate() {
        RRateLimiter limiter = redisson.getRateLimiter("hourly");
        assertThat(limiter.trySetRate(RateType.OVERALL, 5, Duration.ofHours(1))).isTrue();

        assertThat(limiter.tryAcquire(3)).isTrue();
        assertThat(limiter.tryAcquire(3)).isFalse();
        assertThat(limiter.availablePermits()).isEqualTo(2);
    }

    @Test
    void aRateLimiterGetsItsPermitsBack() {
        RRateLimiter limiter = redisson.getRateLimiter("brisk");
        limiter.trySetRate(RateType.OVERALL, 2, Duration.ofMillis(100));

        for (int round = 0; round < 3; round++) {
            assertThat(limiter.tryAcquire(2, Duration.ofSeconds(PATIENCE_SECONDS)))
                    .isTrue();
        }
    }

    @Test
    void anEntryOfAMapExpiresByItself() {
        RMapCache<String, String> map = redisson.getMapCache("map");
        map.put("lasting", "old");
        assertThat(map.put("lasting", "grüße", 1, HOURS)).isEqualTo("old");
        map.put("brief", "gone soon", 100, MILLISECONDS);

        await().atMost(PATIENCE_SECONDS, SECONDS).until(() -> map.get("brief") == null);

        assertThat(map.readAllMap()).isEqualTo(Map.of("lasting", "grüße"));
        assertThat(map.remainTimeToLive("lasting")).isBetween(HOURS.toMillis(1) / 2, HOURS.toMillis(1));
    }

    @Test
    void aFullMapDropsAnEntry() {
        RMapCache<String, Integer> map = redisson.getMapCache("bounded");
        map.setMaxSize(2);

        map.put("a", 1);
        map.put("b", 2);
        map.put("c", 3);

        assertThat(map.readAllMap()).isEqualTo(Map.of("b", 2, "c", 3));
    }
}
