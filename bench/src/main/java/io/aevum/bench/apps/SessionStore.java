package io.aevum.bench.apps;

import java.io.IOException;
import java.time.Instant;
import java.util.concurrent.ThreadLocalRandom;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.core.RedisTemplate;
import org.springframework.data.redis.serializer.RedisSerializer;
import org.springframework.session.Session;
import org.springframework.session.SessionRepository;
import org.springframework.session.data.redis.RedisSessionRepository;

/**
 * 20,000 web sessions, through Spring Session's default repository on Lettuce. One operation does what a web request does:
 * it loads a session, changes an attribute, and saves it.
 */
final class SessionStore<S extends Session> {
    private static final int SESSIONS = 20_000;
    private static final int LONGEST_CART = 500;

    private final SessionRepository<S> repository;
    private final String[] ids = new String[SESSIONS];

    private SessionStore(SessionRepository<S> repository) {
        this.repository = repository;
    }

    static Driver connect(int port) throws IOException, InterruptedException {
        LettuceConnectionFactory connections = new LettuceConnectionFactory("127.0.0.1", port);
        connections.start();
        RedisTemplate<String, Object> template = new RedisTemplate<>();
        template.setConnectionFactory(connections);
        template.setKeySerializer(RedisSerializer.string());
        template.setHashKeySerializer(RedisSerializer.string());
        template.afterPropertiesSet();
        SessionStore<?> store = new SessionStore<>(new RedisSessionRepository(template));
        RequestThreads.share(SESSIONS, store::logIn);
        return new RequestThreads(store::serveRequest, connections::destroy);
    }

    private void logIn(int user) {
        S session = repository.createSession();
        session.setAttribute("user", "user:" + user);
        repository.save(session);
        ids[user] = session.getId();
    }

    private void serveRequest() {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        int user = random.nextInt(SESSIONS);
        S session = repository.findById(ids[user]);
        if (session == null || !("user:" + user).equals(session.getAttribute("user"))) {
            throw new IllegalStateException("a session was lost");
        }
        session.setLastAccessedTime(Instant.now());
        session.setAttribute("cart", "x".repeat(random.nextInt(LONGEST_CART)));
        repository.save(session);
    }
}
