package io.aevum.server.internal.wiring;

import io.aevum.server.internal.commands.admin.ReplicationCommands;
import io.aevum.server.internal.commands.admin.SyncCommands;
import io.aevum.server.internal.config.ConfigException;
import io.aevum.server.internal.config.Setting;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.info.ReplicationInfo;
import io.aevum.server.internal.listeners.Listeners;
import io.aevum.server.internal.replication.Replication;
import io.aevum.server.internal.replication.ReplicationContext;
import io.aevum.server.internal.tls.TlsContext;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;

/** Connects replication to the rest of a server. */
final class ReplicationWiring {
    private ReplicationWiring() {}

    static void install(
            Replication replication,
            ReplicationContext context,
            CommandRegistry commands,
            MonitoringWiring monitoring,
            ServerCron cron)
            throws IOException {
        ReplicationInfo info = new ReplicationInfo(context.config(), replication, context.role(), context.statistics());
        new ReplicationCommands(replication).register(commands);
        new SyncCommands(replication).register(commands);
        monitoring.addFields("Replication", info::write);
        monitoring.addFields("Stats", info::writeStats);
        monitoring.addFields("Memory", info::writeMemory);
        monitoring.addFields(
                "Persistence",
                fields -> info.writeLoading(fields, context.storage().isLoading()));
        cron.add("ping, time out and reconnect replication", 1000, replication::eachSecond);
        replication.loadTls();
        List<Setting<?>> tlsSettings = new ArrayList<>(TlsContext.SETTINGS);
        tlsSettings.add(Settings.TLS_REPLICATION);
        context.config().onChange(tlsSettings, () -> reloadTls(replication, context.log()));
    }

    private static void reloadTls(Replication replication, System.Logger log) {
        try {
            replication.loadTls();
        } catch (IOException e) {
            log.log(Level.WARNING, String.valueOf(e.getMessage()));
            throw new ConfigException(Listeners.TLS_REFUSED);
        }
    }
}
