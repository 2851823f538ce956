package io.aevum.server.internal.wiring;

import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.commands.admin.ShutdownCommand;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.Settings;
import io.aevum.server.internal.config.ShutdownOption;
import io.aevum.server.internal.coordination.BlockedClients;
import io.aevum.server.internal.dispatch.Admission;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.replication.ReplicaCatchUp;
import io.aevum.server.internal.replication.Replication;
import java.lang.System.Logger.Level;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A shutdown on request. It holds writes back, and gives the replicas {@code shutdown-timeout} to catch up first. */
final class GracefulShutdown implements ShutdownCommand.Stopper {
    private static final String FAILED = "ERR Errors trying to SHUTDOWN. Check logs.";

    private final Config config;
    private final Replication replication;
    private final Admission admission;
    private final BlockedClients blockedClients;
    private final Predicate<Set<ShutdownOption>> stopNow;
    private final System.Logger log;
    private final Set<Client> waitingClients = new LinkedHashSet<>();
    private Set<ShutdownOption> options = Set.of();
    private @Nullable ReplicaCatchUp catchUp;

    /**
     * Makes one that is not waiting.
     *
     * @param stopNow puts the data on the disk and ends the server, or else returns false
     */
    GracefulShutdown(
            Config config,
            Replication replication,
            Admission admission,
            BlockedClients blockedClients,
            Predicate<Set<ShutdownOption>> stopNow,
            System.Logger log) {
        this.config = config;
        this.replication = replication;
        this.admission = admission;
        this.blockedClients = blockedClients;
        this.stopNow = stopNow;
        this.log = log;
    }

    @Override
    public void stopFor(Client client, Set<ShutdownOption> given) {
        String busyError = admission.busyError();
        if (busyError != null && !given.contains(ShutdownOption.NOSAVE)) {
            throw new CommandException(busyError);
        }
        if (!begin(given)) {
            throw new CommandException(FAILED);
        }
        if (catchUp != null) {
            waitingClients.add(client);
            blockedClients.hold(
                    client, BlockedClients.FOREVER, reply -> reply.error(FAILED), () -> waitingClients.remove(client));
        }
    }

    @Override
    public boolean abort() {
        boolean wasWaiting = catchUp != null;
        if (wasWaiting) {
            log.log(Level.WARNING, "The shutdown was called off");
            endWait();
        }
        return wasWaiting;
    }

    /** Stops, or starts to wait. Returns false if it tried to stop and could not. */
    boolean begin(Set<ShutdownOption> given) {
        options = given;
        if (given.contains(ShutdownOption.NOW)
                || admission.isBusy()
                || replication.replicas().all().isEmpty()) {
            return finish();
        }
        if (catchUp == null) {
            catchUp = replication.beginCatchUp();
        }
        return true;
    }

    /** Stops once the replicas have caught up or the timeout has passed. Called from beforeSleep, between commands. */
    void advance() {
        if (catchUp != null
                && (catchUp.laggingReplicas().isEmpty()
                        || catchUp.millisSoFar() >= TimeUnit.SECONDS.toMillis(config.get(Settings.SHUTDOWN_TIMEOUT)))) {
            finish();
        }
    }

    private boolean finish() {
        if (catchUp != null && !catchUp.laggingReplicas().isEmpty()) {
            log.log(Level.WARNING, "These replicas may lack the last writes: " + catchUp.laggingReplicas());
        }
        boolean stopped = stopNow.test(options);
        endWait();
        return stopped;
    }

    /**
     * Lets writes go on, and gives an error to each client that asked for the shutdown. After a successful stop those
     * clients are closed already, and never see it.
     */
    private void endWait() {
        if (catchUp != null) {
            catchUp.end();
            catchUp = null;
        }
        List.copyOf(waitingClients).forEach(client -> blockedClients.interrupt(client, FAILED));
    }
}
