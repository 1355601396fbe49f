package org.feedertwin.network;

import java.util.List;
import java.util.stream.IntStream;

/**
 * A capacitor bank of one or more steps, in shunt or in series.
 *
 * @param stepSiemens each step's admittance over all conductors
 * @param steps which of them are switched in
 */
public record Capacitor(
        String name, List<Terminal> terminals, List<ComplexMatrix> stepSiemens, List<Boolean> steps, List<Link> links)
        implements Element {

    public Capacitor {
        terminals = List.copyOf(terminals);
        stepSiemens = List.copyOf(stepSiemens);
        steps = List.copyOf(steps);
        links = List.copyOf(links);
        if (steps.size() != stepSiemens.size()) {
            throw new IllegalArgumentException(
                    "capacitor " + name + " has " + stepSiemens.size() + " steps, not " + steps.size());
        }
    }

    public Capacitor withSteps(List<Boolean> switchedIn) {
        return new Capacitor(name, terminals, stepSiemens, switchedIn, links);
    }

    @Override
    public String className() {
        return "capacitor";
    }

    @Override
    public ComplexMatrix admittance() {
        return IntStream.range(0, steps.size())
                .filter(steps::get)
                .mapToObj(stepSiemens::get)
                .reduce(ComplexMatrix.zero(stepSiemens.get(0).size()), ComplexMatrix::plus);
    }

    @Override
    public double ratingAmps(int terminal) {
        return Double.POSITIVE_INFINITY;
    }

    @Override
    public boolean countsAsLoss() {
        return false;
    }
}
