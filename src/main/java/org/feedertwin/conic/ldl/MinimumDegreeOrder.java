package org.feedertwin.conic.ldl;

import java.util.Arrays;

/**
 * An elimination order that keeps fill low: approximate minimum degree, after Amestoy, Davis and Duff.
 *
 * <p>The graph is never filled in. An eliminated node becomes an <i>element</i>, which stands for the clique of its
 * members. Each remaining node lists its elements and then its neighbours. Nodes with equal lists merge into one of
 * greater weight, and a degree is bounded by a sum over the node's list instead of being counted.
 */
final class MinimumDegreeOrder {
    private static final int[] NONE = {};

    private final int size;
    private final int[] starts;
    private final int[] lists;
    private final int[] elementCount;
    private final int[] length;
    /** How many nodes each stands for; 0 once it is eliminated, merged or postponed. */
    private final int[] weight;
    /** Of each element; {@link #NONE} once another has absorbed it. */
    private final int[][] members;
    /** Of a node, a bound on the weight that it touches; of an element, its members' weight. */
    private final int[] degree;
    /** Links the nodes that one node stands for into a ring. */
    private final int[] ring;

    private final Buckets byDegree;
    private final Buckets byHash;
    private final int[] hash;
    /** The last pivot whose clique held this node, or touched this element. */
    private final int[] touchedBy;
    /** The weight of an element's members outside the pivot's clique. */
    private final int[] outside;

    private final int[] seen;
    private final int[] clique;
    private final int[] order;
    private int stamp;
    private int ordered;
    private int remaining;

    private MinimumDegreeOrder(int[] rowStarts, int[] columns, boolean[] postponed) {
        size = postponed.length;
        length = new int[size];
        starts = new int[size + 1];
        lists = adjacency(rowStarts, columns, postponed, starts, length);
        elementCount = new int[size];
        weight = new int[size];
        members = new int[size][];
        degree = length.clone();
        ring = new int[size];
        byDegree = new Buckets(size);
        byHash = new Buckets(size);
        hash = new int[size];
        touchedBy = new int[size];
        outside = new int[size];
        seen = new int[size];
        clique = new int[size];
        order = new int[size];
        for (int i = 0; i < size; i++) {
            ring[i] = i;
            touchedBy[i] = -1;
            members[i] = NONE;
            if (!postponed[i]) {
                weight[i] = 1;
                remaining++;
                byDegree.add(i, degree[i]);
            }
        }
    }

    /** The nodes in order of elimination, from a strict lower triangle by rows. Those postponed come last. */
    static int[] of(int[] rowStarts, int[] columns, boolean[] postponed) {
        MinimumDegreeOrder graph = new MinimumDegreeOrder(rowStarts, columns, postponed);
        while (graph.remaining > 0) {
            graph.eliminate(graph.byDegree.lowest());
        }
        for (int i = 0; i < graph.size; i++) {
            if (postponed[i]) {
                graph.order[graph.ordered++] = i;
            }
        }
        return graph.order;
    }

    private static int[] adjacency(int[] rowStarts, int[] columns, boolean[] postponed, int[] starts, int[] length) {
        for (int i = 0; i < length.length; i++) {
            for (int k = rowStarts[i]; k < rowStarts[i + 1]; k++) {
                if (!postponed[i] && !postponed[columns[k]]) {
                    starts[i + 1]++;
                    starts[columns[k] + 1]++;
                }
            }
        }
        for (int i = 0; i < length.length; i++) {
            starts[i + 1] += starts[i];
        }
        int[] lists = new int[starts[length.length]];
        for (int i = 0; i < length.length; i++) {
            for (int k = rowStarts[i]; k < rowStarts[i + 1]; k++) {
                int j = columns[k];
                if (!postponed[i] && !postponed[j]) {
                    lists[starts[i] + length[i]++] = j;
                    lists[starts[j] + length[j]++] = i;
                }
            }
        }
        return lists;
    }

