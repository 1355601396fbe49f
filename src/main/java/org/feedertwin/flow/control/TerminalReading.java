package org.feedertwin.flow.control;

import java.util.List;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Element;
import org.feedertwin.network.Node;
import org.feedertwin.network.Terminal;

/** The voltage to ground and the current into each conductor of one terminal. */
record TerminalReading(List<Complex> volts, List<Complex> amps) {
    static TerminalReading of(FlowResult flow, Element element, int terminal) {
        int first = 0;
        for (Terminal earlier : element.terminals().subList(0, terminal)) {
            first += earlier.nodes().size();
        }
        Terminal end = element.terminals().get(terminal);
        return new TerminalReading(
                end.nodes().stream()
                        .map(node -> flow.volts(new Node(end.bus(), node)))
                        .toList(),
                flow.currents(element).subList(first, first + end.nodes().size()));
    }

    /** Into the element. */
    Complex kva() {
        Complex sum = Complex.ZERO;
        for (int k = 0; k < volts.size(); k++) {
            sum = sum.plus(volts.get(k).times(amps.get(k).conjugate()));
        }
        return sum.times(1e-3);
    }
}
