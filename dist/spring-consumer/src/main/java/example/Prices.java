package example;

import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.stereotype.Service;

@Service
class Prices {
    private final AtomicInteger next = new AtomicInteger();

    /** Each price that is worked out differs from the last. */
    @Cacheable("prices")
    public int of(String product) {
        return next.incrementAndGet();
    }
}
