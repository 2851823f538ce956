package io.aevum.server.internal.lua;

/**
 * The instructions. Each is a long of an operation and three fields: A names a register of the frame, and B and C,
 * where they stand for a value, name a register or, as the complement of its index, a constant.
 */
public final class Op {
    /** A = B. */
    public static final int MOVE = 0;
    /** A = upvalue number B. */
    public static final int GET_UPVALUE = 1;
    /** Upvalue number B = C. */
    public static final int SET_UPVALUE = 2;
    /** A = the global named B. */
    public static final int GET_GLOBAL = 3;
    /** The global named B = C. */
    public static final int SET_GLOBAL = 4;
    /** A = B[C]. */
    public static final int GET = 5;
    /** A[B] = C. */
    public static final int SET = 6;
    /** A = B[C], and the next register = B. */
    public static final int METHOD = 7;
    /** A = a table with room for B items. */
    public static final int NEW_TABLE = 8;
    /** Stores the B registers after A in the table A, after its first C items. */
    public static final int SET_ITEMS = 9;

    // A = B op C.
    public static final int ADD = 10;
    public static final int SUBTRACT = 11;
    public static final int MULTIPLY = 12;
    public static final int DIVIDE = 13;
    public static final int MODULO = 14;
    public static final int POWER = 15;
    public static final int EQUAL = 16;
    public static final int NOT_EQUAL = 17;
    public static final int LESS = 18;
    public static final int LESS_EQUAL = 19;

    // A = op B.
    public static final int NEGATE = 20;
    public static final int NOT = 21;
    public static final int LENGTH = 22;

    /** A = the registers from B to C, joined. */
    public static final int CONCAT = 23;
    /** Goes to B. */
    public static final int JUMP = 24;
    /** Goes to B if C is true. */
    public static final int JUMP_IF = 25;
    /** Goes to B if C is false or nil. */
    public static final int JUMP_UNLESS = 26;
    /** Calls A with the B registers after it, and leaves C results from A on. */
    public static final int CALL = 27;
    /** Like a call for all results, in place of the caller's frame. */
    public static final int TAIL_CALL = 28;
    /** Returns B registers from A on. */
    public static final int RETURN = 29;
    /** Checks the counter, limit and step from A on, and goes to B. */
    public static final int FOR_PREPARE = 30;
    /** Steps the counter A, and unless it has passed its limit, copies it to the loop's variable and goes to B. */
    public static final int FOR_STEP = 31;
    /** Unless the first variable of a generic loop at A is nil, makes it the control value and goes to B. */
    public static final int ITERATE = 32;
    /** Moves the registers from A on that closures share out of the frame. */
    public static final int CLOSE = 33;
    /** A = a closure of inner function number B. */
    public static final int CLOSURE = 34;
    /** Copies C of the extra arguments from A on. */
    public static final int VARARG = 35;

    /** As a count: as many as there are, which for arguments is as many as the instruction before left. */
    public static final int ALL = -1;

    public static final int MAX_FIELD = (1 << 22) - 1;

    private static final int A_SHIFT = 8;
    private static final int B_SHIFT = 16;
    private static final int C_SHIFT = 40;
    private static final int FIELD_BITS = 24;
    private static final long FIELD_MASK = (1L << FIELD_BITS) - 1;

    private Op() {}

    public static long encode(int op, int a, int b, int c) {
        return op | ((long) a << A_SHIFT) | ((b & FIELD_MASK) << B_SHIFT) | ((long) c << C_SHIFT);
    }

    public static int op(long instruction) {
        return (int) instruction & 0xff;
    }

    public static int a(long instruction) {
        return (int) (instruction >>> A_SHIFT) & 0xff;
    }

    public static int b(long instruction) {
        return (int) (instruction << FIELD_BITS >> C_SHIFT);
    }

    public static int c(long instruction) {
        return (int) (instruction >> C_SHIFT);
    }
}