    private void eliminate(int pivot) {
        byDegree.remove(pivot, degree[pivot]);
        emit(pivot);
        int count = gatherClique(pivot);
        for (int c = 0; c < count; c++) {
            measureElements(clique[c], pivot);
        }
        for (int c = 0; c < count; c++) {
            prune(clique[c], pivot);
        }
        for (int c = 0; c < count; c++) {
            if (weight[clique[c]] > 0) {
                mergeTwinsOf(clique[c]);
            }
        }
        int kept = 0;
        int total = 0;
        for (int c = 0; c < count; c++) {
            if (weight[clique[c]] > 0) {
                total += weight[clique[c]];
                clique[kept++] = clique[c];
            }
        }
        for (int c = 0; c < kept; c++) {
            int node = clique[c];
            degree[node] = Math.min(degree[node] + total, remaining) - weight[node];
            byDegree.add(node, degree[node]);
        }
        members[pivot] = Arrays.copyOf(clique, kept);
        degree[pivot] = total;
    }

    private void emit(int node) {
        int next = node;
        do {
            order[ordered++] = next;
            next = ring[next];
        } while (next != node);
        remaining -= weight[node];
        weight[node] = 0;
    }

    /** Collects the pivot's neighbours and the members of its elements, which it absorbs. */
    private int gatherClique(int pivot) {
        int count = 0;
        for (int k = 0; k < length[pivot]; k++) {
            int item = lists[starts[pivot] + k];
            if (k < elementCount[pivot]) {
                for (int member : members[item]) {
                    count = join(member, pivot, count);
                }
                members[item] = NONE;
            } else {
                count = join(item, pivot, count);
            }
        }
        return count;
    }

    private int join(int node, int pivot, int count) {
        if (weight[node] == 0 || touchedBy[node] == pivot) {
            return count;
        }
        touchedBy[node] = pivot;
        byDegree.remove(node, degree[node]);
        clique[count] = node;
        return count + 1;
    }

    private void measureElements(int node, int pivot) {
        for (int k = starts[node]; k < starts[node] + elementCount[node]; k++) {
            int element = lists[k];
            if (touchedBy[element] != pivot) {
                touchedBy[element] = pivot;
                outside[element] = degree[element];
            }
            outside[element] -= weight[node];
        }
    }

    /** Drops from a node's list all that the new element covers, adds that element, and sums the degree outside it. */
    private void prune(int node, int pivot) {
        int first = starts[node];
        int end = first;
        long beyond = 0;
        int sum = 0;
        for (int k = first; k < first + elementCount[node]; k++) {
            int element = lists[k];
            if (members[element].length > 0 && outside[element] > 0) {
                lists[end++] = element;
                beyond += outside[element];
                sum += element;
            } else {
                members[element] = NONE;
            }
        }
        int firstNeighbour = end;
        for (int k = first + elementCount[node]; k < first + length[node]; k++) {
            int neighbour = lists[k];
            if (weight[neighbour] > 0 && touchedBy[neighbour] != pivot) {
                lists[end++] = neighbour;
                beyond += weight[neighbour];
                sum += neighbour;
            }
        }
        if (beyond == 0) {
            emit(node);
            return;
        }
        // There is room: the node reached the pivot through an entry that has just been dropped.
        lists[end] = lists[firstNeighbour];
        lists[firstNeighbour] = pivot;
        elementCount[node] = firstNeighbour + 1 - first;
        length[node] = end + 1 - first;
        degree[node] = (int) Math.min(degree[node], beyond);
        hash[node] = Math.floorMod(sum, size);
        byHash.add(node, hash[node]);
    }

    private void mergeTwinsOf(int node) {
        byHash.remove(node, hash[node]);
        int other = byHash.first(hash[node]);
        if (other < 0) {
            return;
        }
        stamp++;
        for (int k = starts[node]; k < starts[node] + length[node]; k++) {
            seen[lists[k]] = stamp;
        }
        for (; other >= 0; other = byHash.after(other)) {
            if (length[other] == length[node] && hasOnlySeen(other)) {
                byHash.remove(other, hash[other]);
                weight[node] += weight[other];
                weight[other] = 0;
                int next = ring[node];
                ring[node] = ring[other];
                ring[other] = next;
            }
        }
    }

    private boolean hasOnlySeen(int node) {
        for (int k = starts[node]; k < starts[node] + length[node]; k++) {
            if (seen[lists[k]] != stamp) {
                return false;
            }
        }
        return true;
    }
}
