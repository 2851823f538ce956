package io.aevum.server.internal.persistence;

import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.rdb.SnapshotOutput;
import io.aevum.server.internal.rdb.encoding.RdbOutput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Takes one snapshot's bytes from the loop to the background thread, within the {@link SnapshotLimits}. The background
 * thread never waits for the loop, so the loop can always wait for it.
 */
final class SnapshotPipeline implements SnapshotOutput {
    /** About what a buffer takes on the heap beside its bytes. */
    private static final int BUFFER_OVERHEAD = 96;
    /** What a task that copies from the temporary file counts as, so that only so many of them wait. */
    private static final int COPY_WEIGHT = 8 * 1024;

    private final BackgroundThread background;
    private final SnapshotTarget target;
    private final ChecksummedTarget checksummed;
    private final AsideFile asideFile;
    private final Runnable onProgress;
    private final RdbOutput main = new RdbOutput(() -> handOver(false));
    private final RdbOutput staging = new RdbOutput(this::collectStaged);
    private final Set<Waiting> asidesOnHeap = new HashSet<>();
    private @Nullable Waiting filling;
    private long asideBytes;
    private long queuedBytes;
    private @Nullable Throwable failure;

    /** Calls {@code onProgress} on the loop whenever the background thread has finished something. */
    SnapshotPipeline(BackgroundThread background, SnapshotTarget target, Config config, Runnable onProgress) {
        this.background = background;
        this.target = target;
        this.checksummed = new ChecksummedTarget(target, config.get(Settings.RDBCHECKSUM));
        this.asideFile = new AsideFile(config.get(Settings.DIR));
        this.onProgress = onProgress;
    }

    /** The heap taken by what waits for the background thread. */
    long queuedBytes() {
        return queuedBytes;
    }

    @Override
    public RdbOutput main() {
        return main;
    }

    @Override
    public RdbOutput staging() {
        return staging;
    }

    @Override
    public Aside newAside() {
        return new Waiting();
    }

    /** It allocates nothing, since the cause may be that the heap is full. */
    @Override
    public void fail(Throwable cause) {
        failure = failure == null ? cause : failure;
        checksummed.abandon();
        main.clear();
        staging.clear();
        asidesOnHeap.clear();
    }

    @Override
    public boolean hasFailed() {
        return failure != null;
    }

    /** Sends the last bytes, which makes the target put the snapshot in place. */
    void finish() {
        handOver(true);
    }

    /** Lets go of the files once all the work so far is done, and then calls back. */
    void close(Runnable whenClosed) {
        background.submit(
                () -> {
                    asideFile.close();
                    target.cleanUp();
                },
                ignored -> whenClosed.run());
    }

    /** Once it has been closed: null if the last step has run, and otherwise why not. */
    @Nullable
    IOException outcome() {
        if (failure != null) {
            return BackgroundThread.describe(failure);
        }
        return checksummed.isComplete() ? null : new IOException("its last bytes were never written");
    }

    private void handOver(boolean isLast) {
        long bytes = main.size();
        RdbOutput.Loan loan = main.lend();
        submit(
                bytes,
                () -> checksummed.write(loan.chunks(), isLast),
                target.keepsChunks() ? () -> {} : loan.giveBack());
    }

    private void submit(long weight, BackgroundThread.Work work, Runnable afterwards) {
        if (hasFailed()) {
            return;
        }
        background.submit(() -> runUnlessAbandoned(work), outcome -> {
            queuedBytes -= weight;
            if (outcome != null) {
                fail(outcome);
            }
            afterwards.run();
            onProgress.run();
        });
        queuedBytes += weight;
        while (queuedBytes > SnapshotLimits.BLOCK_LOOP) {
            background.awaitOldest();
        }
    }

    /** The tasks behind one that fails may run before the loop hears of it, and must not finish a file with a gap. */
    private void runUnlessAbandoned(BackgroundThread.Work work) throws IOException {
        try {
            if (!checksummed.isAbandoned()) {
                work.run();
            }
        } catch (IOException | RuntimeException | Error e) {
            checksummed.abandon();
            throw e;
        }
    }

    private void collectStaged() {
        Waiting aside = Objects.requireNonNull(filling);
        long bytes = staging.size();
        List<ByteBuffer> chunks = staging.take();
        if (hasFailed()) {
            return;
        }
        aside.onHeap.addAll(chunks);
        aside.heapBytes += bytes + BUFFER_OVERHEAD;
        asideBytes += bytes + BUFFER_OVERHEAD;
        asidesOnHeap.add(aside);
        if (asideBytes > SnapshotLimits.SET_ASIDE) {
            moveAsidesToFile();
        }
    }

    private void moveAsidesToFile() {
        Map<Waiting, List<ByteBuffer>> batch = new HashMap<>();
        long weight = asideBytes;
        for (Waiting aside : asidesOnHeap) {
            batch.put(aside, aside.takeFromHeap());
            aside.usesFile = true;
        }
        asidesOnHeap.clear();
        BackgroundThread.Work writing = () -> {
            for (Map.Entry<Waiting, List<ByteBuffer>> each : batch.entrySet()) {
                each.getKey().inFile.add(asideFile.append(each.getValue()));
            }
        };
        submit(weight, writing, () -> {});
    }

    /** Its earlier bytes may be in the temporary file, and its later ones are on the heap. */
    private final class Waiting implements Aside {
        /** Only the background thread uses it. */
        private final List<AsideFile.Extent> inFile = new ArrayList<>();

        private boolean usesFile;
        private List<ByteBuffer> onHeap = new ArrayList<>();
        private long heapBytes;

        @Override
        public void fill(Runnable writing) {
            filling = this;
            writing.run();
            collectStaged();
        }

        @Override
        @SuppressWarnings("ByteBufferBackingArray") // RdbOutput's chunks are backed by arrays.
        public void moveToMain() {
            asidesOnHeap.remove(this);
            if (usesFile) {
                handOver(false);
                submit(COPY_WEIGHT, this::copyFromFile, () -> {});
            }
            for (ByteBuffer chunk : takeFromHeap()) {
                main.write(chunk.array(), chunk.arrayOffset() + chunk.position(), chunk.remaining());
            }
        }

        private List<ByteBuffer> takeFromHeap() {
            List<ByteBuffer> taken = onHeap;
            onHeap = new ArrayList<>();
            asideBytes -= heapBytes;
            heapBytes = 0;
            return taken;
        }

        private void copyFromFile() throws IOException {
            for (AsideFile.Extent extent : inFile) {
                asideFile.copy(extent, checksummed);
            }
        }
    }
}
