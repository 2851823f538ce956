package io.aevum.server.internal.structures;

import java.util.List;
import java.util.function.Supplier;

/**
 * Elements whose order matters, as the runs in which they are stored: one run for each node of a {@link NodeList}.
 *
 * @param <E> an element, which is good until the value next changes
 */
public final class Runs<E> {
    /** Reads the elements of a node, given the count that the list has for it. */
    @FunctionalInterface
    public interface Reader<E> {
        List<E> read(long node, int count);
    }

    /** Takes a run's number, which counts from 0, and a way to read it that is good during the call. */
    @FunctionalInterface
    public interface Receiver<E> {
        void accept(int number, Supplier<List<E>> run);
    }

    private final NodeList nodes;
    private final Reader<E> reader;

    public Runs(NodeList nodes, Reader<E> reader) {
        this.nodes = nodes;
        this.reader = reader;
    }

    public int count() {
        return nodes.size();
    }

    public List<E> get(int number) {
        return reader.read(nodes.node(number), nodes.count(number));
    }

    /** Starts a walk. Each {@link Walk#advance} delivers the first run that has not been delivered yet. */
    public Walk beginWalk(Receiver<E> receiver) {
        return nodes.beginWalk((number, node, count) -> receiver.accept(number, () -> reader.read(node, count)));
    }
}
