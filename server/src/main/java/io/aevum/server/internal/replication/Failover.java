package io.aevum.server.internal.replication;

import io.aevum.server.internal.config.HostAndPort;
import java.lang.System.Logger.Level;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** FAILOVER: holds writes, waits for a replica to have them all, and trades places with it. */
public final class Failover implements PrimaryLink.Promotion {
    /** The timeout of one that waits for as long as it takes. */
    public static final long FOREVER = 0;

    /**
     * What was asked for.
     *
     * @param target the replica to take over, or null for the first that catches up
     * @param force whether the target takes over at the timeout, even if it lacks writes
     */
    public record Options(@Nullable HostAndPort target, long timeoutMillis, boolean force) {}

    private final Replication replication;
    private final System.Logger log;
    private Options options = new Options(null, FOREVER, false);
    private @Nullable ReplicaCatchUp catchUp;
    private boolean handingOver;

    Failover(Replication replication, System.Logger log) {
        this.replication = replication;
        this.log = log;
    }

    public boolean isRunning() {
        return catchUp != null;
    }

    /** The state as INFO names it. */
    public String stateName() {
        return catchUp == null ? "no-failover" : handingOver ? "failover-in-progress" : "waiting-for-sync";
    }

    public void begin(Options given) {
        options = given;
        catchUp = replication.beginCatchUp();
    }

    /** Ends it, with this server as the primary. */
    public void abort(String cause) {
        log.log(Level.WARNING, "The failover was given up: " + cause);
        replication.becomePrimary();
        end();
    }

    @Override
    public void onAccepted() {
        end();
    }

    @Override
    public void onFailed(String cause) {
        abort(cause);
    }

    /** Hands over once a replica has caught up, and handles the timeout. Called from beforeSleep, between commands. */
    void advance() {
        if (catchUp == null || handingOver) {
            return;
        }
        HostAndPort target = options.target;
        boolean late = options.timeoutMillis != FOREVER && catchUp.millisSoFar() >= options.timeoutMillis;
        Optional<HostAndPort> ready = replication.replicas().all().stream()
                .filter(catchUp::isReachedBy)
                .flatMap(replica -> replica.address().stream())
                .filter(address -> target == null || target.isSameAs(address))
                .findFirst();
        if (ready.isPresent()) {
            handOver(ready.get());
        } else if (late && options.force && target != null) {
            handOver(target);
        } else if (late) {
            abort("no replica caught up in time");
        }
    }

    private void handOver(HostAndPort successor) {
        handingOver = true;
        replication.follow(successor, this);
    }

    private void end() {
        if (catchUp != null) {
            catchUp.end();
        }
        catchUp = null;
        handingOver = false;
    }
}
