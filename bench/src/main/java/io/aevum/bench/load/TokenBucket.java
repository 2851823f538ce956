package io.aevum.bench.load;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** A rate limiter of the usual kind, as a workload for scripts: each call refills one of a million buckets and draws on it. */
public final class TokenBucket {
    public static final String SCRIPT = """
            local capacity, perSecond = tonumber(ARGV[1]), tonumber(ARGV[2])
            local time = redis.call('TIME')
            local now = time[1] * 1000 + math.floor(time[2] / 1000)
            local state = redis.call('HMGET', KEYS[1], 'tokens', 'at')
            local tokens, at = tonumber(state[1]) or capacity, tonumber(state[2]) or now
            tokens = math.min(capacity, tokens + (now - at) * perSecond / 1000)
            local allowed = tokens >= 1
            if allowed then tokens = tokens - 1 end
            redis.call('HSET', KEYS[1], 'tokens', tokens, 'at', now)
            redis.call('PEXPIRE', KEYS[1], 600000)
            return allowed and 1 or 0
            """;

    private TokenBucket() {}

    static Workload workload(int pipeline, int keys) {
        return new Load("EVALSHA", pipeline, keys, "EVALSHA " + sha1() + " 1 bucket:__rand_int__ 100 10")
                .after((server, requests) -> server.ask("SCRIPT", "LOAD", SCRIPT));
    }

    public static String sha1() {
        try {
            byte[] digest = MessageDigest.getInstance("SHA-1").digest(SCRIPT.getBytes(StandardCharsets.US_ASCII));
            return HexFormat.of().formatHex(digest);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-1", e);
        }
    }
}
