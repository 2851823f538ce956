package io.aevum.server.internal.lua;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A compiled function, which each of its closures shares. */
final class Prototype {
    /** Where a closure finds an upvalue when it is made: in a register of its maker, or among the maker's upvalues. */
    record Capture(String name, boolean isRegister, int index) {}

    /** The register or constant that an instruction takes a value from. */
    record Use(int pc, int operand) {}

    /** What the source called a value, for errors: {@code global 'x'}. */
    record Name(String kind, String name) {
        /** The kind of the function that a generic loop calls. */
        static final String ITERATOR = "iterator";

        @Override
        public String toString() {
            return kind + " '" + name + "'";
        }
    }

    final String chunkName;
    final int lineDefined;

    long[] code = {};
    int[] lines = {};

    @Nullable
    Object[] constants = {};

    List<Prototype> inner = List.of();
    List<Capture> captures = List.of();
    Map<Use, Name> names = Map.of();
    int parameters;
    int registers;
    boolean isVararg;
    /** Whether its extra arguments go into the local table {@code arg}, as they do if it never says {@code ...}. */
    boolean wantsArgTable;

    long footprint;

    Prototype(String chunkName, int lineDefined) {
        this.chunkName = chunkName;
        this.lineDefined = lineDefined;
    }
}
