package org.feedertwin.network;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The grid: an electromotive force behind an impedance.
 *
 * @param returnTerminal the other end of each phase; null for ground
 * @param impedanceOhms zero for an ideal source, which must be grounded
 */
public record Source(
        String name,
        Terminal terminal,
        @Nullable Terminal returnTerminal,
        List<Complex> emfVolts,
        ComplexMatrix impedanceOhms) {
    public Source {
        emfVolts = List.copyOf(emfVolts);
        if (returnTerminal != null && impedanceOhms.isZero()) {
            throw new IllegalArgumentException("source " + name + " has neither an impedance nor a ground");
        }
    }

    /** The slack bus of a balanced network. */
    public static Source ideal(String name, String bus, Complex volts) {
        return new Source(name, Terminal.of(bus, 1), null, List.of(volts), ComplexMatrix.zero(1));
    }
}
