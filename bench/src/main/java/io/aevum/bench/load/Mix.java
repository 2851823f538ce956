package io.aevum.bench.load;

import io.aevum.bench.servers.Client;
import io.aevum.bench.servers.ServerProcess;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.SplittableRandom;

/** Traffic from every family of commands, in both protocols. None of it can fail because a key expired or was evicted. */
public final class Mix implements Closeable {
    private static final int KEYS = 500;
    private static final int MEMBERS = 1000;
    private static final String DATABASE = "9";
    private static final String LIBRARY = """
            #!lua name=mix
            redis.register_function('length', function(keys) return redis.call('LLEN', keys[1]) end)
            """;

    /** In each lap, {@code #} stands for a key's number and {@code %} for a member's. */
    private static final List<String> LAP = List.of("""
            SET s:# v% ; GET s:# ; APPEND s:# tail ; GETRANGE s:# 1 4 ; SETRANGE s:# 2 x ; STRLEN s:# ; SET s:# v NX
            MSET m:# a m:% b ; MGET m:# m:% none ; GETDEL m:% ; INCR n:# ; DECRBY n:# % ; INCRBYFLOAT f:# 0.5
            SET brief:#:% v PX 300 ; SETEX e:# 2 v ; TTL e:# ; GETEX e:% PX 1500 ; PEXPIRE m:# 900 ; PERSIST m:%
            EXISTS s:% ; TYPE l:% ; COPY h:# copy:# REPLACE ; UNLINK copy:% ; DEL s:% ; SCAN 0 COUNT 5 ; RANDOMKEY
            HSET h:# f% v ; HGET h:# f% ; HINCRBY h:# n 1 ; HMGET h:# n f# ; HDEL h:% f# ; HRANDFIELD h:# 2 ; HLEN h:#
            HSET small:# a 1 b % ; HGETALL small:# ; HSCAN small:# 0 ; DUMP small:# ; OBJECT ENCODING small:%
            LPUSH l:# % ; RPUSH l:# % # ; LPOP l:# ; LRANGE l:# 0 9 ; LINDEX l:# 3 ; LMOVE l:# l:% LEFT RIGHT
            LREM l:# 1 # ; LTRIM l:# 0 299 ; RPOP l:% ; SORT l:# LIMIT 0 5
            SADD t:# m% m# ; SADD i:# % ; SISMEMBER t:# m% ; SINTER i:# i:% ; SPOP t:% ; SREM t:# m# ; SCARD t:#
            ZADD z:# % m% ; ZINCRBY z:# 1.5 m# ; ZSCORE z:# m% ; ZRANK z:# m% ; ZRANGE z:# 0 4 WITHSCORES
            ZRANGEBYSCORE z:# % +inf LIMIT 0 3 ; ZPOPMIN z:% ; ZCARD z:#
            XADD x:# MAXLEN 100 * f % ; XRANGE x:# - + COUNT 3 ; XREAD COUNT 2 STREAMS x:% 0 ; XLEN x:#
            MULTI ; XGROUP CREATE q:# g 0 MKSTREAM ; XADD q:# 1-1 f v ; XREADGROUP GROUP g c STREAMS q:# >
            XACK q:# g 1-1 ; RENAME q:# done:# ; EXEC ; WATCH n:# ; MULTI ; INCR n:# ; EXEC
            SETBIT b:# % 1 ; BITCOUNT b:# ; BITFIELD b:# INCRBY u8 8 1 ; PFADD p:# % ; PFCOUNT p:#
            GEOADD g:# 13.% 52.# m% ; GEOSEARCH g:# FROMLONLAT 13.5 52.5 BYRADIUS 5 km ASC COUNT 3
            FCALL length 1 l:# ; EVAL return(cjson.encode({redis.call('INCR',KEYS[1])})) 1 n:#
            PING ; ECHO % ; TIME ; DBSIZE ; CLIENT SETNAME mix ; CONFIG GET hz ; SLOWLOG LEN ; PUBLISH nobody:# %
            """.strip().split(" ; |\n"));

    private final SplittableRandom random = new SplittableRandom(0);
    private final Client resp2;
    private final Client resp3;
    private final Client subscriber;

    /** It keeps to a database of its own. */
    public Mix(ServerProcess server) throws IOException {
        resp2 = server.connect();
        resp3 = server.connect();
        subscriber = server.connect();
        resp2.call("SELECT", DATABASE);
        resp2.call("FUNCTION", "LOAD", "REPLACE", LIBRARY);
        resp3.call("SELECT", DATABASE);
        resp3.call("HELLO", "3");
        subscriber.call("PSUBSCRIBE", "mix.*");
    }

    /** Shows a server's compiler every family at full speed, and removes the keys again. */
    public static void warm(ServerProcess server, int seconds) throws IOException {
        try (Mix mix = new Mix(server)) {
            long end = System.nanoTime() + seconds * 1_000_000_000L;
            while (System.nanoTime() - end < 0) {
                mix.lap();
            }
            mix.resp2.call("FLUSHDB");
        }
    }

    /** Sends each command once, about a hundred in all. */
    public void lap() throws IOException {
        String key = Integer.toString(random.nextInt(KEYS));
        String member = Integer.toString(random.nextInt(MEMBERS));
        Client client = random.nextBoolean() ? resp2 : resp3;
        LAP.forEach(command ->
                client.queue(command.replace("#", key).replace("%", member).split(" ", -1)));
        client.flush();
        for (int i = 0; i < LAP.size(); i++) {
            client.read();
        }
        client.call("EVAL", TokenBucket.SCRIPT, "1", "bucket:" + key, "100", "10");

        client.call("PUBLISH", "mix." + key, member);
        expectLast(subscriber, member);

        resp2.queue("BLPOP", "jobs", "60");
        resp2.flush();
        resp3.call("RPUSH", "jobs", member);
        expectLast(resp2, member);
    }

    @Override
    public void close() throws IOException {
        resp2.close();
        resp3.close();
        subscriber.close();
    }

    private static void expectLast(Client client, String word) throws IOException {
        List<String> reply = client.read();
        if (reply.isEmpty() || !reply.get(reply.size() - 1).equals(word)) {
            throw new IOException("expected a reply that ends in " + word + ", but got " + reply);
        }
    }
}
