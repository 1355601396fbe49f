package org.feedertwin.format.matpower;

import java.nio.file.Path;
import java.util.List;
import org.feedertwin.format.InputException;

/** One matrix of a case. Columns are counted from 1, as MATPOWER's manual counts them. */
record Table(List<Row> rows) {
    /** Products of numbers between these two sizes cannot overflow. */
    static final double LARGEST = 1e15;

    private static final double NOISE = 1e-20;
    private static final double UNLIMITED = 1e10;

    /** A row, which remembers its line for the sake of messages. */
    static final class Row {
        private final Path file;
        private final int line;
        private final double[] cells;

        Row(Path file, int line, double[] cells) {
            this.file = file;
            this.line = line;
            this.cells = cells;
        }

        int width() {
            return cells.length;
        }

        InputException error(String cause) {
            return new InputException(file, line, cause);
        }

        double cell(int column) {
            return cells[column - 1];
        }

        void set(int column, double value) {
            cells[column - 1] = value;
        }

        /** Columns that older cases lack read as zero, which there means no limit. */
        private double number(Column column) {
            double value = column.number() > width() ? 0 : cell(column.number());
            if (Double.isNaN(value)) {
                throw error(column + " is not a number");
            }
            return Math.abs(value) < NOISE ? 0 : value;
        }

        /** A cell that may be infinite, or so large as to mean that. */
        double limit(Column column) {
            double value = number(column);
            return Math.abs(value) >= UNLIMITED ? value * Double.POSITIVE_INFINITY : value;
        }

        double finite(Column column) {
            double value = number(column);
            if (Math.abs(value) > LARGEST) {
                throw error(column + " must be finite, and at most 1e15 in size");
            }
            return value;
        }

        long whole(Column column) {
            double value = finite(column);
            if (value != Math.rint(value) || value < 0) {
                throw error(column + " must be a whole number, not " + value);
            }
            return (long) value;
        }
    }

    int width() {
        return rows.isEmpty() ? 0 : rows.get(0).width();
    }
}
