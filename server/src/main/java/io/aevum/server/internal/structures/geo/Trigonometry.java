package io.aevum.server.internal.structures.geo;

/** Two ways to work out the functions that a distance on a sphere takes. Angles lie between -π and π. */
enum Trigonometry {
    /** The JDK's, whose last bit depends on the platform. */
    FAST {
        @Override
        double sin(double angle) {
            return Math.sin(angle);
        }

        @Override
        double cos(double angle) {
            return Math.cos(angle);
        }

        @Override
        double asin(double sine) {
            return Math.asin(sine);
        }
    },

    /** Rounded to the nearest double, as glibc's nearly always are. It sums Taylor series in twice the precision. */
    NEAREST {
        @Override
        double sin(double angle) {
            return series(angle, 1).times(new Wide(angle, 0)).high;
        }

        @Override
        double cos(double angle) {
            return series(angle, 0).high;
        }

        /** One step of Newton's method from the JDK's answer. */
        @Override
        double asin(double sine) {
            double angle = Math.asin(sine);
            double excess = series(angle, 1).times(new Wide(angle, 0)).plus(-sine).high;
            return Math.abs(sine) == 1 ? angle : angle - excess / Math.cos(angle);
        }
    };

    /** The last of this many terms is below 1e-32, even at π. */
    private static final int TERMS = 22;

    abstract double sin(double angle);

    abstract double cos(double angle);

    abstract double asin(double sine);

    /** The series of cos x if the parity is 0, and of (sin x) / x if it is 1. */
    private static Wide series(double x, int parity) {
        Wide square = new Wide(x, 0).times(new Wide(x, 0));
        Wide sum = new Wide(1, 0);
        for (int power = 2 * TERMS + parity; power > 1; power -= 2) {
            sum = sum.times(square).over(-power * (power - 1.0)).plus(1);
        }
        return sum;
    }

    /** A number as the nearest double and what that leaves out. */
    private record Wide(double high, double low) {
        static Wide sum(double a, double b) {
            double high = a + b;
            double partOfB = high - a;
            return new Wide(high, (a - (high - partOfB)) + (b - partOfB));
        }

        Wide plus(double addend) {
            Wide rough = sum(high, addend);
            return sum(rough.high, rough.low + low);
        }

        Wide times(Wide other) {
            double rough = high * other.high;
            return sum(rough, Math.fma(high, other.high, -rough) + high * other.low + low * other.high);
        }

        Wide over(double divisor) {
            double rough = high / divisor;
            return sum(rough, (Math.fma(-rough, divisor, high) + low) / divisor);
        }
    }
}
