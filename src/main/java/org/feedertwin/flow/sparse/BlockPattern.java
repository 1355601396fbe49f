package org.feedertwin.flow.sparse;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/**
 * Where a block matrix and its LU factors are not zero. It is found once and shared by every matrix of that shape.
 *
 * <p>Blocks, rows and columns are numbered in the order of elimination. Block k has s rows, and m later columns are
 * coupled to it. It stores an upper panel of s by (s + m) values and then a lower panel of m by s, each row after row.
 */
public final class BlockPattern {
    /** When a block is eliminated. */
    public enum Stage {
        /** First, if it then has at most two neighbours; so it causes no fill. */
        EARLY,
        NORMAL,
        LAST
    }

    /**
     * @param firstRow for each block as the caller numbered it
     * @param earlyBlocks how many were eliminated early
     */
    public record Ordering(BlockPattern pattern, int[] firstRow, int earlyBlocks) {}

    final int[] firstRow;
    final int[] firstValue;
    final int[][] laterBlocks;
    final int[][] laterColumns;
    /** For each block and each pair of its later blocks, where their product is subtracted, and that row's length. */
    final int[][] updates;

    private final int[] blockOfRow;

    private BlockPattern(int[] sizes, int[][] laterBlocks) {
        int blocks = sizes.length;
        this.laterBlocks = laterBlocks;
        firstRow = new int[blocks + 1];
        firstValue = new int[blocks + 1];
        laterColumns = new int[blocks][];
        updates = new int[blocks][];
        for (int k = 0; k < blocks; k++) {
            firstRow[k + 1] = firstRow[k] + sizes[k];
        }
        blockOfRow = new int[firstRow[blocks]];
        for (int k = 0; k < blocks; k++) {
            Arrays.fill(blockOfRow, firstRow[k], firstRow[k + 1], k);
            laterColumns[k] = rowsOf(laterBlocks[k]);
            firstValue[k + 1] = firstValue[k] + sizes[k] * (sizes[k] + 2 * laterColumns[k].length);
        }
        for (int k = 0; k < blocks; k++) {
            updates[k] = updatesOf(laterBlocks[k]);
        }
    }

    /**
     * Orders blocks for little fill.
     *
     * @param cliques sets of blocks that are all coupled to each other, such as the two ends of a line
     */
    public static Ordering order(int[] sizes, List<int[]> cliques, IntFunction<Stage> stage) {
        MinimumDegree graph = new MinimumDegree(sizes.length);
        for (int[] clique : cliques) {
            for (int a : clique) {
                for (int b : clique) {
                    graph.join(a, b);
                }
            }
        }
        int early = graph.remove(block -> stage.apply(block) == Stage.EARLY, 2);
        graph.remove(block -> stage.apply(block) != Stage.LAST, Integer.MAX_VALUE);
        graph.remove(block -> true, Integer.MAX_VALUE);
        int[] order = graph.order();
        int[] position = new int[order.length];
        for (int k = 0; k < order.length; k++) {
            position[order[k]] = k;
        }
        int[][] later = new int[order.length][];
        for (int k = 0; k < order.length; k++) {
            later[k] = mapped(graph.laterNeighbours(order[k]), position);
            Arrays.sort(later[k]);
        }
        BlockPattern pattern = new BlockPattern(mapped(order, sizes), later);
        return new Ordering(pattern, mapped(position, pattern.firstRow), early);
    }

    /** The pattern that is left once the first blocks are eliminated. */
    public BlockPattern tail(int eliminated) {
        int[] sizes = new int[blocks() - eliminated];
        int[][] later = new int[sizes.length][];
        for (int k = 0; k < sizes.length; k++) {
            int[] old = laterBlocks[k + eliminated];
            sizes[k] = size(k + eliminated);
            later[k] = new int[old.length];
            Arrays.setAll(later[k], i -> old[i] - eliminated);
        }
        return new BlockPattern(sizes, later);
    }

    public int blocks() {
        return laterBlocks.length;
    }

    public int rows() {
        return blockOfRow.length;
    }

    public int firstRow(int block) {
        return firstRow[block];
    }

    public int size(int block) {
        return firstRow[block + 1] - firstRow[block];
    }

    public int blockOf(int row) {
        return blockOfRow[row];
    }

    /** The next block that is coupled to this one, or -1. Every later one that is coupled to it lies on this path. */
    public int parent(int block) {
        return laterBlocks[block].length == 0 ? -1 : laterBlocks[block][0];
    }

    /** The columns of later blocks that are coupled to this one, in rising order. */
    public int[] laterColumns(int block) {
        return laterColumns[block].clone();
    }

    /** Where an entry is stored. */
    int slot(int row, int column) {
        int k = blockOfRow[Math.min(row, column)];
        int s = size(k);
        int width = s + laterColumns[k].length;
        int last = Math.max(row, column);
        if (last < firstRow[k + 1]) {
            return firstValue[k] + (row - firstRow[k]) * width + column - firstRow[k];
        }
        int later = Arrays.binarySearch(laterColumns[k], last);
        if (later < 0) {
            throw new IllegalArgumentException("row " + row + " and column " + column + " are not coupled");
        }
        return row < column
                ? firstValue[k] + (row - firstRow[k]) * width + s + later
                : firstValue[k] + s * width + later * s + column - firstRow[k];
    }

    private int[] rowsOf(int[] blocks) {
        int count = 0;
        for (int block : blocks) {
            count += size(block);
        }
        int[] rows = new int[count];
        int next = 0;
        for (int block : blocks) {
            for (int row = firstRow[block]; row < firstRow[block + 1]; row++) {
                rows[next++] = row;
            }
        }
        return rows;
    }

    private int[] updatesOf(int[] blocks) {
        int[] targets = new int[2 * blocks.length * blocks.length];
        int next = 0;
        for (int i : blocks) {
            for (int j : blocks) {
                targets[next++] = slot(firstRow[i], firstRow[j]);
                targets[next++] = i > j ? size(j) : size(i) + laterColumns[i].length;
            }
        }
        return targets;
    }

    private static int[] mapped(int[] keys, int[] table) {
        int[] values = new int[keys.length];
        for (int i = 0; i < keys.length; i++) {
            values[i] = table[keys[i]];
        }
        return values;
    }
}
