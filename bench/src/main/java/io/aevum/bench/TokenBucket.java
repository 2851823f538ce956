package io.aevum.bench;

import java.io.IOException;

/** A rate limiter of the usual kind, as a workload for scripts: each call refills one of a million buckets and draws on it. */
final class TokenBucket {
    private static final String SCRIPT = """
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

    /** Returns the command that runs it, as {@code redis-benchmark} takes one. */
    static String loadInto(ServerProcess server) throws IOException {
        String sha = server.ask("SCRIPT", "LOAD", SCRIPT);
        return "EVALSHA " + sha + " 1 bucket:__rand_int__ 100 10";
    }
}
