package org.feedertwin.study.siting;

import org.feedertwin.conic.ProgramBuilder;
import org.feedertwin.flow.Violation;

/**
 * By how much the worst limit of each kind is passed, in per unit. The kinds are kept apart so that one that no device can
 * mend, such as an overloaded transformer, does not excuse passing the others.
 */
record Excess(double voltage, double overload, double export) {
    static final Excess NONE = new Excess(0, 0, 0);

    static Excess of(Violation violation) {
        return violation.kind() == Violation.Kind.OVERLOAD
                ? new Excess(0, violation.excessPu(), 0)
                : new Excess(violation.excessPu(), 0, 0);
    }

    Excess max(Excess other) {
        return new Excess(
                Math.max(voltage, other.voltage), Math.max(overload, other.overload), Math.max(export, other.export));
    }

    double sumPu() {
        return voltage + overload + export;
    }

    /** A program's variables for the same three. */
    record Variables(int voltage, int overload, int export) {
        static Variables in(ProgramBuilder program, double price) {
            return new Variables(priced(program, price), priced(program, price), priced(program, price));
        }

        private static int priced(ProgramBuilder program, double price) {
            int variable = program.variable(0, Double.POSITIVE_INFINITY);
            program.cost(variable, price);
            return variable;
        }

        int of(Violation.Kind kind) {
            return kind == Violation.Kind.OVERLOAD ? overload : voltage;
        }
    }
}
