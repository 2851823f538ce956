package io.aevum.server.internal.cluster;

import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.catalog.KeyFinder;
import io.aevum.server.internal.catalog.KeySpec;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.Transaction;
import io.aevum.server.internal.protocol.Request;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Refuses what a cluster of many nodes could not run: a command, a transaction or a script whose keys lie in several
 * slots. One node could run them all, but an application that is tested here must meet the errors of production. The
 * keys are those that the command table declares, so a new command needs nothing here.
 */
public final class SlotRules {
    public static final String CROSS_SLOT = "CROSSSLOT Keys in request don't hash to the same slot";

    /** In place of a slot, for keys that lie in more than one. */
    private static final int SEVERAL = -2;

    /** The slot of the command that a client has sent, to which its scripts are held. */
    private int runningSlot = HashSlots.NONE;

    // The state of one search for keys. It is kept here so that a search allocates nothing.
    private final KeyFinder.Visitor keyVisitor = (index, flags) -> visitKey(index);
    private @Nullable Request searched;
    private int foundSlot;

    /**
     * The error for a client's request, or null.
     *
     * @param isInsideScript whether a slow script is running, whose slot must not be forgotten
     */
    public @Nullable String refusal(Client client, Command command, Request request, boolean isInsideScript) {
        Transaction transaction = client.transaction();
        int slot = transaction != null && command.is(CommandFlag.RUNS_QUEUE)
                ? slotOf(transaction)
                : slotOf(command, request);
        if (!isInsideScript) {
            runningSlot = slot;
        }
        return slot == SEVERAL ? CROSS_SLOT : null;
    }

    /**
     * The error for a command that a script calls, or null. A script that is bound to one slot but has declared no keys
     * is held to the slot of the first key that it uses.
     */
    public @Nullable String refusalInScript(Command command, Request request, boolean isBoundToOneSlot) {
        int slot = slotOf(command, request);
        if (slot == SEVERAL) {
            return "ERR Command '" + command.name()
                    + "' in script attempted to access keys that don't hash to the same slot";
        }
        if (isBoundToOneSlot) {
            if (merge(runningSlot, slot) == SEVERAL) {
                return "ERR Script attempted to access keys that do not hash to the same slot";
            }
            runningSlot = merge(runningSlot, slot);
        }
        return null;
    }

    private int slotOf(Transaction transaction) {
        int slot = HashSlots.NONE;
        for (Transaction.Step step : transaction.steps()) {
            slot = merge(slot, slotOf(step.command(), step.request()));
        }
        return slot;
    }

    /** A request whose keys cannot be found has no slot, and gets its error from its handler. */
    private int slotOf(Command command, Request request) {
        searched = request;
        foundSlot = HashSlots.NONE;
        boolean isWellFormed =
                command.is(CommandFlag.PUBSUB) ? findChannels(command, request) : command.findKeys(request, keyVisitor);
        searched = null;
        return isWellFormed ? foundSlot : HashSlots.NONE;
    }

    /** Shard channels are declared like keys. A client may leave any of them at once, wherever they lie. */
    private boolean findChannels(Command command, Request request) {
        if (!command.name().equals("sunsubscribe")) {
            for (KeySpec channels : command.keySpecs()) {
                if (!channels.findKeys(request, keyVisitor)) {
                    return false;
                }
            }
        }
        return true;
    }

    private void visitKey(int index) {
        foundSlot =
                merge(foundSlot, HashSlots.of(Objects.requireNonNull(searched).get(index)));
    }

    private static int merge(int slot, int other) {
        if (slot == HashSlots.NONE || slot == other) {
            return other;
        }
        return other == HashSlots.NONE ? slot : SEVERAL;
    }
}
