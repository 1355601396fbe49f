package org.feedertwin.twin.plan;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.feedertwin.network.Control;
import org.feedertwin.network.Network;
import org.feedertwin.network.Transformer;
import org.feedertwin.twin.estimate.Calibration;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Meters;
import org.jspecify.annotations.Nullable;

/** What every limit's exposure needs of one situation, worked out once. */
final class Surroundings {
    /** The model's bias at a place, and the doubt about it. */
    record Local(double bias, double scatter) {}

    private final Calibration.@Nullable Bias[] biases;
    private final double[] lowKw;
    private final double[] freeKvar;
    private final double tapStepPu;

    Surroundings(Situation situation, Meters meters) {
        Map<String, Calibration.Bias> byMeter = new HashMap<>();
        situation.calibration().biases().forEach(bias -> byMeter.put(bias.meter(), bias));
        List<Meter> all = meters.all();
        biases = new Calibration.Bias[all.size()];
        for (int m = 0; m < biases.length; m++) {
            biases[m] = byMeter.get(all.get(m).key());
        }
        lowKw = IntStream.range(0, situation.stances().size())
                .mapToDouble(situation::lowKw)
                .toArray();
        freeKvar = IntStream.range(0, lowKw.length)
                .mapToDouble(i -> situation.stances().get(i).heldKvar() == null
                        ? situation.devices().get(i).kvar()
                        : 0)
                .toArray();
        Network network = situation.feeder().network();
        Set<String> controlled =
                network.controls().stream().map(Control::element).collect(Collectors.toSet());
        tapStepPu = controlled.isEmpty()
                ? 0
                : network.elements().stream()
                        .filter(element ->
                                element instanceof Transformer && controlled.contains(element.qualifiedName()))
                        .mapToDouble(
                                element -> ((Transformer) element).tapChanger().stepPu())
                        .max()
                        .orElse(0);
    }

    double lowKw(int device) {
        return lowKw[device];
    }

    double freeKvar(int device) {
        return freeKvar[device];
    }

    /** A regulator may stop a step short of where a power flow has it. Zero where there is none. */
    double tapStepPu() {
        return tapStepPu;
    }

    /**
     * Interpolates the meters' biases. The meters whose injections raise a voltage most are those nearest to it.
     *
     * @param nearness the voltage's derivative by the power injected at each meter
     */
    Local near(double[] nearness) {
        double total = 0;
        double bias = 0;
        double squares = 0;
        for (int m = 0; m < biases.length; m++) {
            Calibration.Bias own = biases[m];
            if (own != null && nearness[m] > 0) {
                double weight = nearness[m] * nearness[m] * nearness[m] * nearness[m];
                total += weight;
                bias += weight * own.mean();
                squares += weight * weight * own.scatter() * own.scatter();
            }
        }
        return total > 0 ? new Local(bias / total, Math.sqrt(squares) / total) : new Local(0, 0);
    }
}
