package io.aevum.server.spring;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.testing.RespClient;
import io.aevum.server.testing.TestClock;
import io.aevum.server.testing.TestServer;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.session.FindByIndexNameSessionRepository;
import org.springframework.session.Session;
import org.springframework.session.data.redis.RedisIndexedSessionRepository;
import org.springframework.session.data.redis.config.annotation.web.http.EnableRedisIndexedHttpSession;
import org.springframework.session.events.AbstractSessionEvent;
import org.springframework.session.events.SessionCreatedEvent;
import org.springframework.session.events.SessionDeletedEvent;
import org.springframework.session.events.SessionExpiredEvent;

/** Spring Session, which turns keyspace events on by itself and hears of expiry through them. */
class SpringSessionTest {
    private final TestClock clock = new TestClock();
    private final AnnotationConfigApplicationContext spring = new AnnotationConfigApplicationContext();
    private final BlockingQueue<AbstractSessionEvent> events = new LinkedBlockingQueue<>();
    private TestServer server;
    private RedisIndexedSessionRepository sessions;

    @Configuration
    @EnableRedisIndexedHttpSession
    static class Application {}

    @BeforeEach
    void start() {
        clock.set(Instant.now()); // Spring Session reads the system's clock.
        server = TestServer.start(clock);
        spring.registerBean(
                LettuceConnectionFactory.class, () -> new LettuceConnectionFactory("127.0.0.1", server.port()));
        spring.register(Application.class);
        spring.addApplicationListener(event -> {
            if (event instanceof AbstractSessionEvent sessionEvent) {
                events.add(sessionEvent);
            }
        });
        spring.refresh();
        sessions = spring.getBean(RedisIndexedSessionRepository.class);
    }

    @AfterEach
    void stop() {
        try {
            spring.close();
        } finally {
            server.close();
        }
    }

    @Test
    void anIdleSessionExpiresWithAnEventThatStillHasItsContent() throws InterruptedException {
        String id = logIn("ada");

        clock.advance(Duration.ofMinutes(31));

        Session expired = awaitEvent(SessionExpiredEvent.class, id).getSession();
        assertThat(expired.<String>getAttribute("cart")).isEqualTo("tea");
        assertThat(sessions.findByPrincipalName("ada")).isEmpty();
    }

    @Test
    void aSessionIsFoundUntilItIsDeleted() throws InterruptedException {
        String id = logIn("ada");
        assertThat(sessions.findById(id).<String>getAttribute("cart")).isEqualTo("tea");
        assertThat(sessions.findByPrincipalName("ada")).containsOnlyKeys(id);

        sessions.deleteById(id);

        awaitEvent(SessionDeletedEvent.class, id);
        assertThat(sessions.findByPrincipalName("ada")).isEmpty();
    }

    private String logIn(String user) throws InterruptedException {
        RedisIndexedSessionRepository.RedisSession session = sessions.createSession();
        session.setAttribute(FindByIndexNameSessionRepository.PRINCIPAL_NAME_INDEX_NAME, user);
        session.setAttribute("cart", "tea");
        sessions.save(session);
        awaitEvent(SessionCreatedEvent.class, session.getId());
        return session.getId();
    }

    private AbstractSessionEvent awaitEvent(Class<?> type, String id) throws InterruptedException {
        AbstractSessionEvent event = events.poll(RespClient.PATIENCE.toSeconds(), TimeUnit.SECONDS);
        assertThat(event).isInstanceOf(type);
        assertThat(event.getSessionId()).isEqualTo(id);
        return event;
    }
}
