package org.feedertwin.testing;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.feedertwin.network.Bus;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Device;
import org.feedertwin.network.Element;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Line;
import org.feedertwin.network.Load;
import org.feedertwin.network.Network;
import org.feedertwin.network.Source;
import org.feedertwin.network.Terminal;
import org.feedertwin.network.VoltageLimits;

/** Small feeders made in code, for tests that should need no file. */
public final class Feeders {
    public static final double LV_VOLTS = 230;

    private Feeders() {}

    public static Source threePhaseSource(String bus, double volts, Complex ohms) {
        List<Complex> emf = IntStream.range(0, 3)
                .mapToObj(k -> Complex.polar(volts, -2 * Math.PI * k / 3))
                .toList();
        return new Source("source", Terminal.of(bus, 1, 2, 3), null, emf, ComplexMatrix.diagonal(3, ohms));
    }

    /** A three-phase line whose mutual impedance is a third of its own. */
    public static Line line(String from, String to, Complex ohms) {
        return new Line(
                from + "-" + to,
                Terminal.of(from, 1, 2, 3),
                Terminal.of(to, 1, 2, 3),
                ComplexMatrix.symmetric(3, ohms, ohms.times(1.0 / 3)),
                ComplexMatrix.zero(3),
                Double.POSITIVE_INFINITY,
                0);
    }

    /** A balanced source, one line, and a load at its end, at 11 kV. */
    public static Network twoBuses(Complex ohms, double siemens, double ratingAmps, double kw, double kvar) {
        double volts = 11_000 / Math.sqrt(3);
        Line cable = new Line(
                "cable",
                Terminal.of("head", 1),
                Terminal.of("end", 1),
                ComplexMatrix.diagonal(1, ohms),
                ComplexMatrix.diagonal(1, new Complex(0, siemens)),
                ratingAmps,
                0);
        return new Network(
                List.of(new Bus("head", volts), new Bus("end", volts)),
                List.of(Source.ideal("source", "head", new Complex(volts, 0))),
                List.of(cable),
                List.of(Load.constantPower("end", Connection.grounded("end", 1), volts, kw, kvar)),
                List.of(),
                List.of(),
                true);
    }

    /**
     * A random unbalanced street with wye and delta loads, buses with nothing attached, and some loops. Each home has
     * an inverter of 8 kVA, and the last bus has an SVC.
     */
    public static Feeder street(long seed, int buses, int loops) {
        Random random = new Random(seed);
        List<Bus> names = new ArrayList<>(List.of(new Bus("b0", LV_VOLTS)));
        List<Element> lines = new ArrayList<>();
        List<Load> loads = new ArrayList<>();
        List<Device> devices = new ArrayList<>();
        for (int k = 1; k < buses; k++) {
            String bus = "b" + k;
            names.add(new Bus(bus, LV_VOLTS));
            Complex ohms =
                    new Complex(0.6 + random.nextDouble(), 0.2 + random.nextDouble()).times(25.0 / (buses * buses));
            lines.add(line("b" + Math.max(0, k - 1 - random.nextInt(3)), bus, ohms));
            if (random.nextBoolean()) {
                int phase = 1 + random.nextInt(3);
                Connection home = random.nextInt(4) == 0
                        ? new Connection(bus, List.of(new Connection.Pair(phase, phase % 3 + 1)))
                        : Connection.grounded(bus, phase);
                loads.add(Load.constantPower("home" + k, home, LV_VOLTS, 2 * random.nextDouble(), 0.3));
                devices.add(Device.pv("pv" + k, home, 8, 3.5));
            }
        }
        for (int k = 0; k < loops; k++) {
            lines.add(line("b" + (1 + random.nextInt(buses / 2)), "b" + (buses - 1 - k), new Complex(0.4, 0.2)));
        }
        devices.add(Device.svc("svc", Connection.grounded("b" + (buses - 1), 1, 2, 3), 6));
        Source source = threePhaseSource("b0", 1.03 * LV_VOLTS, new Complex(0.002, 0.01));
        return Feeder.of(
                        "street",
                        new Network(names, List.of(source), lines, loads, List.of(), List.of(), false),
                        devices)
                .withRules(Feeder.Rules.DEFAULT.withVoltage(VoltageLimits.of(0.94, 1.06)));
    }

    /** Every inverter at this share of its rating. */
    public static Conditions sun(Feeder feeder, double share) {
        Conditions.Builder conditions = Conditions.builder(feeder);
        for (int d = 0; d < feeder.devices().size(); d++) {
            conditions.available(d, share * feeder.devices().get(d).kva());
        }
        return conditions.build();
    }
}
