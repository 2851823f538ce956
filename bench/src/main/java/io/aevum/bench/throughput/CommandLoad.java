package io.aevum.bench.throughput;

import io.aevum.bench.generator.Writers;
import io.aevum.bench.generator.Writers.Write;
import io.aevum.bench.load.Meter;
import io.aevum.bench.load.Rate;
import io.aevum.bench.load.Workload;
import io.aevum.bench.servers.ServerProcess;
import java.io.IOException;
import org.HdrHistogram.Histogram;

/**
 * One command from 50 clients, which can be sent at full speed and at a fixed rate. A run fails if a reply is an error or
 * holds a null, or if the data does not end up as it must.
 */
public final class CommandLoad implements Workload {
    private final String title;
    private final int pipeline;
    private final int fixedRate;
    private final Dataset data;
    private final Write request;

    CommandLoad(String title, int pipeline, int fixedRate, Dataset data, Write request) {
        this.title = title;
        this.pipeline = pipeline;
        this.fixedRate = fixedRate;
        this.data = data;
        this.request = request;
    }

    @Override
    public String title() {
        return title;
    }

    @Override
    public int pipeline() {
        return pipeline;
    }

    /** Requests a second that every server should sustain with ease. */
    public int fixedRate() {
        return fixedRate;
    }

    @Override
    public Rate run(ServerProcess server, int requests) throws IOException, InterruptedException {
        return run(server, requests, 0, fixedRate);
    }

    /** Sends requests at full speed, and then on the same data some more at a fixed rate, which give the p99. */
    public Rate run(ServerProcess server, int requests, double pacedSeconds, double perSecond)
            throws IOException, InterruptedException {
        // Each client's first batch makes the server size its buffers, and is not measured.
        int opening = CLIENTS * pipeline;
        int paced = (int) Math.ceil(pacedSeconds * perSecond / pipeline) * pipeline;
        int all = opening + requests + paced;
        data.prepare(server, all);
        try (Writers clients = new Writers(server.port(), CLIENTS, pipeline)) {
            clients.select(data.database());
            clients.send(opening, request);
            Meter meter = new Meter(server);
            clients.send(requests, request);
            Rate rate = meter.read(requests);
            if (paced > 0) {
                Histogram latencies = new Histogram(3);
                clients.sendTimed(paced, perSecond, request, latencies::recordValue);
                rate = rate.withP99(latencies.getValueAtPercentile(99) / 1e6);
            }
            if (clients.nulls() > 0) {
                throw new IOException(title + " found nothing " + clients.nulls() + " times");
            }
            data.check(server, all);
            return rate;
        }
    }
}
