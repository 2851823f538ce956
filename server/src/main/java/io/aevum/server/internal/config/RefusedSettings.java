package io.aevum.server.internal.config;

import static io.aevum.server.internal.config.Setting.Trait.IMMUTABLE;

import java.util.List;
import java.util.Map;

/** The rows of {@link Settings} that ask for something Aevum lacks. Each takes its default, and nothing else. */
final class RefusedSettings {
    private static final String NO_MODULES = "Aevum has no modules";

    /** Directives that are not settings, with the reason for refusing each. */
    static final Map<String, String> DIRECTIVES =
            Map.of("loadmodule", NO_MODULES, "sentinel", "Aevum has no sentinel mode");

    private RefusedSettings() {}

    static void declare() {
        refuse("enable-module-command", SettingFormat.oneOf("no", "yes", "local"), "no", NO_MODULES)
                .with(IMMUTABLE);

        refuse("tls-ciphers", SettingFormat.text(), "", "the JDK does not read OpenSSL's cipher lists");
        refuse("tls-dh-params-file", SettingFormat.text(), "", "the JDK chooses its own Diffie-Hellman groups");
        refuse("tls-session-caching", SettingFormat.yesOrNo(), "yes", "the JDK always lets TLS sessions resume");
        refuse(
                "tls-auth-clients-user",
                SettingFormat.oneOf(List.of("CN", "off"), "URI"),
                "off",
                "Aevum does not log clients in by their certificates");
        refuse(
                "tls-auto-reload-interval",
                SettingFormat.integer(0, Integer.MAX_VALUE),
                "0",
                "Aevum reloads certificates when CONFIG SET names them");
        refuse("rdma-port", SettingFormat.integer(0, 65_535), "0", "Aevum has no RDMA");
        refuse("import-mode", SettingFormat.yesOrNo(), "no", "Aevum cannot suspend expiry and eviction for an import");

        refuse(
                "aof-disable-auto-gc",
                SettingFormat.yesOrNo(),
                "no",
                "Aevum deletes the files that a rewrite has replaced");
        refuse("socket-mark-id", SettingFormat.longInteger(0, 0xFFFF_FFFFL), "0", "Aevum cannot mark sockets")
                .with(IMMUTABLE);
        refuse("syslog-enabled", SettingFormat.yesOrNo(), "no", "Aevum does not write to syslog")
                .with(IMMUTABLE);
        refuse(
                "oom-score-adj",
                SettingFormat.oneOf("no", "yes", "relative", "absolute"),
                "no",
                "Aevum leaves its OOM score to the service manager");
    }

    static <T> Setting<T> refuse(String name, SettingFormat<T> format, String off, String reason) {
        return Settings.add(name, format.only(off, reason), off).supported(Setting.Support.REFUSED, reason);
    }
}
