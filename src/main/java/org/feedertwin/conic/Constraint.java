package org.feedertwin.conic;

import java.util.Objects;

/** A constraint of a program, by which to ask a {@link ConeSolution} for its multipliers. */
public final class Constraint {
    enum Kind {
        EQUALITY,
        INEQUALITY,
        CONE
    }

    private final Kind kind;
    private final int firstOfKind;
    private final int rows;

    Constraint(Kind kind, int firstOfKind, int rows) {
        this.kind = kind;
        this.firstOfKind = firstOfKind;
        this.rows = rows;
    }

    /** Where this constraint's row {@code k} stands among all the rows of a program. */
    int row(ConeProgram program, int k) {
        int before =
                switch (kind) {
                    case EQUALITY -> 0;
                    case INEQUALITY -> program.equalities();
                    case CONE -> program.equalities() + program.inequalities();
                };
        return before + firstOfKind + Objects.checkIndex(k, rows);
    }
}
