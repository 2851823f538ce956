package io.aevum.server.internal.lua.library;

import io.aevum.server.internal.bytes.Casts;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.lua.Arguments;
import io.aevum.server.internal.lua.LuaString;
import io.aevum.server.internal.lua.TextBuffer;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;

/** One call of {@code string.format}, whose conversions are those of C's {@code printf}. */
final class StringFormat {
    private static final String FLAGS = "-+ #0";
    private static final int NOT_GIVEN = -1;
    private static final int DEFAULT_PRECISION = 6;
    private static final int SMALLEST_PLAIN_EXPONENT = -4;
    /** From this length on, a string that is not to be cut is copied whole, zero bytes and all. */
    private static final int LONG_STRING = 100;

    private final Arguments arguments;
    private final LuaString template;
    private final TextBuffer result;
    private int next;
    private int argument = 1;
    private String flags = "";
    private int width;
    private int precision;

    StringFormat(Arguments arguments) {
        this.arguments = arguments;
        this.template = arguments.string(1);
        this.result = new TextBuffer(arguments.lua());
    }

    LuaString format() {
        while (next < template.length()) {
            int character = template.byteAt(next++);
            if (character != '%') {
                result.append(character);
            } else if (peek() == '%') {
                result.append(template.byteAt(next++));
            } else {
                argument++;
                arguments.check(argument <= arguments.count(), argument, "no value");
                readModifiers();
                convert(peek());
                next++;
            }
        }
        return result.toLuaString();
    }

    private char peek() {
        return next < template.length() ? (char) (template.byteAt(next) & 0xff) : 0;
    }

    private boolean isAtDigit() {
        return peek() >= '0' && peek() <= '9';
    }

    private void readModifiers() {
        int start = next;
        while (FLAGS.indexOf(peek()) >= 0) {
            if (++next - start > FLAGS.length()) {
                throw arguments.lua().error("invalid format (repeated flags)");
            }
        }
        flags = template.range(start, next - start).toString();
        width = readTwoDigits();
        precision = NOT_GIVEN;
        if (peek() == '.') {
            next++;
            precision = readTwoDigits();
        }
        if (isAtDigit()) {
            throw arguments.lua().error("invalid format (width or precision too long)");
        }
    }

    private int readTwoDigits() {
        int value = 0;
        for (int i = 0; i < 2 && isAtDigit(); i++) {
            value = value * 10 + template.byteAt(next++) - '0';
        }
        return value;
    }

    private boolean has(char flag) {
        return flags.indexOf(flag) >= 0;
    }

    private void convert(char conversion) {
        switch (conversion) {
            case 'c' -> character(arguments.number(argument));
            case 'd', 'i' -> signed(arguments.integer(argument));
            case 'o', 'u', 'x', 'X' -> unsigned(conversion, arguments.number(argument));
            case 'e', 'E', 'f', 'g', 'G' -> floating(conversion, arguments.number(argument));
            case 'q' -> quoted(arguments.string(argument));
            case 's' -> string(arguments.string(argument));
            default ->
                throw arguments
                        .lua()
                        .error("invalid option '%" + (conversion == 0 ? "" : String.valueOf(conversion))
                                + "' to 'format'");
        }
    }

    private void character(double number) {
        char code = (char) (Math.abs(number) < 0x1p31 ? (int) number & 0xff : 0);
        if (code != 0) {
            pad("", String.valueOf(code), false);
        } else if (!has('-')) {
            // A zero byte ends what the conversion gives.
            result.append(" ".repeat(Math.max(width - 1, 0)));
        }
    }

    private void signed(long value) {
        pad(sign(value < 0), withPrecision(Long.toUnsignedString(value < 0 ? -value : value)), precision == NOT_GIVEN);
    }

