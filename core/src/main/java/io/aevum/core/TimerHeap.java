package io.aevum.core;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A binary min-heap of timers by deadline, then by creation order. Each timer knows its place in it, which makes
 * removing any of them O(log n).
 */
final class TimerHeap {
    private Timer[] heap = new Timer[16];
    private int size;

    @Nullable
    Timer earliest() {
        return size == 0 ? null : heap[0];
    }

    void add(Timer timer) {
        if (size == heap.length) {
            heap = Arrays.copyOf(heap, size * 2);
        }
        siftUp(size++, timer);
    }

    void remove(Timer timer) {
        Timer last = heap[--size];
        int hole = timer.heapIndex;
        if (hole < size) {
            siftDown(hole, last);
            siftUp(last.heapIndex, last);
        }
    }

    private void siftUp(int start, Timer timer) {
        int hole = start;
        while (hole > 0 && timer.precedes(heap[(hole - 1) / 2])) {
            int parent = (hole - 1) / 2;
            place(hole, heap[parent]);
            hole = parent;
        }
        place(hole, timer);
    }

    private void siftDown(int start, Timer timer) {
        int hole = start;
        for (int child = 2 * hole + 1; child < size; child = 2 * hole + 1) {
            if (child + 1 < size && heap[child + 1].precedes(heap[child])) {
                child++;
            }
            if (timer.precedes(heap[child])) {
                break;
            }
            place(hole, heap[child]);
            hole = child;
        }
        place(hole, timer);
    }

    private void place(int index, Timer timer) {
        heap[index] = timer;
        timer.heapIndex = index;
    }
}
