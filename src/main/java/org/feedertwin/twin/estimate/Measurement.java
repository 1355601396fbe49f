package org.feedertwin.twin.estimate;

import java.util.List;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Element;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Network;
import org.feedertwin.network.Node;
import org.feedertwin.network.Terminal;
import org.feedertwin.twin.intake.Meter;

/**
 * One number that a meter reported.
 *
 * @param value in kW; for a voltage in volts, with the meter's known bias taken off
 * @param deviation the standard deviation of its error
 */
public record Measurement(Meter meter, Quantity quantity, double value, double deviation) {

    public enum Quantity {
        POWER,
        VOLTAGE
    }

    private static final double POWER_ERROR = 0.015;
    private static final double LEAST_KW = 0.02;

    static Measurement ofPower(Meter meter, double kw, double besideKw) {
        return new Measurement(meter, Quantity.POWER, kw, LEAST_KW + POWER_ERROR * (Math.abs(kw) + besideKw));
    }

    /** Where a meter is on a feeder whose records may have been corrected. */
    public static Connection connection(Meter meter, Feeder feeder) {
        return switch (meter.kind()) {
            case LOAD, SITE -> feeder.network().loads().get(meter.index()).connection();
            case DEVICE -> feeder.devices().get(meter.index()).connection();
            case GENERATOR, BRANCH -> meter.connection();
        };
    }

    public static double volts(Meter meter, FlowResult flow) {
        List<Double> pairs = flow.pairVolts(connection(meter, flow.powerFlow().feeder()));
        double sum = 0;
        for (double volts : pairs) {
            sum += volts;
        }
        return sum / pairs.size();
    }

    /** What a branch delivers at its second terminal, on the sensor's phases. */
    static double branchKw(Meter sensor, FlowResult flow) {
        Network network = flow.powerFlow().feeder().network();
        Element element = network.elements().get(sensor.index());
        List<Complex> currents = flow.currents(element);
        Terminal end = element.terminals().get(1);
        double kw = 0;
        for (Connection.Pair pair : sensor.connection().pairs()) {
            Complex volts =
                    flow.volts(new Node(end.bus(), pair.from())).minus(flow.volts(new Node(end.bus(), pair.to())));
            kw -= volts.times(currents.get(element.terminals().get(0).nodes().size()
                                    + end.nodes().indexOf(pair.from()))
                            .conjugate())
                    .re();
        }
        return kw * network.phasesPerNode() / 1000;
    }
}
