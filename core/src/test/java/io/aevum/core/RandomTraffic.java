package io.aevum.core;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.core.RandomPeer.Mood;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/** Pairs of {@link RandomPeer}s on one loop, and what must hold when they have had their way. */
final class RandomTraffic {
    private static final int PAIRS = 3;
    private static final int STEPS = 150;

    /** Far more than it takes to move every byte that a peer may write. */
    private static final int MAX_TURNS_TO_SLEEP = 2000;

    private final LoopFixture fixture;
    private final Random random;
    private final List<RandomPeer> peers = new ArrayList<>();

    RandomTraffic(LoopFixture fixture, long seed) {
        this.fixture = fixture;
        this.random = new Random(seed);
    }

    void run(@Nullable Tls tls) throws Exception {
        for (int i = 0; i < PAIRS; i++) {
            addPair(tls);
        }
        for (int step = 0; step < STEPS; step++) {
            peers.get(random.nextInt(peers.size())).act();
            fixture.turns(random.nextInt(2));
        }

        peers.forEach(peer -> peer.mood = Mood.STILL);
        assertFallsAsleep();

        peers.forEach(RandomPeer::becomeHungry);
        fixture.turnUntil(() -> peers.stream().allMatch(RandomPeer::isSatisfied));
        assertFallsAsleep();

        peers.forEach(RandomPeer::endOutput);
        fixture.turnUntil(() -> peers.stream().allMatch(peer -> peer.closes > 0));
        assertThat(peers).allMatch(peer -> peer.closes == 1 && peer.isSatisfied());
    }

    private void addPair(@Nullable Tls tls) throws IOException {
        // Small buffers in the kernel leave the waiting to the connections.
        SocketOptions options = SocketOptions.DEFAULT.withSendBuffer(64 << 10);
        Sockets sockets = fixture.backend().sockets();
        try (Listener listener = sockets.listen(LoopFixture.ANY_PORT, 1, options)) {
            Stream dialled = sockets.connect(listener.localAddress(), options);
            dialled.setTcpNoDelay(true);
            Stream accepted = fixture.accept(listener);
            List<RandomPeer> earlier = List.copyOf(peers);
            RandomPeer client = add(tls == null ? dialled : tls.client(dialled, "localhost", 0), earlier);
            RandomPeer server = add(tls == null ? accepted : tls.server(accepted), earlier);
            client.partner = server;
            server.partner = client;
        }
    }

    /** A peer is tied only to an earlier pair, since a ring of ties may rightly stand still. */
    private RandomPeer add(Stream stream, List<RandomPeer> earlier) {
        RandomPeer peer = new RandomPeer(peers.size(), random);
        peer.connection = Connection.open(fixture.loop, stream, peer);
        int lowWater = random.nextInt(50_000);
        peer.connection.setWaterMarks(lowWater, lowWater + random.nextInt(100_000));
        if (!earlier.isEmpty() && random.nextBoolean()) {
            peer.connection.pauseReadingWhileFull(earlier.get(random.nextInt(earlier.size())).connection);
        }
        peers.add(peer);
        return peer;
    }

    private void assertFallsAsleep() {
        int turns = 0;
        while (!fixture.wouldSleep()) {
            assertThat(turns++).as("turns without sleep").isLessThan(MAX_TURNS_TO_SLEEP);
        }
    }
}
