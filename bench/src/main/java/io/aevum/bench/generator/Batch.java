package io.aevum.bench.generator;

import java.nio.ByteBuffer;
import java.util.SplittableRandom;

/** Commands that are encoded for one write to a socket. Each is a {@link #command} followed by its arguments. */
public final class Batch {
    /** The longest {@link #value}. */
    public static final int LONGEST_VALUE = 4 << 20;

    private static final int FIRST_CAPACITY = 64 * 1024;

    /** Enough for the type, the length and the line ends around an argument. */
    private static final int FRAME_BYTES = 16;

    private static final int KEY_DIGITS = 12;
    private static final int VALUE_OFFSETS = 4096;
    private static final byte[] LETTERS = letters();

    private ByteBuffer bytes = ByteBuffer.allocateDirect(FIRST_CAPACITY);
    private int commands;
    private int valueOffset;

    /** Starts a command that has so many arguments after its name. */
    public Batch command(String name, int arguments) {
        commands++;
        header('*', arguments + 1);
        return word(name);
    }

    public Batch word(String ascii) {
        header('$', ascii.length());
        putAscii(ascii);
        return endLine();
    }

    /** The prefix and then the number in 12 digits, as {@code redis-benchmark} names its keys. */
    public Batch numbered(String prefix, long number) {
        header('$', prefix.length() + KEY_DIGITS);
        putAscii(prefix);
        putDigits(number, KEY_DIGITS);
        return endLine();
    }

    /** A number that is not negative. */
    public Batch number(long number) {
        int digits = digitsOf(number);
        header('$', digits);
        putDigits(number, digits);
        return endLine();
    }

    /** Random letters, which differ from those of the value before. */
    public Batch value(int length) {
        header('$', length);
        valueOffset = (valueOffset + 1) % VALUE_OFFSETS;
        bytes.put(LETTERS, valueOffset, length);
        return endLine();
    }

    int commands() {
        return commands;
    }

    int length() {
        return bytes.position();
    }

    /** Empties the batch. The result holds its bytes, until the next command is added. */
    ByteBuffer take() {
        ByteBuffer taken = bytes.slice(0, bytes.position());
        bytes.clear();
        commands = 0;
        return taken;
    }

    /** Starts an array or a string, and makes room for a string of that length. */
    private void header(char type, int count) {
        if (bytes.remaining() < count + FRAME_BYTES) {
            bytes = ByteBuffer.allocateDirect(2 * bytes.capacity() + count).put(bytes.flip());
        }
        bytes.put((byte) type);
        putDigits(count, digitsOf(count));
        endLine();
    }

    private Batch endLine() {
        bytes.put((byte) '\r').put((byte) '\n');
        return this;
    }

    private void putAscii(String ascii) {
        for (int i = 0; i < ascii.length(); i++) {
            bytes.put((byte) ascii.charAt(i));
        }
    }

    private void putDigits(long number, int digits) {
        int start = bytes.position();
        long rest = number;
        for (int i = digits - 1; i >= 0; i--) {
            bytes.put(start + i, (byte) ('0' + rest % 10));
            rest /= 10;
        }
        bytes.position(start + digits);
    }

    private static int digitsOf(long number) {
        int digits = 1;
        for (long rest = number; rest >= 10; rest /= 10) {
            digits++;
        }
        return digits;
    }

    private static byte[] letters() {
        SplittableRandom random = new SplittableRandom(0);
        byte[] letters = new byte[LONGEST_VALUE + VALUE_OFFSETS];
        for (int i = 0; i < letters.length; i++) {
            letters[i] = (byte) random.nextInt('a', 'z' + 1);
        }
        return letters;
    }
}
