package io.aevum.server.internal.lua.compiler;

import io.aevum.server.internal.lua.Prototype.Name;
import org.jspecify.annotations.Nullable;

/**
 * An expression that has been parsed, but whose last step has not been emitted, since that depends on where it is
 * wanted, or on whether it turns out to be assigned to.
 *
 * @param index what it means depends on the kind
 */
record Expression(
        Kind kind,
        int index,
        @Nullable Name name,
        int key,
        @Nullable Name tableName) {
    enum Kind {
        /** The index is a register or a constant. */
        VALUE,
        /** The index is its register. */
        LOCAL,
        UPVALUE,
        /** The index is the constant with its name. */
        GLOBAL,
        /** The index is the table's register. */
        FIELD,
        /** The index is that of an instruction whose register A is still open. */
        PENDING,
        /** The index is that of an instruction whose count of results is still open. */
        CALL,
        VARARG
    }

    static Expression of(Kind kind, int index) {
        return of(kind, index, null);
    }

    static Expression of(Kind kind, int index, @Nullable Name name) {
        return new Expression(kind, index, name, 0, null);
    }

    boolean isVariable() {
        return kind == Kind.LOCAL || kind == Kind.UPVALUE || kind == Kind.GLOBAL || kind == Kind.FIELD;
    }

    boolean hasManyValues() {
        return kind == Kind.CALL || kind == Kind.VARARG;
    }
}
