package io.aevum.bench;

import java.io.IOException;
import java.util.List;

/** What a server's {@code INFO} said at one moment. */
record Info(List<String> lines) {
    static Info of(ServerProcess server) throws IOException {
        return new Info(server.ask("INFO").lines().toList());
    }

    double number(String field) throws IOException {
        String prefix = field + ":";
        return lines.stream()
                .filter(line -> line.startsWith(prefix))
                .map(line -> Double.valueOf(line.substring(prefix.length())))
                .findFirst()
                .orElseThrow(() -> new IOException("INFO has no " + field));
    }

    double mainThreadSeconds() throws IOException {
        return number("used_cpu_sys_main_thread") + number("used_cpu_user_main_thread");
    }
}
