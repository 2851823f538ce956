package io.aevum.server.testing;

import static org.junit.jupiter.api.Assertions.fail;
import static org.junit.jupiter.api.Assumptions.abort;

/** Skips a test whose outside program is not installed, or fails it when {@code CI=true}. */
public final class Prerequisites {
    private Prerequisites() {}

    public static void oracle() {
        oracle(OracleRelease.REDIS_7_0);
    }

    public static void oracle(OracleRelease release) {
        require(release.isInstalled(), release.description());
    }

    public static void program(String name) {
        require(Program.isInstalled(name), name);
    }

    private static void require(boolean installed, String what) {
        if (installed) {
            return;
        }
        if ("true".equals(System.getenv("CI"))) {
            fail(what + " is not installed, and CI=true forbids skipping");
        }
        abort(what + " is not installed");
    }
}
