package example;

import java.nio.charset.StandardCharsets;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.listener.ChannelTopic;
import org.springframework.data.redis.listener.RedisMessageListenerContainer;

@Configuration
@EnableCaching
class Features {
    record Orders(BlockingQueue<String> received) {}

    @Bean
    Orders orders() {
        return new Orders(new LinkedBlockingQueue<>());
    }

    @Bean
    RedisMessageListenerContainer orderListener(RedisConnectionFactory factory, Orders orders) {
        RedisMessageListenerContainer container = new RedisMessageListenerContainer();
        container.setConnectionFactory(factory);
        container.setMaxSubscriptionRegistrationWaitingTime(60_000);
        container.addMessageListener(
                (message, pattern) -> orders.received().add(new String(message.getBody(), StandardCharsets.UTF_8)),
                new ChannelTopic("orders"));
        return container;
    }
}
