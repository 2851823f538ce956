package io.aevum.bench;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** What a server's {@code INFO} said at one moment. */
record Info(List<String> lines) {
    static Info of(ServerProcess server) throws IOException {
        try (Socket socket = server.connect()) {
            socket.getOutputStream().write("INFO cpu stats\r\nQUIT\r\n".getBytes(StandardCharsets.US_ASCII));
            BufferedReader reply =
                    new BufferedReader(new InputStreamReader(socket.getInputStream(), StandardCharsets.UTF_8));
            return new Info(reply.lines().toList());
        }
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
