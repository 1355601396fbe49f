package org.feedertwin.format.opendss.conductor;

import java.util.ArrayList;
import java.util.List;
import org.feedertwin.format.opendss.conductor.Conductor.Insulation;
import org.feedertwin.format.opendss.conductor.Conductor.Placed;
import org.feedertwin.format.opendss.conductor.Conductor.Shield;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.jspecify.annotations.Nullable;

/**
 * The matrices of one metre of a line.
 *
 * <p>Series: every conductor and every cable's shield is a path with an earth return. Shields, and the conductors that
 * are not kept, are at earth potential and leave by Kron's elimination. Shunt: overhead wires by Maxwell's potential
 * coefficients and their images; a cable as a coaxial capacitor to its own shield.
 */
public record LineConstants(ComplexMatrix seriesOhms, ComplexMatrix shuntSiemens) {
    private static final double EPSILON = 8.854e-12;

    /** A conductor, or the shield around it. */
    private record Path(Placed place, @Nullable Shield shield) {}

    /**
     * @param kept how many of the conductors, from the first, stay in the matrices
     * @throws ArithmeticException if a matrix is singular
     */
    public static LineConstants of(List<Placed> conductors, int kept, Earth earth) {
        List<Path> paths = new ArrayList<>();
        conductors.forEach(place -> paths.add(new Path(place, null)));
        conductors.stream()
                .filter(place -> place.conductor().shield() != null)
                .forEach(place -> paths.add(new Path(place, place.conductor().shield())));
        ComplexMatrix series = ComplexMatrix.of(
                paths.size(),
                (i, j) -> i == j ? selfOhms(paths.get(i), earth) : mutualOhms(paths.get(i), paths.get(j), earth));
        for (int path = paths.size() - 1; path >= kept; path--) {
            series = series.eliminate(path);
        }
        ComplexMatrix farads = paths.size() > conductors.size() ? cableFarads(conductors) : overheadFarads(conductors);
        return new LineConstants(
                ComplexMatrix.of(kept, series::get),
                ComplexMatrix.of(
                        kept,
                        (i, j) ->
                                new Complex(0, earth.omega() * farads.get(i, j).re())));
    }

    private static Complex selfOhms(Path path, Earth earth) {
        Conductor core = path.place.conductor();
        double ohms = path.shield == null ? earth.resistanceOhms(core) : path.shield.ohms();
        double gmr = path.shield == null ? core.gmr() : path.shield.gmr();
        return earth.mutualOhms(path.place, path.place, gmr).plus(new Complex(ohms, 0));
    }

    private static Complex mutualOhms(Path a, Path b, Earth earth) {
        double distance = a.place.distanceTo(b.place);
        Shield lone = a.shield == null ? b.shield : b.shield == null ? a.shield : null;
        if (lone != null) {
            distance = distance == 0 ? lone.radius() : lone.distanceTo(distance);
        }
        return earth.mutualOhms(a.place, b.place, distance);
    }

    private static ComplexMatrix overheadFarads(List<Placed> wires) {
        return ComplexMatrix.of(wires.size(), (i, j) -> {
                    Placed wire = wires.get(i);
                    double distance = i == j ? wire.conductor().radius() : wire.distanceTo(wires.get(j));
                    return new Complex(Math.log(wire.distanceToImageOf(wires.get(j)) / distance), 0);
                })
                .inverse()
                .times(2 * Math.PI * EPSILON);
    }

    private static ComplexMatrix cableFarads(List<Placed> cables) {
        return ComplexMatrix.of(cables.size(), (i, j) -> {
            Shield shield = cables.get(i).conductor().shield();
            if (i != j || shield == null) {
                return Complex.ZERO;
            }
            Insulation layer = shield.insulation();
            double logarithm = Math.log(layer.outerRadius() / layer.innerRadius());
            return new Complex(2 * Math.PI * EPSILON * layer.relativePermittivity() / logarithm, 0);
        });
    }
}
