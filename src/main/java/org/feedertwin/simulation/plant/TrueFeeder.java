package org.feedertwin.simulation.plant;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.feedertwin.network.CustomerSite;
import org.feedertwin.network.Element;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.FixedAdmittance;
import org.feedertwin.network.Line;
import org.feedertwin.network.Load;
import org.feedertwin.network.Network;
import org.feedertwin.network.Transformer;
import org.feedertwin.simulation.plant.Chance.Purpose;

/** Makes the true feeder from the model, whose phases and series impedances are not quite right. */
final class TrueFeeder {

    private TrueFeeder() {}

    static Feeder of(Feeder model, PlantSettings.Physics physics, Chance chance) {
        List<Load> movable = CustomerSite.onOnePhaseOfThree(model).stream()
                .map(model.network().loads()::get)
                .toList();
        Set<String> wrong =
                chance.pick(physics.wrongPhaseHomes(), movable.stream().map(Load::name), Purpose.WRONG_PHASE);
        Map<String, Integer> phases = movable.stream()
                .filter(load -> wrong.contains(load.name()))
                .collect(Collectors.toMap(
                        Load::name,
                        load -> 1
                                + (load.connection().pairs().get(0).from()
                                                + (chance.happens(0.5, Purpose.WRONG_PHASE, load.name(), 1) ? 1 : 0))
                                        % 3));
        return CustomerSite.moved(model.withNetwork(trueNetwork(model.network(), physics, chance)), phases);
    }

    private static Network trueNetwork(Network model, PlantSettings.Physics physics, Chance chance) {
        if (physics.impedanceError() == 0 && physics.impedanceSpread() == 0) {
            return model;
        }
        return model.withElements(model.elements().stream()
                .map(element -> {
                    double own =
                            physics.impedanceSpread() * chance.signed(Purpose.IMPEDANCE, element.qualifiedName(), 0);
                    return scaled(element, (1 + physics.impedanceError()) * (1 + own));
                })
                .toList());
    }

    private static Element scaled(Element element, double factor) {
        if (element instanceof Line line) {
            return new Line(
                    line.name(),
                    line.from(),
                    line.to(),
                    line.seriesOhms().times(factor),
                    line.shuntSiemens(),
                    line.ratingAmps(),
                    line.lengthKm());
        }
        if (element instanceof Transformer unit) {
            return new Transformer(
                    unit.name(),
                    unit.windings().stream()
                            .map(winding -> scaled(winding, factor))
                            .toList(),
                    unit.reactancesPu().stream()
                            .map(reactance -> reactance * factor)
                            .toList(),
                    unit.magnetisingPu(),
                    unit.groundingSiemens(),
                    unit.groundLinks(),
                    unit.tapChanger());
        }
        if (element instanceof FixedAdmittance branch && branch.kind() == FixedAdmittance.Kind.BRANCH) {
            return new FixedAdmittance(
                    branch.name(),
                    branch.kind(),
                    branch.terminals(),
                    branch.admittance().times(1 / factor),
                    branch.links(),
                    branch.ratingsAmps());
        }
        return element;
    }

    private static Transformer.Winding scaled(Transformer.Winding winding, double factor) {
        return new Transformer.Winding(
                winding.terminal(),
                winding.coils(),
                winding.coilVolts(),
                winding.kva(),
                winding.resistancePu() * factor,
                winding.tapPu(),
                winding.ratingAmps());
    }
}
