package io.aevum.server.internal.lua;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A compiled function, which each of its closures shares. */
public final class Prototype {
    /** Where a closure finds an upvalue when it is made: in a register of its maker, or among the maker's upvalues. */
    public record Capture(String name, boolean isRegister, int index) {}

    /** The register or constant that an instruction takes a value from. */
    public record Use(int pc, int operand) {}

    /** What the source called a value, for errors: {@code global 'x'}. */
    public record Name(String kind, String name) {
        /** The kind of the function that a generic loop calls. */
        public static final String ITERATOR = "iterator";

        @Override
        public String toString() {
            return kind + " '" + name + "'";
        }
    }

    final String chunkName;
    public final int lineDefined;

    public long[] code = {};
    public int[] lines = {};

    public @Nullable Object[] constants = {};

    public List<Prototype> inner = List.of();
    public List<Capture> captures = List.of();
    public Map<Use, Name> names = Map.of();
    public int parameters;
    public int registers;
    public boolean isVararg;
    /** Whether its extra arguments go into the local table {@code arg}, as they do if it never says {@code ...}. */
    public boolean wantsArgTable;

    public long footprint;

    public Prototype(String chunkName, int lineDefined) {
        this.chunkName = chunkName;
        this.lineDefined = lineDefined;
    }
}
