package org.feedertwin.conic.ldl;

import java.util.Arrays;

/** Nodes filed under small whole numbers, in linked lists. A list ends at −1. */
final class Buckets {
    private final int[] heads;
    private final int[] next;
    private final int[] previous;
    private int lowestKey;

    Buckets(int size) {
        heads = new int[size + 1];
        Arrays.fill(heads, -1);
        next = new int[size];
        previous = new int[size];
    }

    void add(int node, int key) {
        next[node] = heads[key];
        previous[node] = -1;
        if (heads[key] >= 0) {
            previous[heads[key]] = node;
        }
        heads[key] = node;
        lowestKey = Math.min(lowestKey, key);
    }

    /** A removed node still answers {@link #after}, so a walk along its list can go on. */
    void remove(int node, int key) {
        if (previous[node] >= 0) {
            next[previous[node]] = next[node];
        } else {
            heads[key] = next[node];
        }
        if (next[node] >= 0) {
            previous[next[node]] = previous[node];
        }
    }

    int first(int key) {
        return heads[key];
    }

    int after(int node) {
        return next[node];
    }

    /** A node with the lowest key; there must be one. */
    int lowest() {
        while (heads[lowestKey] < 0) {
            lowestKey++;
        }
        return heads[lowestKey];
    }
}