    private void unsigned(char conversion, double number) {
        long value = Casts.toUnsignedLong(number);
        int radix = conversion == 'o' ? 8 : conversion == 'u' ? 10 : 16;
        String digits = withPrecision(Long.toUnsignedString(value, radix));
        if (has('#') && radix == 8 && !digits.startsWith("0")) {
            digits = "0" + digits;
        }
        String prefix = has('#') && radix == 16 && value != 0 ? "0" + conversion : "";
        pad(prefix, conversion == 'X' ? digits.toUpperCase(Locale.ROOT) : digits, precision == NOT_GIVEN);
    }

    private String withPrecision(String digits) {
        return precision == 0 && digits.equals("0")
                ? ""
                : "0".repeat(Math.max(precision - digits.length(), 0)) + digits;
    }

    private void floating(char conversion, double number) {
        String text = Double.isNaN(number) ? "nan" : "inf";
        if (Double.isFinite(number)) {
            BigDecimal exact = new BigDecimal(Math.abs(number));
            int digits = precision == NOT_GIVEN ? DEFAULT_PRECISION : precision;
            text = switch (conversion) {
                case 'f' -> fixed(exact, digits);
                case 'e', 'E' -> scientific(round(exact, digits + 1), digits);
                default -> general(exact, Math.max(digits, 1));
            };
        }
        pad(
                sign(Double.doubleToRawLongBits(number) < 0),
                Character.isUpperCase(conversion) ? text.toUpperCase(Locale.ROOT) : text,
                Double.isFinite(number));
    }

    private String fixed(BigDecimal value, int decimals) {
        return value.setScale(decimals, RoundingMode.HALF_EVEN).toPlainString()
                + (decimals == 0 && has('#') ? "." : "");
    }

    private String scientific(BigDecimal rounded, int decimals) {
        int exponent = exponent(rounded);
        return fixed(rounded.movePointLeft(exponent), decimals)
                + (exponent < 0 ? "e-" : "e+")
                + (Math.abs(exponent) < 10 ? "0" : "")
                + Math.abs(exponent);
    }

    private String general(BigDecimal value, int digits) {
        BigDecimal rounded = round(value, digits).stripTrailingZeros();
        int exponent = exponent(rounded);
        // The GNU C library drops the zeros when it is the rounding that calls for an exponent.
        boolean keepsZeros = has('#') && !(exponent == digits && exponent(value) < digits);
        int decimals = (keepsZeros ? digits : rounded.precision()) - 1;
        return exponent >= SMALLEST_PLAIN_EXPONENT && exponent < digits
                ? fixed(rounded, Math.max(decimals - exponent, 0))
                : scientific(rounded, decimals);
    }

    private static BigDecimal round(BigDecimal value, int digits) {
        return value.round(new MathContext(digits, RoundingMode.HALF_EVEN));
    }

    private static int exponent(BigDecimal value) {
        return value.precision() - value.scale() - 1;
    }

    private void string(Slice text) {
        if (precision == NOT_GIVEN && text.length() >= LONG_STRING) {
            result.append(text);
        } else {
            pad("", text.excerpt(precision == NOT_GIVEN ? LONG_STRING : precision), false);
        }
    }

    private void quoted(Slice text) {
        result.append('"');
        for (int i = 0; i < text.length(); i++) {
            int character = text.byteAt(i);
            switch (character) {
                case '"', '\\', '\n' -> result.append('\\').append(character);
                case '\r' -> result.append("\\r");
                case 0 -> result.append("\\000");
                default -> result.append(character);
            }
        }
        result.append('"');
    }

    private String sign(boolean isNegative) {
        return isNegative ? "-" : has('+') ? "+" : has(' ') ? " " : "";
    }

    private void pad(String prefix, String text, boolean allowsZeros) {
        int missing = Math.max(width - prefix.length() - text.length(), 0);
        if (has('-')) {
            result.append(prefix + text + " ".repeat(missing));
        } else if (allowsZeros && has('0')) {
            result.append(prefix + "0".repeat(missing) + text);
        } else {
            result.append(" ".repeat(missing) + prefix + text);
        }
    }
}
