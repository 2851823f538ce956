package io.aevum.server.differential;

import io.aevum.server.differential.Grammar.Form;
import io.aevum.server.testing.OracleRelease;
import io.aevum.server.testing.RespClient;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;

/**
 * Random data commands, valid and not, on a few keys.
 *
 * <p>They come in steps. A step never blocks, leaves no transaction open, and leaves the same data on any server that
 * has {@link #SETTINGS}, whenever it runs. So any selection of steps can be pipelined on one connection.
 */
public final class CommandGenerator {
    /** Without this, a large offset would make a string of hundreds of megabytes. */
    public static final Map<String, String> SETTINGS = Map.of("proto-max-bulk-len", "1mb");

    private static final int MUTATED_ONE_IN = 8;
    private static final int TRANSACTION_ONE_IN = 30;
    private static final int LONGEST_TRANSACTION = 6;
    private static final int STEPS_BETWEEN_REFILLS = 170;

    private final Grammar grammar;
    private final boolean isRedis7;
    private final List<Form> refill;
    private final List<String> families;
    private final Set<String> known = new HashSet<>();

    /** Generates only what Redis 7.0 has. */
    public CommandGenerator(RespClient server, Collection<String> families) {
        this(server, families, OracleRelease.REDIS_7_0);
    }

    /**
     * @param server is asked which commands it has; no others are generated
     * @param families those of the grammar to draw on, or none for all
     * @param oracle whose own lines of the grammar are used too
     */
    public CommandGenerator(RespClient server, Collection<String> families, OracleRelease oracle) {
        grammar = new Grammar(oracle);
        isRedis7 = oracle == OracleRelease.REDIS_7_0;
        refill = grammar.families().remove("refill");
        Set<String> all = grammar.families().keySet();
        if (!all.containsAll(families)) {
            throw new IllegalArgumentException("the families are " + all + ", not " + families);
        }
        this.families = List.copyOf(families.isEmpty() ? all : families);
        server.call("COMMAND", "LIST").texts().forEach(name -> known.add(name.toUpperCase(Locale.ROOT)));
    }

    /** The calls of {@link #steps}, in a row. */
    public List<Call> calls(long seed, int steps) {
        return flatten(steps(seed, steps));
    }

    /** Steps that depend on the seed alone. Most are of two families, so that their values have time to grow. */
    public List<List<Call>> steps(long seed, int count) {
        SplittableRandom random = new SplittableRandom(seed);
        String main = pick(random, families);
        String second = pick(random, families);
        List<String> mix = new ArrayList<>(List.of("keys", second, second, pick(random, families)));
        while (mix.size() < 12) {
            mix.add(main);
        }
        List<List<Call>> steps = new ArrayList<>();
        for (int drawn = 0; steps.size() < count; drawn++) {
            if (drawn % STEPS_BETWEEN_REFILLS == 0 && random.nextInt(4) > 0) {
                refill.forEach(form -> addIfKnown(steps, List.of(new Call(expand(random, form)))));
            }
            boolean transaction = random.nextInt(TRANSACTION_ONE_IN) == 0;
            addIfKnown(steps, transaction ? transaction(random, mix) : Repeatable.step(draw(random, mix), false));
        }
        return steps.subList(0, count);
    }

    static List<Call> flatten(List<List<Call>> steps) {
        return steps.stream().flatMap(List::stream).toList();
    }

    private void addIfKnown(List<List<Call>> steps, List<Call> step) {
        if (step.stream()
                .allMatch(call ->
                        known.contains(call.name()) && !(isRedis7 && ReleaseDifferences.isNewSinceRedis7(call)))) {
            steps.add(step);
        }
    }

    private List<Call> transaction(SplittableRandom random, List<String> mix) {
        List<Call> step = new ArrayList<>();
        if (random.nextInt(3) == 0) {
            Call between = draw(random, mix);
            step.add(Call.of("WATCH", between.word(1), between.word(2)));
            step.addAll(Repeatable.step(between, false));
        }
        step.add(Call.of("MULTI"));
        for (int left = random.nextInt(LONGEST_TRANSACTION); left > 0; left--) {
            Call call = draw(random, mix);
            boolean wouldEndIt = call.name().equals("EXEC") || call.name().equals("DISCARD");
            step.addAll(wouldEndIt ? List.of(Call.of("MULTI")) : Repeatable.step(call, true));
        }
        step.add(Call.of(random.nextInt(10) == 0 ? "DISCARD" : "EXEC"));
        return step;
    }

    private List<String> expand(SplittableRandom random, Form form) {
        List<String> words = new ArrayList<>();
        form.expand(random, words);
        return words;
    }

    private Call draw(SplittableRandom random, List<String> mix) {
        List<Form> forms = grammar.families().get(pick(random, mix));
        List<String> words = expand(random, pick(random, forms));
        if (random.nextInt(MUTATED_ONE_IN) == 0) {
            do {
                mutate(random, words, forms);
            } while (random.nextInt(3) == 0);
        }
        return new Call(words);
    }

    /** Changes the arguments, never the command. */
    private void mutate(SplittableRandom random, List<String> words, List<Form> family) {
        String stranger =
                pick(random, expand(random, random.nextBoolean() ? grammar.rule("any") : pick(random, family)));
        if (words.size() == 1) {
            words.add(stranger);
            return;
        }
        int at = random.nextInt(1, words.size());
        switch (random.nextInt(9)) {
            case 0 -> words.remove(at);
            case 1 -> words.subList(at, words.size()).clear();
            case 2 -> words.add(at, stranger);
            case 3 -> words.add(stranger);
            case 4 -> words.addAll(List.copyOf(words.subList(at, Math.min(at + 2, words.size()))));
            case 5 -> words.replaceAll(word -> word.matches("[A-Z_]+") ? word.toLowerCase(Locale.ROOT) : word);
            default -> words.set(at, stranger);
        }
    }

    private static <T> T pick(SplittableRandom random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
