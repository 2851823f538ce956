package io.aevum.core;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.core.spi.Backend;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.Tag;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.lifecycle.AddLifecycleHook;
import net.jqwik.api.lifecycle.LifecycleContext;
import net.jqwik.api.lifecycle.SkipExecutionHook;
import org.jspecify.annotations.Nullable;

/** The properties: random programs behave as on a simple model of the loop, and random handlers lose no byte. */
@AddLifecycleHook(ModelContract.SkipForeignBackEnd.class)
public abstract class ModelContract {
    /** The back end under test. */
    protected abstract Backend backend();

    @Property(tries = 60, seed = "20261220")
    protected void theLoopBehavesLikeItsModel(@ForAll long seed, @ForAll @IntRange(max = 1500) int steps)
            throws Exception {
        LoopFixture fixture = openFixture();
        try {
            List<Integer> readable = List.of(
                    fixture.readyPair().fd(),
                    fixture.readyPair().fd(),
                    fixture.readyPair().fd());
            List<Integer> fds = new ArrayList<>(readable);
            fds.add(fixture.pair().fd());
            fixture.spy.sortByFd = true;
            RandomProgram real = new RandomProgram(seed, steps, fds);
            RandomProgram model = new RandomProgram(seed, steps, fds);
            assertThat(real.runOn(new RealReactor(real, fixture)))
                    .isEqualTo(model.runOn(new ModelReactor(model, Set.copyOf(readable), LoopFixture.SET_SIZE)));
        } finally {
            fixture.closeLoop();
        }
    }

    @Property(tries = 150, seed = "20261224", shrinking = ShrinkingMode.OFF)
    protected void randomHandlersLoseAndRepeatNoByteAndLetTheLoopSleep(@ForAll long seed) throws Exception {
        runTraffic(seed, null);
    }

    @Tag(TestCertificates.STARTS_PROGRAMS)
    @Property(tries = 4, seed = "20261224", shrinking = ShrinkingMode.OFF)
    protected void randomHandlersLoseAndRepeatNoByteOverTls(@ForAll long seed) throws Exception {
        runTraffic(seed, Tls.of(TestCertificates.CONTEXT));
    }

    private void runTraffic(long seed, @Nullable Tls tls) throws Exception {
        LoopFixture fixture = openFixture();
        try {
            new RandomTraffic(fixture, seed).run(tls);
        } finally {
            fixture.closeLoop();
        }
    }

    private LoopFixture openFixture() {
        LoopFixture fixture = new LoopFixture() {
            @Override
            protected Backend backend() {
                return ModelContract.this.backend();
            }
        };
        fixture.openLoop();
        return fixture;
    }

    /** Skips the properties where the back end does not belong, as {@link LoopFixture} does for the other contracts. */
    public static final class SkipForeignBackEnd implements SkipExecutionHook {
        @Override
        public SkipResult shouldBeSkipped(LifecycleContext context) {
            ModelContract contract = (ModelContract)
                    context.newInstance(context.optionalContainerClass().orElseThrow());
            return LoopFixture.isForeign(contract.backend())
                    ? SkipResult.skip("the back end is for another platform")
                    : SkipResult.doNotSkip();
        }
    }

    private static final class RealReactor implements RandomProgram.Reactor {
        private final RandomProgram program;
        private final LoopFixture fixture;
        private final EventLoop loop;
        private final List<FileHandler> handlers;
        private final Map<Integer, Long> timerIds = new HashMap<>();

        RealReactor(RandomProgram program, LoopFixture fixture) {
            this.program = program;
            this.fixture = fixture;
            this.loop = fixture.loop;
            this.handlers = IntStream.range(0, RandomProgram.HANDLERS)
                    .<FileHandler>mapToObj(handler -> (l, fd, data, mask) -> program.onFile(handler, fd, data, mask))
                    .toList();
        }

        @Override
        public void add(int fd, int mask, int handler, int data) {
            loop.createFileEvent(fd, mask, handlers.get(handler), data);
        }

        @Override
        public void delete(int fd, int mask) {
            loop.deleteFileEvent(fd, mask);
        }

        @Override
        public String describe(int fd) {
            return loop.fileEvents(fd) + " " + loop.clientData(fd) + " of " + loop.setSize();
        }

        @Override
        public void resize(int setSize) {
            loop.resize(setSize);
        }

        @Override
        public void createTimer(int timer, long delay) {
            timerIds.put(
                    timer,
                    loop.createTimeEvent(delay, (l, id) -> program.onTimer(timer), () -> program.onFinalize(timer)));
        }

        @Override
        public boolean deleteTimer(int timer) {
            return loop.deleteTimeEvent(timerIds.get(timer));
        }

        @Override
        public void advance(long millis) {
            fixture.advanceMillis(millis);
        }

        @Override
        public int turn() {
            return fixture.turn();
        }

        @Override
        public void close() {
            loop.close();
        }
    }
}
