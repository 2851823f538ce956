package io.aevum.bench;

import io.aevum.bench.harness.Options;
import io.aevum.bench.harness.Samples;
import io.aevum.bench.harness.Table;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs the JMH benchmarks of {@link io.aevum.bench.loop}, and prints a Markdown table of the iterations' medians. */
public final class LoopBenchmark {
    private static final Map<String, String> DEFAULTS =
            Map.of("--forks", "1", "--warm-ups", "4", "--iterations", "5", "--millis", "500", "--only", "");

    private LoopBenchmark() {}

    public static void main(String[] args) throws RunnerException {
        Options options = new Options(args, DEFAULTS);
        TimeValue iteration = TimeValue.milliseconds(options.number("--millis"));
        ChainedOptionsBuilder plan = new OptionsBuilder()
                .mode(Mode.AverageTime)
                .timeUnit(TimeUnit.NANOSECONDS)
                .forks(options.number("--forks"))
                .warmupIterations(options.number("--warm-ups"))
                .warmupTime(iteration)
                .measurementIterations(options.number("--iterations"))
                .measurementTime(iteration)
                .jvmArgs("-Xms512m", "-Xmx512m", "-XX:+UseG1GC", "--enable-native-access=ALL-UNNAMED")
                .addProfiler(GCProfiler.class)
                .shouldFailOnError(true);
        options.words("--only").forEach(plan::include);
        // JMH's own account goes to standard error, which leaves the table alone on standard output.
        Collection<RunResult> results = new Runner(
                        plan.build(), OutputFormatFactory.createFormatInstance(System.err, VerboseMode.NORMAL))
                .run();
        Table.header("benchmark", "with", "ns/operation (range)", "bytes allocated/operation");
        results.forEach(LoopBenchmark::report);
    }

    private static void report(RunResult result) {
        BenchmarkParams params = result.getParams();
        List<IterationResult> iterations = result.getBenchmarkResults().stream()
                .flatMap(fork -> fork.getIterationResults().stream())
                .toList();
        Table.row(
                params.getBenchmark().replace("io.aevum.bench.loop.", ""),
                params.getParamsKeys().stream()
                        .map(key -> key + " " + params.getParam(key))
                        .collect(Collectors.joining(", ")),
                Samples.of(iterations, each -> each.getPrimaryResult().getScore())
                        .withSpread("%,.1f"),
                Samples.of(iterations, LoopBenchmark::allocatedBytes).median("%.1f"));
    }

    private static double allocatedBytes(IterationResult iteration) {
        return Objects.requireNonNull(
                        iteration.getSecondaryResults().get("gc.alloc.rate.norm"), "this JVM does not count allocation")
                .getScore();
    }
}
