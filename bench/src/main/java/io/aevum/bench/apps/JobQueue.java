package io.aevum.bench.apps;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.lang.ProcessBuilder.Redirect;
import java.nio.charset.StandardCharsets;

/** BullMQ, in a Node process that runs {@code bench/job-queue.mjs}. One operation adds a job, which a worker completes. */
final class JobQueue implements Driver {
    private static final int FULL_SPEED = 0;

    private final Process node;
    private final Writer orders;
    private final BufferedReader answers;

    JobQueue(int port) throws IOException {
        node = new ProcessBuilder("node", "bench/job-queue.mjs", Integer.toString(port))
                .redirectError(Redirect.INHERIT)
                .start();
        orders = node.outputWriter(StandardCharsets.UTF_8);
        answers = node.inputReader(StandardCharsets.UTF_8);
    }

    @Override
    public void run(int operations) throws IOException {
        p99Millis(operations, FULL_SPEED);
    }

    @Override
    public double p99Millis(int operations, int perSecond) throws IOException {
        orders.write(operations + " " + perSecond + "\n");
        orders.flush();
        String answer = answers.readLine();
        if (answer == null) {
            throw new IOException("the job queue's Node process has ended");
        }
        return Double.parseDouble(answer);
    }

    @Override
    public void close() {
        node.destroyForcibly().onExit().join();
    }
}
