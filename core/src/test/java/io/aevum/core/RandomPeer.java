package io.aevum.core;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One end of a connection that does what a seeded generator says, from inside its callbacks and from outside. What it
 * sends is a stretch of noise that is its own, so its partner knows each byte that must come next.
 */
final class RandomPeer implements ConnectionHandler {
    private static final int MAX_WRITTEN = 1 << 20;

    enum Mood {
        /** It consumes any amount, and acts in its callbacks. */
        RANDOM,
        /** It consumes nothing and does nothing. */
        STILL,
        /** It consumes everything. */
        HUNGRY
    }

    Mood mood = Mood.RANDOM;
    Connection connection;
    RandomPeer partner;
    int closes;

    private final Random random;
    private final int origin;
    private final Queue<Runnable> unfinishedWork = new ArrayDeque<>();
    private int written;
    private int consumed;
    private int actionsLeft = 60;
    private boolean opened;
    private boolean paused;
    private boolean outputEnded;
    private boolean sawEnd;
    private boolean droppedInput;
    private boolean droppedOutput;

    RandomPeer(int number, Random random) {
        this.origin = number * MAX_WRITTEN;
        this.random = random;
    }

    void act() {
        if (mood != Mood.RANDOM || actionsLeft-- <= 0) {
            return;
        }
        int choice = random.nextInt(200);
        if (choice < 90) {
            write();
        } else if (choice < 115) {
            paused = connection.isOpen();
            connection.pauseReading();
        } else if (choice < 155) {
            resume();
        } else if (choice < 175) {
            connection.flush();
        } else if (choice < 194 && !unfinishedWork.isEmpty()) {
            unfinishedWork.remove().run();
        } else if (choice >= 194 && choice < 197) {
            endOutput();
        } else if (choice == 197 || choice == 198) {
            outputEnded = true;
            droppedInput = true;
            connection.closeAfterFlush();
        } else if (choice == 199) {
            droppedInput = true;
            droppedOutput = true;
            connection.close();
        }
    }

    /** Stops standing in the way of anything. */
    void becomeHungry() {
        mood = Mood.HUNGRY;
        unfinishedWork.forEach(Runnable::run);
        resume();
    }

    void endOutput() {
        outputEnded = true;
        connection.shutdownOutput();
    }

    /** Whether it has had all that it is owed. It is owed nothing once either end has thrown bytes away. */
    boolean isSatisfied() {
        if (droppedInput || partner.droppedOutput) {
            return true;
        }
        assertThat(closes == 0 || consumed == partner.written)
                .as("closed with %d of %d bytes", consumed, partner.written)
                .isTrue();
        return consumed == partner.written && (sawEnd || closes > 0 || !partner.outputEnded);
    }

    @Override
    public void onOpen(Connection from) {
        assertThat(opened).isFalse();
        opened = true;
        act();
    }

    @Override
    public void onInput(Connection from, ByteBuffer input) {
        assertThat(opened && !paused && from.isOpen())
                .as("may be offered input")
                .isTrue();
        assertThat(input.order()).isEqualTo(ByteOrder.BIG_ENDIAN);
        assertThat(input.remaining()).isBetween(1, partner.written - consumed);
        ByteBuffer expected = ByteBuffer.wrap(ConnectionFixture.FLOOD, partner.origin + consumed, input.remaining());
        assertThat(input.mismatch(expected)).as("the first wrong byte").isNegative();
        int count =
                switch (mood) {
                    case STILL -> 0;
                    case HUNGRY -> input.remaining();
                    case RANDOM -> random.nextInt(4) == 0 ? 0 : random.nextInt(input.remaining() + 1);
                };
        consumed += count;
        input.position(input.position() + count);
        switch (random.nextInt(10)) {
            case 0 -> input.compact();
            case 1 -> input.limit(input.position());
            case 2 -> input.order(ByteOrder.LITTLE_ENDIAN);
            case 3, 4, 5 -> act();
            default -> {}
        }
    }

    @Override
    public void onEndOfInput(Connection from) {
        assertThat(sawEnd || paused).isFalse();
        sawEnd = true;
        // With both halves ended the connection closes, and takes along what this end has chosen not to consume.
        droppedInput |= mood != Mood.HUNGRY && consumed < partner.written;
        act();
    }

    @Override
    public void onSent(Connection from, int count) {
        if (random.nextInt(3) == 0) {
            act();
        }
    }

    @Override
    public void onLowWater(Connection from) {
        ConnectionHandler.super.onLowWater(from);
        act();
    }

    @Override
    public void onClose(Connection from, @Nullable Throwable cause) {
        closes++;
        outputEnded = true;
    }

    private void resume() {
        paused = false;
        connection.resumeReading();
    }

    private void write() {
        int length = Math.min(random.nextInt(random.nextInt(5) == 0 ? 300_000 : 100), MAX_WRITTEN - written);
        int offset = origin + written;
        written += outputEnded ? 0 : length;
        ByteBuffer bytes = ByteBuffer.wrap(ConnectionFixture.FLOOD, offset, length);
        switch (random.nextInt(6)) {
            case 0, 1 -> connection.write(bytes);
            case 2, 3 -> connection.write(ConnectionFixture.FLOOD, offset, length);
            case 4 -> connection.writeShared(ConnectionFixture.FLOOD, offset, length);
            default -> {
                CompletableFuture<ByteBuffer> result = new CompletableFuture<>();
                unfinishedWork.add(() -> result.complete(bytes));
                connection.writeLater(result);
            }
        }
    }
}
