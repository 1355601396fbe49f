package org.feedertwin.flow.sparse;

import java.util.Arrays;
import java.util.PriorityQueue;
import java.util.function.IntPredicate;

/**
 * The minimum-degree ordering of a graph, with the fill that it causes.
 *
 * <p>The vertex with the fewest neighbours is removed, and its neighbours are joined to each other. On a tree this takes
 * leaves first and causes no fill. ojAlgo's ordering cannot hold vertices back, which the network reduction needs.
 */
final class MinimumDegree {
    private final int[][] neighbours;
    private final int[] degree;
    private final boolean[] removed;
    private final int[] order;
    private int count;

    MinimumDegree(int vertices) {
        neighbours = new int[vertices][2];
        degree = new int[vertices];
        removed = new boolean[vertices];
        order = new int[vertices];
    }

    void join(int a, int b) {
        if (a != b && find(a, b) < 0) {
            append(a, b);
            append(b, a);
        }
    }

    /** Removes the eligible vertices that have at most so many neighbours, and says how many are gone in all. */
    int remove(IntPredicate eligible, int maxDegree) {
        PriorityQueue<Long> queue = new PriorityQueue<>();
        for (int vertex = 0; vertex < order.length; vertex++) {
            if (!removed[vertex] && eligible.test(vertex)) {
                queue.add(key(vertex));
            }
        }
        while (!queue.isEmpty()) {
            long key = queue.remove();
            int vertex = (int) key;
            if (!removed[vertex] && key == key(vertex) && degree[vertex] <= maxDegree) {
                eliminate(vertex);
                for (int other : neighbours[vertex]) {
                    if (eligible.test(other)) {
                        queue.add(key(other));
                    }
                }
            }
        }
        return count;
    }

    int[] order() {
        return order;
    }

    /** The neighbours that a vertex had when it was removed. */
    int[] laterNeighbours(int vertex) {
        return neighbours[vertex];
    }

    private long key(int vertex) {
        return (long) degree[vertex] << Integer.SIZE | vertex;
    }

    private void eliminate(int vertex) {
        int[] around = Arrays.copyOf(neighbours[vertex], degree[vertex]);
        neighbours[vertex] = around;
        removed[vertex] = true;
        order[count++] = vertex;
        for (int i = 0; i < around.length; i++) {
            int other = around[i];
            int at = find(other, vertex);
            neighbours[other][at] = neighbours[other][--degree[other]];
            for (int j = 0; j < i; j++) {
                join(other, around[j]);
            }
        }
    }

    private int find(int owner, int sought) {
        for (int i = 0; i < degree[owner]; i++) {
            if (neighbours[owner][i] == sought) {
                return i;
            }
        }
        return -1;
    }

    private void append(int vertex, int other) {
        if (degree[vertex] == neighbours[vertex].length) {
            neighbours[vertex] = Arrays.copyOf(neighbours[vertex], 2 * degree[vertex]);
        }
        neighbours[vertex][degree[vertex]++] = other;
    }
}
