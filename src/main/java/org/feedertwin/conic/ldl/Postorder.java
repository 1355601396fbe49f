package org.feedertwin.conic.ldl;

import java.util.Arrays;

/**
 * Rearranges an elimination order so that each subtree of its elimination tree stands together. The fill is the same,
 * but a column's terms are then near it in memory, which matters once the factors outgrow the processor's cache.
 */
final class Postorder {
    private Postorder() {}

    /** From an order and the strict lower triangle by rows. A chain of consecutive pivots stays consecutive. */
    static int[] of(int[] order, int[] starts, int[] columns) {
        int size = order.length;
        int[] parent = parents(order, starts, columns);
        // A last node stands above all the roots.
        int[] subtreeSize = new int[size + 1];
        for (int j = 0; j < size; j++) {
            subtreeSize[j]++;
            subtreeSize[parent[j]] += subtreeSize[j];
        }
        int[] freeEnd = new int[size + 1];
        freeEnd[size] = size;
        int[] rearranged = new int[size];
        for (int j = size - 1; j >= 0; j--) {
            freeEnd[j] = freeEnd[parent[j]] - 1;
            freeEnd[parent[j]] -= subtreeSize[j];
            rearranged[freeEnd[j]] = order[j];
        }
        return rearranged;
    }

    /** Liu's method: each pivot adopts the present roots of its earlier neighbours. */
    private static int[] parents(int[] order, int[] starts, int[] columns) {
        int size = order.length;
        int[] rank = new int[size];
        for (int j = 0; j < size; j++) {
            rank[order[j]] = j;
        }
        int[] lastEntry = new int[size];
        Arrays.fill(lastEntry, -1);
        int[] entryBefore = new int[columns.length];
        int[] earlier = new int[columns.length];
        for (int i = 0; i < size; i++) {
            for (int k = starts[i]; k < starts[i + 1]; k++) {
                int later = Math.max(rank[i], rank[columns[k]]);
                earlier[k] = Math.min(rank[i], rank[columns[k]]);
                entryBefore[k] = lastEntry[later];
                lastEntry[later] = k;
            }
        }
        int[] parent = new int[size];
        Arrays.fill(parent, size);
        int[] ancestor = parent.clone();
        for (int j = 0; j < size; j++) {
            for (int k = lastEntry[j]; k >= 0; k = entryBefore[k]) {
                int node = earlier[k];
                while (node < j) {
                    int next = ancestor[node];
                    ancestor[node] = j;
                    parent[node] = Math.min(parent[node], j);
                    node = next;
                }
            }
        }
        return parent;
    }
}
