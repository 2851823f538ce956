package io.aevum.macos.internal;

import static io.aevum.core.EventLoop.NONE;

import java.util.Arrays;

/**
 * Merges the events of one poll into one entry per descriptor, in the order first seen.
 *
 * <p>kqueue reports reading and writing as two events, in either order and with others between them. Passed on like
 * that, the kernel's order would decide which handler runs first. The loop can honour BARRIER, and call a handler of
 * both directions once, only if it gets both bits together.
 */
final class ReadySet {
    private byte[] masks;
    private int[] order;
    private boolean[] chosen;
    private int count;
    private int lastChosen;

    ReadySet(int setSize) {
        masks = new byte[setSize];
        order = new int[setSize];
        chosen = new boolean[setSize];
    }

    void resize(int setSize) {
        masks = Arrays.copyOf(masks, setSize);
        order = Arrays.copyOf(order, setSize);
        chosen = Arrays.copyOf(chosen, setSize);
    }

    void add(int fd, int mask) {
        if (masks[fd] == NONE) {
            order[count++] = fd;
        }
        masks[fd] = (byte) (masks[fd] | mask);
    }

    /** Hands over as many entries as fit and returns their number. The rest are still ready at the next poll. */
    int drainTo(int[] firedFds, int[] firedMasks) {
        boolean allFit = count <= firedFds.length;
        if (!allFit) {
            chooseInTurn(firedFds.length);
        }
        int fired = 0;
        for (int i = 0; i < count; i++) {
            int fd = order[i];
            if (allFit || chosen[fd]) {
                firedFds[fired] = fd;
                firedMasks[fired++] = masks[fd];
            }
            masks[fd] = NONE;
            chosen[fd] = false;
        }
        count = 0;
        return fired;
    }

    /** Goes round the descriptors by number: the kernel repeats its order, so taking the first would starve the last. */
    private void chooseInTurn(int places) {
        int left = places;
        while (left > 0) {
            lastChosen = (lastChosen + 1) % masks.length;
            if (masks[lastChosen] != NONE) {
                chosen[lastChosen] = true;
                left--;
            }
        }
    }
}
